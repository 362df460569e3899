PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# With it, each test process would rewrite the assertions of every test file again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run install install-dev test test-lowest lint bench validation pictures requirements

run: install
	@exec $(BIN)/spanlife demo --port $(PORT)

install: .venv/installed

install-dev: .venv/installed-dev

test: install-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

# The same tests, with the oldest release of each dependency that pyproject.toml allows.
LOWEST := .venv/lowest
test-lowest: install-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile pyproject.toml --quiet --python $(LOWEST) --resolution lowest-direct --output-file $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/pins.txt --editable '.[dev]' pip
	$(LOWEST)/bin/pytest $(ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install-dev
	$(BIN)/python -m benchmarks $(ARGS)

validation: install-dev
	$(BIN)/python -m tests.validation $(ARGS)

pictures: install-dev
	$(BIN)/python -m tests.guide_pictures

# Both lists are pins of what pyproject.toml asks for. Add ARGS=--upgrade for newer releases.
PIN := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-annotate --extra postgres \
	--custom-compile-command "make requirements"
requirements: install-dev
	$(PIN) $(ARGS) --output-file requirements.txt
	$(PIN) $(ARGS) --extra dev --constraint requirements.txt --output-file requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Spanlife needs Python 3.11 or newer. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

PIP := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
# On every core, where pip would use one, and without the libraries' own tests. Some ship files that are not meant to compile.
COMPILE := $(BIN)/python -W ignore -m compileall -qq -j 0 -x /tests/ .venv/lib bridges plugins reliability || true

.venv/installed: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv. The first time, this takes a minute or two."
	$(PIP) --requirement requirements.txt --editable .
	@$(COMPILE)
	@touch $@

# uv is much quicker, but does not read pip's settings, such as a mirror's address.
DEVELOPMENT := --requirement requirements-dev.txt --editable .
.venv/installed-dev: requirements-dev.txt requirements.txt pyproject.toml | $(BIN)/pip
	$(PIP) --constraint requirements-dev.txt uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python $(DEVELOPMENT) || $(PIP) $(DEVELOPMENT)
	@$(COMPILE)
	@touch .venv/installed $@
