"""The contract between Spanlife and a reliability method."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import ValidationError

from plugins import parameters as parameter_models
from plugins.condition import newest_ratings
from plugins.learning import Learnt, Progress
from plugins.prospect import OnsetProspect
from plugins.result import Result
from plugins.snapshot import Snapshot, Work
from plugins.uses import RELEASE_1_0, Uses

if TYPE_CHECKING:
    from reliability.variables import Floats


class MethodError(Exception):
    """The data or the analysis gives no sound figure. The message is shown to the engineer."""


@contextmanager
def naming_engine_errors() -> Iterator[None]:
    """Turns an error of the `reliability` package into a MethodError. It also serves as a decorator."""
    try:
        yield
    except Exception as error:
        # Imported late, so that reading a stored result loads no numpy or scipy.
        from reliability import ReliabilityError

        if isinstance(error, ReliabilityError):
            raise MethodError(f"The analysis gave no sound figure. {error}") from error
        raise


@dataclass(frozen=True)
class Applicability:
    """Whether a method can run.

    `missing` names each thing to record or enter, as a phrase that follows "needs". `on_request`, when set,
    is a sentence saying why the method could run but should not do so unasked.
    """

    missing: tuple[str, ...] = ()
    on_request: str = ""

    @property
    def applies(self) -> bool:
        return not self.missing

    @property
    def automatic(self) -> bool:
        return self.applies and not self.on_request

    @property
    def reason(self) -> str:
        return f"Needs {'; '.join(self.missing)}." if self.missing else self.on_request


class Method(ABC):
    """A pure function of a snapshot and parameters: no database, clock or global random state.

    `uses` and the `uses_` flags decide what the snapshot holds, and so which changes make a new version.
    """

    slug: ClassVar[str]
    version: ClassVar[str]
    title: ClassVar[str]
    citation: ClassVar[str]
    description: ClassVar[str] = ""
    Parameters: ClassVar[type[parameter_models.Parameters]] = parameter_models.Parameters

    uses: ClassVar[Uses] = RELEASE_1_0
    uses_year: ClassVar[bool] = False
    uses_history: ClassVar[bool] = False
    uses_indices: ClassVar[bool] = True
    uses_untested_members: ClassVar[bool] = True
    learns: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        """An outside method that extends a built-in one may read more than it, so it declares for itself."""
        super().__init_subclass__(**options)
        declarer = next(base for base in cls.__mro__ if "uses" in vars(base))
        if declarer is not Method and _is_built_in(declarer) and not _is_built_in(cls):
            cls.uses = RELEASE_1_0

    @abstractmethod
    def check(self, snapshot: Snapshot, parameters: Any) -> Applicability:
        """Say, quickly and without analysis, whether the data needed is there."""

    @abstractmethod
    def run(self, snapshot: Snapshot, parameters: Any) -> Result:
        """Assess, or raise MethodError with the reason."""

    def could_run_unasked(self, whole: Snapshot, parameters: Any) -> bool:
        """False spares a bridge the narrowing and the `check` of each inspection, none of which would be `automatic`.

        `whole` is its newest snapshot, not narrowed. Only Spanlife's own methods are asked.
        """
        return True

    def learn(
        self, histories: Iterable[Snapshot], until: int | None = None, progress: Progress | None = None
    ) -> Learnt:
        """Parameters fitted to a stock, for a method that sets `learns`. Each bridge comes as its newest full snapshot.

        Records after the year `until` may only test the fit. Raise MethodError if there is nothing to learn from.
        """
        raise MethodError(f"{self.slug} has nothing to learn.")

    def project(self, prospect: OnsetProspect, work: Work, done: "Floats", years: "Floats") -> "Floats | None":
        """The chance of onset in `years`, had the work been `done` in another; None if the method cannot say.

        The prospect is from one of its own results. `done` is a column of calendar years, and `years` has a row for
        each. The work's date is ignored, and one that wears out is kept up. A programme makes many thousands of calls.
        """
        return None

    def parse_parameters(self, values: Mapping[str, Any] | None = None) -> parameter_models.Parameters:
        """The defaults, overlaid with `values`; raises ParameterError."""
        try:
            return self.Parameters.model_validate(dict(values or {}))
        except ValidationError as error:
            raise parameter_models.ParameterError(self.slug, self.Parameters, error) from None

    def narrow(self, snapshot: Snapshot) -> Snapshot:
        """The part of a full snapshot that this method says it uses. It is given nothing else."""
        inspections = snapshot.inspections if self.uses_history else (snapshot.inspection,)
        if not self.uses_indices:
            inspections = tuple(one.model_copy(update={"indices": ()}) if one.indices else one for one in inspections)
        year = snapshot.year if self.uses_year else snapshot.inspection.year
        seen = {"inspection": inspections[-1], "earlier": inspections[:-1], "year": year}
        given = self.uses.select(snapshot.model_copy(update=seen | _as_of_its_year(snapshot)))
        # A condition rating speaks of all members.
        if self.uses_untested_members or newest_ratings(given.inspections):
            return given
        tested = {core.member for one in given.inspections for core in one.cores}
        tested |= {index.member for one in given.inspections for index in one.indices}
        members = tuple(one for one in given.members if one.code in tested)
        works = tuple(one for one in given.works if one.member is None or one.member in tested)
        return given.model_copy(update={"members": members, "works": works})


def _as_of_its_year(snapshot: Snapshot) -> dict[str, Any]:
    """The works and the members as they stood in the year assessed, even for a method that does not use the year."""
    return {
        "works": tuple(one for one in snapshot.works if one.acts and one.year <= snapshot.year),
        "members": tuple(
            one.model_copy(update={"retired_on": None})
            if one.retired_on and one.retired_on.year > snapshot.year
            else one
            for one in snapshot.members
        ),
    }


def _is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("plugins.")


def parameters_json(parameters: parameter_models.Parameters) -> str:
    """The stored form of a parameter set: every value, defaults included."""
    return json.dumps(parameters.model_dump(mode="json"), sort_keys=True, separators=(",", ":"))


def fingerprint(slug: str, version: str, snapshot_json: str, parameters_json: str) -> str:
    """SHA-256 of all that a result depends on."""
    return hashlib.sha256("\n".join((slug, version, snapshot_json, parameters_json)).encode()).hexdigest()
