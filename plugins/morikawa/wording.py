"""Verdicts and warnings, in an engineer's words."""

from collections.abc import Iterator, Sequence

from plugins import Caution, Snapshot, calendar_year, parameter_input
from plugins.cautions import Warn, assumed_input, few_cores, listed, not_assessed, outside_range, too_few
from plugins.morikawa.forecast import LEAST_BETA, rate_deviation
from plugins.morikawa.girders import Survey
from plugins.morikawa.outlook import Outlook, Update, worse_beta
from plugins.morikawa.parameters import MorikawaParameters
from plugins.vocabulary import Rating

# Table 3: the greatest δA for which the regression was computed, in cm/√yr.
GREATEST_RATE_DEVIATION = 0.935
FEWEST_CORES_IN_PAPER = 3
OTHER_STRUCTURE = (
    "The regression comes from simply supported reinforced-concrete T-girder bridges, "
    "and this bridge is not recorded as one."
)


def verdict(
    one: Outlook, weakest: Outlook, rating: Rating, year: int, year_built: int, parameters: MorikawaParameters
) -> str:
    """The life of `one`, with the β of `weakest`."""
    age = year - year_built
    beta, limit = worse_beta(weakest.current, age), parameters.limit_beta
    places = 3 if round(beta, 2) == round(limit, 2) else 2
    lowest = "" if weakest is one else f"the lowest index is in {weakest.mode} of {weakest.girder.name}: "
    bound = " or less" if _at_floor(beta) else ""
    figures = f"{lowest}β = {beta:.{places}f}{bound} in {year}, limit {limit:.{places}f}"
    subject = one.girder.code or "The girder"
    if rating == "urgent":
        check = "" if one.load_test_due_age is None else "confirm this by a load test, and "
        return (
            f"{subject} is estimated to be below the safety limit in {one.mode} ({figures}): "
            f"{check}strengthen, restrict or replace it."
        )
    if spanning := next((other for other in (one, weakest) if spans_limit(other, limit)), None):
        figures += f", but a load test in {spanning.mode} found β as low as {spanning.updates[-1].low:z.2f}"
    if one.limit_age is None:
        last_year = year + parameters.horizon_years
        return (
            f"{subject} is expected to stay above the safety limit in {one.mode} until after {last_year} ({figures})."
        )
    years = sorted({calendar_year(year_built, limit_age) for limit_age in one.limit_ages if limit_age is not None})
    when = f"between {years[0]} and {years[1]}" if len(years) > 1 else f"in {years[0]}"
    due = one.load_test_due_age
    test = "" if due is None else f"; a load test {'was' if due < age else 'is'} due in {year_built + due}"
    left = one.limit_age - age
    life = "under 2 years" if left < 2 else f"about {left:.0f} years"
    return (
        f"{subject} has {life} left and is expected to reach the safety limit in {one.mode} {when} ({figures}){test}."
    )


def range_warnings(snapshot: Snapshot, found: Survey, parameters: MorikawaParameters) -> Iterator[Caution]:
    messages = []
    if snapshot.bridge.structure_type != "rc t-girder":
        messages.append(f"{OTHER_STRUCTURE} The figures may not hold for it.")
    youngest, oldest = parameters.youngest_age, parameters.oldest_age
    span = f"The regression comes from bridges {youngest:g} to {oldest:g} years old"
    ages = [girder.cores.age for girder in found.girders]
    if min(ages) < youngest:
        messages.append(f"{span}, and cores were taken at age {min(ages)}. The forecast is an extrapolation.")
    if max(ages) > oldest:
        messages.append(
            f"{span}, and cores were taken at age {max(ages)}. The estimate is an extrapolation that rests "
            "mostly on age: check it by a load test or a structural analysis."
        )
    elif snapshot.age is not None and snapshot.age > oldest:
        messages.append(f"{span}, and this one is {snapshot.age} in {snapshot.year}. Its β is an extrapolation.")
    if fast := [
        girder.name
        for girder in found.girders
        if rate_deviation(girder.cores.rate, girder.cores.age, parameters) > GREATEST_RATE_DEVIATION
    ]:
        messages.append(
            f"The carbonation rate of {listed(fast)} is more than {GREATEST_RATE_DEVIATION} cm/√yr above the "
            "standard, beyond what the regression covers. Check the depths and their unit."
        )
    return map(outside_range, messages)


def data_warnings(found: Survey) -> Iterator[Caution]:
    yield from few_cores.about(
        too_few({one.name: one.cores.count for one in found.girders if not one.borrowed}, FEWEST_CORES_IN_PAPER),
        f"Fewer than {FEWEST_CORES_IN_PAPER} depths were measured on $names; the paper took 3 to 6 a girder.",
    )
    if found.unclassified:
        message = "No cored member is recorded as a girder, so cores of no stated kind of member are taken as girders'."
        yield assumed_input(message)
    message = "The fastest carbonation rate on the bridge is assumed for $names: load-tested, but not cored."
    yield from assumed_input.about([one.name for one in found.girders if one.borrowed], message)
    yield from not_assessed.about(found.uncored, "Not assessed, for want of a carbonation depth: $names.")
    left_out = Warn("records-left-out")
    if found.unused_cores:
        yield left_out(
            f"Carbonation depths of no stated kind of member were left out ({found.unused_cores}). Assign "
            "any from girders to them."
        )
    tests = [
        f"{one.index.member} ({one.year}, {one.index.mode}, β from {one.bounds(0)[0]:g})" for one in found.unused_tests
    ]
    yield from left_out.about(tests, "Load tests on members that are not girders were left out: $names.", "; ")


def load_test_warnings(outlooks: Sequence[Outlook], parameters: MorikawaParameters) -> Iterator[Caution]:
    updates = [(one, update) for one in outlooks for update in one.updates]
    for agreement, code, opening, consequence in (
        (
            "worse",
            "load-test-worse",
            "A load test is worse than the forecast allowed for",
            "The forecast now lies at the favourable end of the test's range and its band "
            "understates the doubt: look for damage, and decide on the test itself.",
        ),
        (
            "better",
            "load-test-better",
            "A load test is far better than forecast",
            "The regression may not suit this girder, so the credit given is limited and the band "
            "understates the doubt.",
        ),
        (
            "too early",
            "load-test-unused",
            f"A load test up to age {parameters.reference_age:g} says nothing about later decay",
            "It does not fall below the forecast, which is unchanged.",
        ),
    ):
        cases = [_case(one, update) for one, update in updates if update.agreement == agreement]
        yield from Warn(code).about(cases, f"{opening}: $names. {consequence}", "; ")
    cases = [_case(one, one.updates[-1]) for one in outlooks if spans_limit(one, parameters.limit_beta)]
    message = "A load test's range reaches below the safety limit, though the forecast stays above it: $names."
    yield from Warn("load-test-spans-limit").about(cases, message, "; ")
    tolerance = parameter_input(parameters, "load_test_tolerance")
    if tolerance.origin == "assumed" and any(update.test.recorded_range is None for _, update in updates):
        yield assumed_input(
            f"A load test recorded as a single β is assumed good to ±{tolerance.value}. Record its range if known."
        )


def spans_limit(one: Outlook, limit: float) -> bool:
    """Whether the last load test's range reaches below the limit while the forecast stays above it."""
    return any(last.low < limit < worse_beta(last.after, last.test.age) for last in one.updates[-1:])


def _case(one: Outlook, update: Update) -> str:
    predicted = worse_beta(update.before, update.test.age)
    return f"{one.subject} in {update.test.year} (β = {update.low:z.2f} to {update.high:z.2f} against {predicted:.2f})"


def floor_warnings(beta: float) -> Iterator[Caution]:
    if _at_floor(beta):
        yield outside_range(
            f"The model gives no β below {LEAST_BETA}, and has reached it. The true index may be lower."
        )


def _at_floor(beta: float) -> bool:
    return beta <= LEAST_BETA * 1.001
