"""The probability that a member has reached any of its limit states."""

from collections.abc import Iterator
from contextlib import suppress

from plugins import Applicability, Method, MethodError, Snapshot, Uses, from_findings, listed, naming_engine_errors
from plugins.joint_failure import presentation
from plugins.joint_failure.cautions import cautions
from plugins.joint_failure.concerns import concerns
from plugins.joint_failure.groups import Group, divide
from plugins.joint_failure.modes import ModeIndex
from plugins.joint_failure.parameters import LOAD_MODEL, SULFATE_MODEL, JointFailureParameters
from plugins.joint_failure.rating import mode_finding, system_finding
from plugins.joint_failure.repairs import EFFECTS, after_works
from plugins.joint_failure.system import System, join, single_modes
from plugins.result import RATING_ORDER, Caution, Result, need
from plugins.shared import lasting, works

NEEDS = (
    "two modes on one member or on the bridge, out of carbonation (two depths and a cover), chloride (a depth "
    "and a cover, or a profile), sulfate (two expansions) and load capacity (an entered resistance and load), "
    "any of which may be an external index"
)


class JointFailure(Method):
    slug = "joint-failure"
    version = "2"
    title = "Joint failure probability"
    citation = (
        "Liang and Lan (2004), Reliability analysis for the existing reinforced concrete pile corrosion of "
        "bridge substructure"
    )
    description = (
        "Gives the probability that a member has reached any of its limits in carbonation, chloride, sulfate "
        "attack and load capacity, and which of them drives it."
    )
    Parameters = JointFailureParameters
    uses = Uses(
        bridge=("year_built",),
        members=("design_cover_mm", "design_cover_sd_mm", "cement_type", "cement_content_kg_m3", "retired_on"),
        cores=("cover_mm", "carbonation_depth_mm", "chloride_depth_mm", "sulfate_expansion_pct", "chloride_profile"),
        indices=("beta", "beta_low", "source"),
        works=works.CHLORIDE_FIGURES,
        effects=EFFECTS,
        keep_empty=True,  # Any core marks a member for the sulfate and load models.
    )
    uses_history = True
    uses_untested_members = False

    def narrow(self, snapshot: Snapshot) -> Snapshot:
        tested = tuple(one for one in snapshot.earlier if one.cores or one.indices)
        return works.with_year_of(snapshot, super().narrow(snapshot.model_copy(update={"earlier": tested})))

    def could_run_unasked(self, whole: Snapshot, parameters: JointFailureParameters) -> bool:
        """Carbonation alone is one mode."""
        return (
            any(one.indices for one in whole.inspections)
            or bool(parameters.entered((*SULFATE_MODEL, *LOAD_MODEL)))
            or lasting.ever_read(whole, "chloride_depth_mm", "chloride_profile", "sulfate_expansion_pct")
        )

    def check(self, snapshot: Snapshot, parameters: JointFailureParameters) -> Applicability:
        snapshot = works.in_service(snapshot)
        groups, _ = divide(lasting.at_last_readings(snapshot, self.uses), parameters)
        joined = any(len(single_modes(group)[0]) >= 2 for group in groups)
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability(() if joined else (NEEDS,)))

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: JointFailureParameters) -> Result:
        snapshot = lasting.at_last_readings(works.in_service(snapshot), self.uses)
        groups, others = divide(snapshot, parameters)
        systems, unassessed = _systems(groups, others)
        if not systems:
            raise MethodError(
                f"No member has two modes that give an index: {listed(unassessed, '; ') or 'there is no data'}."
            )
        ranked = sorted(((system_finding(one), one) for one in systems), key=lambda pair: need(pair[0]))
        findings, ordered = zip(*ranked, strict=True)
        governing, headline = ordered[0], findings[0]
        history = [*_earlier_systems(governing.group), governing]
        curves = [presentation.modes_chart(governing)]
        if len(history) > 1:
            curves[:0] = presentation.trend_charts(history, headline.target_beta)
        trend = [{"date": one.group.date.isoformat(), "pf": one.result.pf} for one in history]
        result = Result(
            **from_findings([*findings, *(mode_finding(governing, one) for one in governing.modes)]),
            warnings=tuple(cautions(ordered, unassessed, parameters)),
            inputs=presentation.inputs(ordered, parameters),
            curves=tuple(curves),
            tables=tuple(presentation.tables(ordered)),
            details=headline.details | {"trend": trend},
            concerns=tuple(concerns([*groups, *others], ordered)),
            cumulative=True,
        )
        return after_works(result, snapshot)


def _systems(groups: list[Group], others: list[Group]) -> tuple[list[System], list[str]]:
    """The systems, and a phrase for each member that makes none, weakest first.

    Further modes can only add to a member's probability. So one with a single mode that rates worse than every
    system is made a system too, or the bridge would rate better than one of its members is known to be.
    """
    systems, short = [], []
    for group in groups:
        modes, doubts = single_modes(group)
        if len(modes) >= 2:
            systems.append(join(group, modes, doubts))
        else:
            short.append((group, modes, doubts))
    pooled = any(system.group.pooled for system in systems)
    # Pooling takes in a member's cores, but may hide one that is weak enough to have an index of its own.
    short += [(group, single_modes(group)[0], []) for group in others if group.has_own_mode or not pooled]
    rank = min((RATING_ORDER[system_finding(system).rating] for system in systems), default=0)
    still_short = []
    for group, modes, doubts in short:
        if modes and group.has_own_mode and not (pooled and modes[0].source != "external index"):
            single = join(group, modes, doubts)
            if RATING_ORDER[system_finding(single).rating] < rank:
                systems.append(single)
                continue
        still_short.append((group, modes, doubts))
    still_short.sort(key=lambda one: one[1][0].beta if one[1] else float("inf"))
    return systems, [_shortfall(*one) for one in still_short]


def _shortfall(group: Group, modes: list[ModeIndex], doubts: list[Caution]) -> str:
    facts = [f"{one.mode} β = {one.beta:z.2f}." for one in modes[:1] if group.has_own_mode]
    facts += [doubt.message for doubt in doubts]
    return f"{group.name} ({' '.join(facts).removesuffix('.')})" if facts else group.name


def _earlier_systems(latest: Group) -> Iterator[System]:
    """The same group at each earlier inspection that added to its readings."""
    for then in latest.evidence.earlier():
        group = Group(latest.code, then, latest.parameters, latest.pooled)
        if not then.snapshot.inspection.date == group.date < latest.date:
            continue
        modes, doubts = single_modes(group)
        if len(modes) >= 2:
            # A correlation that did not suit an earlier set of modes must not sink today's result.
            with suppress(MethodError):
                yield join(group, modes, doubts)
