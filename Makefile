PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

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

.venv/installed: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv. The first time, this takes a minute or two."
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement requirements.txt --editable .
	@$(BIN)/python -m compileall -q bridges plugins reliability
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement requirements-dev.txt
	@touch $@
