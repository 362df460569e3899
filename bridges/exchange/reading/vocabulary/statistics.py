"""Words for a figure that is computed from several readings. These are regular expressions."""

from bridges.exchange.reading.vocabulary import Words

# Also within a phrase, as in "Average of 6 cores".
TOTALS: Words = {
    "en": {
        "mean": "averages?|avg|means?",
        "other": r"totals?|grand total|sub-?total|sum|median|variance|standard dev(?:iation)?|std?\.? ?dev",
    },
    "de": {"mean": "mittelwert", "other": "summe"},
    "fr": {"mean": "moyenne"},
    "es": {"mean": "promedio"},
    "ja": {"mean": "平均値?", "other": "合計|小計|標準偏差"},
    "zh": {"mean": "平均值?", "other": "合计|小计|總計|总计|標準差"},
}

# Only as the whole of a cell.
ALONE: Words = {
    "en": {"least": "min(?:imum)?", "greatest": "max(?:imum)?", "other": r"s\.?d|std|count|c\.?o\.?v"},
}
