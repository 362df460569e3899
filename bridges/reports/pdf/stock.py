"""The summary of a stock of bridges: what to do and what it costs. Bridges that call for nothing are only counted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bridges.assessments.advice import ACTIONS, DRAFT_CLEARED, RATING_OF, ActionName, when
from bridges.inventory.models import Bridge
from bridges.reports import costs, dashboard, figures, marks
from bridges.reports.marks import Mark
from bridges.reports.pdf.document import Document, Report, rating_text
from plugins import Curve, Series

MOST_LISTED = 1000
_WORST_FIRST: tuple[ActionName, ...] = ("restrict", "repair", "test", "protect", "inspect", "monitor")
# As on the home page.
_COLOURS = {"Restrict": "#a3161c", "Repair": "#e0562b", "Test": "#b98100", "Protect": "#8a5fc9", "Bridges": "#0b62a4"}
_SOURCES: tuple[costs.Source, ...] = ("planned", "draft programme", "estimate")


def stock_report(stock: dashboard.Stock) -> Report:
    """Of the bridges that pass all the stock's filters."""
    # The home page counts before it applies some filters. Here only the bridges that pass them all are counted.
    counted = replace(stock, within=stock.selection()) if stock.is_picked else stock
    counts = counted.counts()
    total, whole_stock = counts["total"], Bridge.objects.count()
    scope = f"All {total:,} bridges" if total == whole_stock else f"A selection of {total:,} of {whole_stock:,} bridges"
    banner = f"Only {marks.method_title(stock.method)}" if stock.method else ""
    document = Document("Summary of the stock", f"{scope}, {stock.today}", banner)
    if filters := stock.filters():
        document.paragraph(f"Only: {', '.join(filters)}.")
    (_add_results if stock.method else _add_advice)(document, counted, counts)
    return document.render("stock", stock.today)


def _add_advice(document: Document, stock: dashboard.Stock, counts: dict[str, int]) -> None:
    bridges = list(stock.bridges().select_related("status"))
    programme = next(iter(costs.solved_programmes(1)), None)
    outlays = costs.outlays(bridges, programme)
    calling = [one for one in bridges if one.status.action in dashboard.CALLS]
    worst: ActionName = next((action for action in _WORST_FIRST if counts[action]), "inspect")
    calls = ", ".join(f"{action} {counts[action]:,}" for action in dashboard.CALLS if counts[action])
    document.verdict(
        RATING_OF[worst],
        f"Action is called for on {len(calling):,} of {len(bridges):,} bridges" + (f": {calls}" if calls else ""),
        f"Of the rest, {counts['monitor']:,} met the limits checked, and nothing rates {counts['inspect']:,}.",
    )

    document.heading("Actions and costs")
    totals = [_totals(one.capitalize(), [b for b in bridges if b.status.action == one], outlays) for one in ACTIONS]
    header = ["Action", "Bridges", "Planned", "In a draft programme", "Estimated", "Not costed"]
    document.table(header, [*totals, _totals("All", bridges, outlays)], drop_empty=True)
    sources = {one.source for one in outlays.values()}
    notes = (
        "Each bridge is in one column of costs.",
        f"The draft is {programme}." if "draft programme" in sources else "",
        "An estimate is the usual treatment at the catalogue's price, to two digits." if "estimate" in sources else "",
        "Tests, work on an unknown area and the upkeep of a fair rating have no estimate.",
    )
    document.paragraph(" ".join(filter(None, notes)), small=True)
    years = stock.years()
    if sum(map(bool, years.values())) > 1:
        bars = {one.capitalize(): [some[one] for some in years.values()] for one in dashboard.CALLS if counts[one]}
        note = (
            "Protection is counted in the year of its limit, the last in which it helps." if counts["protect"] else ""
        )
        _add_bars(document, "Bridges by the year to act", [*map(str, list(years)[:-1]), "Later"], bars, note)
    _add_flags(document, counts)

    # Whoever asks for the bridges with some mark or action wants their names.
    selected = stock.within is not None and len(bridges) < Bridge.objects.count()
    in_full = stock.is_picked or stock.condition or selected
    listed = bridges if in_full else _calling_or_in_doubt(bridges, stock)
    if not listed:
        return
    document.turn_sideways()
    _add_list_heading(document, "Bridge by bridge" if in_full else "Bridges to act on or to check", len(listed))
    rows, left_out = stock.rows([one.pk for one in listed[:MOST_LISTED]]), dashboard.widespread(counts)
    header = ["Bridge", "Action", "Reason", "Year", "Cost", "Cost is", "Condition", "Marks"]
    document.table(header, (_advice_row(row, outlays.get(row.bridge.pk), left_out) for row in rows), drop_empty=True)


def _calling_or_in_doubt(bridges: Sequence[Bridge], stock: dashboard.Stock) -> list[Bridge]:
    """A bridge must not drop off the list because of an override, a failed run or an unapproved work."""
    in_doubt = stock.in_doubt()
    return [
        one
        for one in bridges
        if one.status.action in dashboard.CALLS or one.pk in in_doubt or one.status.advice.draft_cleared
    ]


def _totals(name: str, bridges: Sequence[Bridge], outlays: dict[int, costs.Outlay]) -> list[str]:
    found = [outlays[one.pk] for one in bridges if one.pk in outlays]
    sums = (
        costs.total((amount for one in found if one.source == source for amount in one.amounts), source == "estimate")
        for source in _SOURCES
    )
    calling = [outlays.get(one.pk) for one in bridges if one.status.action in dashboard.CALLS]
    uncosted = sum(not (one and one.is_costed) for one in calling)
    return [name, f"{len(bridges):,}", *sums, f"{uncosted:,}" if uncosted else ""]


def _add_results(document: Document, stock: dashboard.Stock, counts: dict[str, int]) -> None:
    document.paragraph("Ratings and counts are this method's alone. Other methods may rate a bridge worse.")
    document.heading("Ratings")
    ratings = ([rating_text(name), f"{counts[name]:,}", meaning] for name, meaning in dashboard.RATINGS.items())
    document.table(["Rating", "Bridges", "Meaning"], ratings)
    if any((limits := stock.limits()).values()):
        years = ["Past", *map(str, list(limits)[1:])]
        _add_bars(document, "Bridges that reach a limit, by year", years, {"Bridges": list(limits.values())})
    _add_flags(document, counts)
    document.turn_sideways()
    _add_list_heading(document, "Bridge by bridge", counts["total"])
    rows = stock.rows(list(stock.bridges().values_list("pk", flat=True)[:MOST_LISTED]))
    header = ["Bridge", "Rating", "Governed by", "β", "Target", "Limit", "For", "Data", "Marks"]
    document.table(header, map(_result_row, rows))
    document.paragraph("Durability means that corrosion may start, not that the bridge may collapse.", small=True)


def _add_flags(document: Document, counts: dict[str, int]) -> None:
    flags = [[flag.label, f"{counts[name]:,}", flag.meaning] for name, flag in dashboard.FLAGS.items() if counts[name]]
    if flags:
        document.heading("To follow up")
        document.table(["Mark", "Bridges", "Meaning"], flags)


def _add_list_heading(document: Document, title: str, count: int) -> None:
    document.heading(title)
    if count > MOST_LISTED:
        document.paragraph(f"The first {MOST_LISTED:,} of {count:,} bridges. The export of advice has the others.")


def _add_bars(
    document: Document, title: str, years: Sequence[str], counts: Mapping[str, Sequence[int]], note: str = ""
) -> None:
    bars = tuple(Series(label=label, kind="bars", x=tuple(years), y=tuple(some)) for label, some in counts.items())
    curve = Curve(key="years", title=title, x_label="Year", y_label="Bridges", series=bars, note=note)
    document.chart(curve, stacked=True, palette=[_COLOURS[label] for label in counts])


def _advice_row(row: dashboard.Row, outlay: costs.Outlay | None, left_out: set[Mark]) -> list[str]:
    advice = row.advice
    notes = [mark.label for mark in row.flags if mark not in left_out]
    return [
        str(row.bridge),
        advice.action.capitalize(),
        advice.reason,
        when(advice.action, advice.year).removeprefix("in "),
        outlay.text if outlay else "",
        outlay.label if outlay else "",
        ": ".join(row.condition or ()),
        ", ".join([DRAFT_CLEARED, *notes] if advice.draft_cleared else notes),
    ]


def _result_row(row: dashboard.Row) -> list[str]:
    run, notes = row.result, ", ".join(mark.label for mark in row.marks)
    if run is None:
        return [str(row.bridge), rating_text(None), *[figures.NONE] * 6, notes]
    return [
        str(row.bridge),
        f"{rating_text(run.rating)}, {run.limit_state}",
        ": ".join(filter(None, (run.method_title, run.governing))),
        figures.beta(run.beta),
        figures.beta(run.target_beta),
        figures.limit_year(run.limit_year, run.limit_age),
        str(run.year),
        str(marks.read_on(run).year),
        notes,
    ]
