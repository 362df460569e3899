"""Verdicts and warnings, in an engineer's words."""

from collections.abc import Iterator, Sequence

from plugins.cautions import FEW_CORES, assumed_input, few_cores, outside_range, too_few
from plugins.result import RATING_ORDER, Caution, Finding
from plugins.shared.cautions import steel_warnings
from plugins.shared.evidence import ASSUMED_COVER_SD_MM
from plugins.unbiased_jc.parameters import UnbiasedJCParameters
from plugins.unbiased_jc.samples import NO_SCATTER_MM, Group, Reached
from plugins.vocabulary import Rating
from reliability.normal import pf_from_beta
from reliability.order_statistics import shapiro_wilk

CLASSES: dict[Rating | None, str] = {
    "urgent": "extensive repair",
    "attention": "light repair",
    "ok": "serviceable",
    None: "not rated",
}
OPENINGS = {"urgent": "Extensive repair needed", "attention": "Light repair needed", "ok": "Serviceable"}
DEEPEST_PLAUSIBLE_MM = 200
THINNEST_PLAUSIBLE_COVER_MM = 10
LEAST_PLAUSIBLE_SCATTER_MM = 1


def verdict(beta: float, parameters: UnbiasedJCParameters, year: int, place: str, reached: int) -> str:
    pf = pf_from_beta(beta)
    share = "under 1%" if pf < 0.01 else "over 99%" if pf > 0.99 else f"about {pf:.0%}"
    rating = parameters.rate(beta)
    cores = ""
    if reached:
        count = "1 core is" if reached == 1 else f"{reached} cores are"
        cores = f", {'but' if rating == 'ok' else 'and'} {count} already carbonated to the steel"
    return (
        f"{OPENINGS[rating]}: by {year} carbonation had reached the bars over {share} of {place} "
        f"(β = {beta_text(beta, parameters)}){cores}."
    )


def with_worst_kind(verdict: str, findings: Sequence[Finding]) -> str:
    """Point to where the trouble is, when one kind of member, the first, rates worse than another."""
    if len({finding.rating for finding in findings} - {None}) < 2:
        return verdict
    return f"{verdict.removesuffix('.')}; look first at the {findings[0].subject.lower()} concrete."


def beta_text(beta: float, parameters: UnbiasedJCParameters) -> str:
    """Two decimals, or as many more as keep the figure in its own class."""
    same = (places for places in range(2, 9) if parameters.rate(round(beta, places)) == parameters.rate(beta))
    return f"{beta:z.{next(same, 8)}f}"


def no_scatter(group: Group) -> str:
    return (
        f"The readings have no scatter: every carbonation depth is {group.depth.mean:g} mm and every cover "
        f"{group.cover.mean:g} mm, so β cannot be computed."
    )


def reached_warnings(reached: Sequence[Reached]) -> list[Caution]:
    return steel_warnings([one.core.label for one in reached], "the bridge's β")


def kind_warnings(findings: Sequence[Finding], rating: Rating) -> Iterator[Caution]:
    for finding in findings:
        if RATING_ORDER[finding.rating] < RATING_ORDER[rating]:
            yield Caution(
                code="worse-member-kind",
                message=f"The {finding.subject.lower()} cores on their own call for "
                f"{CLASSES[finding.rating]} (β = {finding.beta:z.2f} from {finding.details['n']} cores), "
                "which is worse than the bridge as a whole.",
            )


def sample_warnings(group: Group, parameters: UnbiasedJCParameters) -> Iterator[Caution]:
    depth, cover = group.depth, group.cover.moments
    if group.interval and parameters.rate(group.interval[0]) != parameters.rate(group.interval[1]):
        low, high = group.interval
        yield Caution(
            code="uncertain-class",
            message=f"With {depth.n} cores β may be anywhere from {beta_text(low, parameters)} "
            f"({CLASSES[parameters.rate(low)]}) to {beta_text(high, parameters)} "
            f"({CLASSES[parameters.rate(high)]}), at 90% confidence. More cores would narrow this.",
        )
    few = too_few({f"{depth.n} carbonation depths": depth.n, f"{cover.n} covers": cover.n})
    yield from few_cores.about(few[:1], f"Only $names were measured; the method was published for {FEW_CORES} or more.")
    if _clearly_not_normal(group):
        yield Caution(
            code="not-normal",
            message="The carbonation depths do not follow the bell curve that the method assumes, so β and "
            "its interval are rough. Look at the deepest cores and at each kind of member.",
        )


def cover_warnings(group: Group, measured_covers: int) -> Iterator[Caution]:
    cover = group.cover
    if cover.origin != "measured":
        opening = "Only one cover was measured" if measured_covers else "No cover was measured"
        others = ""
        if group.unmatched:
            others = f" {group.unmatched} of the cores have no design cover and are given that of the rest."
        yield Caution(
            code="design-cover",
            message=f"{opening}, so the design cover is used; the bars may lie shallower.{others}",
        )
    if cover.sd_assumed:
        yield assumed_input(
            f"Where no scatter of the design cover is recorded, a standard deviation of "
            f"{ASSUMED_COVER_SD_MM:g} mm is assumed. Measure covers, or enter it."
        )


def range_warnings(group: Group) -> Iterator[Caution]:
    cover, messages = group.cover.moments, []
    if max(group.depths) > DEEPEST_PLAUSIBLE_MM:
        messages.append(
            f"A carbonation depth of {max(group.depths):g} mm is beyond the {DEEPEST_PLAUSIBLE_MM} mm that "
            "uncracked concrete could show. Check the reading and its unit."
        )
    if cover.mean < THINNEST_PLAUSIBLE_COVER_MM:
        messages.append(
            f"The mean cover of {cover.mean:.3g} mm is under {THINNEST_PLAUSIBLE_COVER_MM} mm. "
            "Check that covers are in millimetres."
        )
    if max(cover.sd, group.depth.sd) < LEAST_PLAUSIBLE_SCATTER_MM:
        messages.append(
            f"Covers and depths both scatter by less than {LEAST_PLAUSIBLE_SCATTER_MM} mm, which is finer "
            "than they are read to, so β is likely exaggerated."
        )
    return map(outside_range, messages)


def _clearly_not_normal(group: Group) -> bool:
    if group.depth.n < 4 or group.depth.sd < NO_SCATTER_MM:
        return False
    w, p_value = shapiro_wilk(group.depths)
    # Among hundreds of cores even a harmless departure is significant, so it must also be large.
    return p_value < 0.01 and w < 0.95
