"""The warnings that methods give alike, and how they name what they are about."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from string import Template

from plugins.result import Caution

# Liang, Zhao, Liao and Liang (2000) took no fewer from a bridge.
FEW_CORES = 6
MOST_NAMED = 6


def listed(names: Sequence[str], separator: str = ", ") -> str:
    """The first few, and a count of the rest."""
    more = len(names) - MOST_NAMED
    return separator.join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


@dataclass(frozen=True)
class Warn:
    """The warnings of one code. Call it with a message to make one."""

    code: str

    def __call__(self, message: str) -> Caution:
        return Caution(code=self.code, message=message)

    def about(self, names: Sequence[str], message: str, separator: str = ", ") -> list[Caution]:
        """One warning, or none without names. They stand for `$names`, or for `$cores` as "cores 1, 2"."""
        text = listed(names, separator)
        cores = f"{'core' if len(names) == 1 else 'cores'} {text}"
        return [self(Template(message).safe_substitute(names=text, cores=cores))] if names else []


assumed_input = Warn("assumed-input")
few_cores = Warn("few-cores")
not_assessed = Warn("member-not-assessed")
outside_range = Warn("outside-range")


def too_few(counts: Mapping[str, int], enough: int = FEW_CORES) -> list[str]:
    """What rests on some readings, but not on enough."""
    return [name for name, count in counts.items() if 0 < count < enough]


def by_subject(warnings: Iterable[tuple[str, Caution]]) -> list[Caution]:
    """Each distinct warning once, led by the subjects that it was given for."""
    subjects = defaultdict(list)
    for subject, warning in warnings:
        subjects[warning].append(subject)
    return [Caution(code=one.code, message=f"{listed(names)}: {one.message}") for one, names in subjects.items()]
