"""The method `readings`: a floor under the bridge's rating, which no model can lift."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from plugins import (
    CONDITION_FIELDS,
    Applicability,
    Concern,
    Finding,
    Method,
    MethodError,
    Rated,
    Result,
    Snapshot,
    Uses,
    Warn,
    assumed_input,
    condition_concerns,
    from_findings,
    naming_engine_errors,
    newest_ratings,
    parameter_input,
    tabulate,
)
from plugins.condition import RAISING_EFFECTS
from plugins.readings.checks import SAFETY_MODES, Check, Checker
from plugins.readings.parameters import ReadingsParameters
from plugins.readings.ratings import limits_used, ratings_table, standing_ratings
from plugins.result import need
from plugins.shared import lasting, works
from plugins.shared.chloride.parameters import ASSUMED_CEMENT_KG_M3
from plugins.vocabulary import NEEDS_WORST_FIRST, RATING_OF_NEED, Effect
from reliability import pf_from_beta

_LIMITS_OF = {
    "carbonation": ("urgent_cores", "urgent_share"),
    "chloride": ("urgent_cores", "urgent_share", "critical_content_pct_cement"),
    "corrosion": ("attention_current_ua_cm2", "urgent_current_ua_cm2"),
    "load capacity": ("safety_target_beta",),
}
_REMEDIES: tuple[Effect, ...] = (
    "renewal",
    "extraction",
    "realkalisation",
    "cathodic-protection",
    "strengthening",
    "replacement",
)
_NEEDS = (
    "carbonation depths, chloride depths or chloride profiles with a cover, corrosion currents, "
    "a recorded β for flexure, shear or load capacity, or a condition rating"
)


class Readings(Method):
    slug = "readings"
    version = "1"
    title = "What the readings show"
    description = "Holds each member's newest readings against fixed limits. It fits no model and makes no forecast."
    citation = "Spanlife's own rules. The limits are parameters."
    Parameters = ReadingsParameters

    uses = Uses(
        members=["design_cover_mm", "cement_content_kg_m3", "kind", "retired_on"],
        inspection=CONDITION_FIELDS,
        works=[
            "share_pct",
            "life_years",
            "renewed_depth_mm",
            "new_cover_mm",
            "extracted_pct",
            "resistance_gain_pct",
            "rating_gain",
        ],
        effects={*RAISING_EFFECTS, *_REMEDIES},
        cores=["cover_mm", "carbonation_depth_mm", "chloride_depth_mm", "corrosion_current_ua_cm2", "chloride_profile"],
        indices=["beta", "beta_low", "beta_high"],
        modes=SAFETY_MODES,
    )
    uses_history = True
    uses_untested_members = False

    def narrow(self, snapshot: Snapshot) -> Snapshot:
        return works.with_year_of(snapshot, super().narrow(snapshot))

    def check(self, snapshot: Snapshot, parameters: ReadingsParameters) -> Applicability:
        if not newest_ratings(snapshot.inspections) and not Checker.of(snapshot, parameters).checks:
            return Applicability(missing=(_NEEDS,))
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability())

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: ReadingsParameters) -> Result:
        checker = Checker.of(snapshot, parameters)
        ratings = standing_ratings(snapshot)
        if not checker.checks and not ratings:
            raise MethodError(f"Needs {_NEEDS}.")
        checks = sorted(checker.checks, key=_worst_first)
        findings = [_finding(one, parameters) for one in checks if one.concern.need != "monitor"]
        findings += [_rating_finding(one, parameters) for one in sorted(ratings, key=lambda one: one.margin)]
        names = dict.fromkeys(name for one in checks for name in _LIMITS_OF[one.concern.topic])
        names |= dict.fromkeys(limits_used(ratings))
        return Result(
            **from_findings([*sorted(findings, key=need), *_met(checks, parameters)]),
            concerns=(*_concerns(checks), *condition_concerns(ratings, parameters)),
            cumulative=True,
            warnings=(
                *Warn("not-placed").about(
                    sorted(set(checker.unplaced)),
                    "Not held against the bars, for want of a cover or of a slice that deep: $cores.",
                ),
                *assumed_input.about(
                    sorted(set(checker.cement_assumed)),
                    f"Chloride is converted with an assumed {ASSUMED_CEMENT_KG_M3:g} kg of cement per m³ for $cores.",
                ),
            ),
            inputs=tuple(parameter_input(parameters, name) for name in names),
            tables=(
                *([tabulate("checks", "Each member's worst reading", map(_row, checks))] if checks else []),
                *([ratings_table(ratings, parameters)] if ratings else []),
            ),
        )


def _worst_first(check: Check) -> tuple[int, float, str, str]:
    concern = check.concern
    return NEEDS_WORST_FIRST.index(concern.need), concern.margin or 0.0, check.member or "", check.reading


def _finding(check: Check, parameters: ReadingsParameters) -> Finding:
    concern = check.concern
    verdict = f"{check.member}: {concern.reason}" if check.member else concern.reason
    return Finding(
        subject=f"{check.member or 'No member'}, {check.reading[0].lower()}{check.reading[1:]}",
        member=check.member,
        mode=concern.topic,
        beta=check.beta,
        pf=None if check.beta is None else pf_from_beta(check.beta),
        target_beta=None if check.beta is None else parameters.safety_target_beta,
        limit_state=concern.limit_state,
        limit_note=f"These readings are of {concern.read_on}. This method makes no forecast.",
        rating=RATING_OF_NEED[concern.need],
        verdict=verdict,
    )


def _rating_finding(rating: Rated, parameters: ReadingsParameters) -> Finding:
    (concern,) = condition_concerns([rating], parameters)
    return Finding(
        subject=rating.component.name.capitalize(),
        mode="condition",
        limit_state=concern.limit_state,
        limit_note=f"This rating is of {rating.date}. This method makes no forecast.",
        rating=RATING_OF_NEED[concern.need],
        verdict=concern.reason,
    )


def _met(checks: Sequence[Check], parameters: ReadingsParameters) -> Iterator[Finding]:
    """One finding for all that is within its limits: the table has the rest."""
    yield from (_finding(one, parameters) for one in checks if one.concern.need == "monitor" and one.answered)
    met = [one for one in checks if one.concern.need == "monitor" and not one.answered]
    if indices := [one for one in met if one.beta is not None]:
        yield _finding(indices[0], parameters)
    if len(met) > len(indices):
        which = "The readings" if len(met) == len(checks) else "The other readings"
        yield Finding(
            subject=which.removeprefix("The ").capitalize(),
            limit_state="durability",
            limit_note="This method makes no forecast.",
            rating="ok",
            verdict=f"{which} show no front at the bars and no active corrosion, where these were measured.",
        )


def _concerns(checks: Sequence[Check]) -> Iterator[Concern]:
    """Members of which the same is said share one concern."""
    members: dict[tuple[Concern, bool], list[str]] = defaultdict(list)
    for check in checks:
        members[check.concern.model_copy(update={"members": ()}), check.member is None] += check.concern.members
    return (concern.model_copy(update={"members": tuple(codes)}) for (concern, _), codes in members.items())


def _row(check: Check) -> dict[str, str | float]:
    return {
        "Member": check.member or "No member",
        "Reading": check.reading,
        "Date": str(check.concern.read_on),
        "Worst": round(check.worst, 3),
        "Limit": round(check.limit, 3),
        "Unit": check.unit,
        "Calls for": check.concern.need,
        **({"After works": check.concern.reason} if check.answered else {}),
    }
