"""The summary of a stock of bridges: the home page on paper."""

from dataclasses import replace

from bridges.inventory.models import Bridge
from bridges.reports import advice_text, dashboard, figures, marks
from bridges.reports.pdf.document import Document, Report, rating_text
from plugins import Curve, Series

MOST_LISTED = 1000


def stock_report(stock: dashboard.Stock) -> Report:
    """Of the bridges that pass all the stock's filters."""
    # The home page counts before it filters by rating, flag or year. Here only the bridges listed are counted.
    listed = replace(stock, within=stock.selection()) if stock.rating or stock.flag or stock.limit else stock
    counts = listed.counts()
    total, whole_stock = counts["total"], Bridge.objects.count()
    scope = f"All {total:,} bridges" if total == whole_stock else f"A selection of {total:,} of {whole_stock:,} bridges"
    banner = f"Only {marks.method_title(stock.method)}" if stock.method else ""
    document = Document("Summary of the stock", f"{scope}, {stock.today}", banner)
    if filters := stock.filters():
        document.paragraph(f"Only: {', '.join(filters)}.")
    if stock.method:
        document.paragraph("Ratings and counts are this method's alone. Other methods may rate a bridge worse.")

    document.heading("Ratings")
    ratings = ([rating_text(name), f"{counts[name]:,}", meaning] for name, meaning in dashboard.RATINGS.items())
    document.table(["Rating", "Bridges", "Meaning"], ratings)
    document.heading("To follow up")
    flags = ([flag.label, f"{counts[name]:,}", flag.meaning] for name, flag in dashboard.FLAGS.items())
    document.table(["Mark", "Bridges", "Meaning"], flags)
    _add_limits(document, listed.limits())

    document.turn_sideways()
    document.heading("Ranked by need")
    if total > MOST_LISTED:
        document.paragraph(f"The first {MOST_LISTED:,} of {total:,} bridges. The export of advice has the others.")
    rows = stock.rows(list(stock.bridges().values_list("pk", flat=True)[:MOST_LISTED]))
    if stock.method:
        header = ["Bridge", "Rating", "Governed by", "β", "Target", "Limit", "For", "Data", "Marks"]
        document.table(header, map(_result_row, rows))
    else:
        document.table(["Bridge", "Rating", "Action", "Reason", "Method", "Data", "Marks"], map(_advice_row, rows))
    document.paragraph("Durability means that corrosion may start, not that the bridge may collapse.", small=True)
    return document.render("stock", stock.today)


def _add_limits(document: Document, per_year: dict[int, int]) -> None:
    if any(per_year.values()):
        years = ("Past", *map(str, list(per_year)[1:]))
        bars = Series(label="Bridges", kind="bars", x=years, y=tuple(per_year.values()))
        title = "Bridges that reach a limit, by year"
        document.chart(Curve(key="limits", title=title, x_label="Year", y_label="Bridges", series=(bars,)))


def _advice_row(row: dashboard.Row) -> list[str]:
    advice, point = row.advice, row.advice.governing
    return [
        str(row.bridge),
        rating_text(advice.rating),
        advice_text.headline(advice),
        advice.reason,
        point.method_title if point else figures.NONE,
        str(point.read_on.year) if point and point.read_on else figures.NONE,
        ", ".join(mark.label for mark in row.flags),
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
