"""The warnings of a result."""

from collections.abc import Iterator, Sequence

from plugins import Caution, Warn, assumed_input, by_subject, not_assessed, parameter_input
from plugins.joint_failure.groups import MODES, index_beta
from plugins.joint_failure.parameters import JointFailureParameters
from plugins.joint_failure.rating import SAFETY_MODE, percent
from plugins.joint_failure.system import System

MOST_DOUBTS = 20


def cautions(systems: Sequence[System], unassessed: list[str], parameters: JointFailureParameters) -> Iterator[Caution]:
    """`systems` runs worst first."""
    if any(one.mode == SAFETY_MODE for system in systems for one in system.modes):
        message = (
            "The joint probability mixes durability limits with load capacity. It is not a probability "
            "of collapse: see the load-capacity mode for that."
        )
        yield Caution(code="mixed-limit-states", message=message)
    yield from not_assessed.about(unassessed, "Not assessed separately, for want of two modes: $names.", "; ")
    doubts = by_subject((system.group.name, doubt) for system in systems for doubt in dict.fromkeys(system.doubts))
    yield from doubts[:MOST_DOUBTS]
    if more := len(doubts[MOST_DOUBTS:]):
        yield Caution(code="more-warnings", message=f"{more} more warnings, on sounder members, are not shown.")
    if any(system.group.pooled for system in systems):
        message = (
            "No single member has data for every mode, so the cores of the whole bridge are also assessed together."
        )
        yield Caution(code="pooled-cores", message=message)
    yield from _unused_records(systems, parameters)
    yield from _assumed_correlation(systems[0], parameters)


def _unused_records(systems: Sequence[System], parameters: JointFailureParameters) -> Iterator[Caution]:
    indices = [index for one in systems[0].group.evidence.indices.values() for index in one.indices]
    tests = [
        f"{index.member or 'whole bridge'}, {index.mode}, β = {index_beta(index):g}"
        for index in indices
        if index.mode not in MODES
    ]
    message = "Indices in flexure or shear are not counted ($names). To count one, record it as load capacity."
    yield from Warn("mode-left-out").about(tests, message, "; ")
    used = [system.group.index(one.mode) for system in systems for one in system.modes]
    passed_over = [
        f"{index.mode}, β = {index_beta(index):g}"
        for index in indices
        if index.member is None and index.mode in MODES and index not in used
        if all(index_beta(index) < one.beta for system in systems for one in system.modes if one.mode == index.mode)
    ]
    message = (
        "An index for the whole bridge is lower than the members' own figures, which are used in its place "
        "($names). To count it, record it for a member."
    )
    yield from Warn("index-left-out").about(passed_over, message, "; ")
    modelled = {one.mode for system in systems for one in system.modes if one.source == "model"}
    for mode, entered in (("sulfate", parameters.c3a_pct), (SAFETY_MODE, parameters.load)):
        if entered is not None and mode not in modelled:
            message = (
                f"The {mode} model that was entered is not used. It needs the year built and a modelled "
                "member that was inspected, and gives way to readings and external indices."
            )
            yield Caution(code="model-unused", message=message)


def _assumed_correlation(system: System, parameters: JointFailureParameters) -> Iterator[Caution]:
    count = len(system.modes)
    assumed = parameters.correlation_matrix is None and parameter_input(parameters, "correlation").origin == "assumed"
    matters = system.result.simple_upper > 1.05 * system.result.pf > 1e-4
    if assumed and matters and len(system.estimated) < count * (count - 1) // 2:
        yield assumed_input(
            f"A correlation of {parameters.correlation:g} between modes is assumed. Were they independent, "
            f"the chance would be {percent(system.result.simple_upper)}, not {percent(system.result.pf)}."
        )
