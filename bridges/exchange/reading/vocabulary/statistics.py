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
    "ja": {"mean": r"平\s*均\s*値?", "other": "合計|小計|標準偏差"},
    "zh": {"mean": r"平\s*均\s*值?", "other": "合计|小计|總計|总计|標準差"},
}

# Only as the whole of a cell.
ALONE: Words = {
    "en": {"least": "min(?:imum)?", "greatest": "max(?:imum)?", "other": r"s\.?d|std|count|c\.?o\.?v"},
}

# Only in place of a core's label: Media is also a town, and MW may be a wall. A row of design values is no core either.
LABELS: Words = {
    "en": {
        "any": r"ave|av|range|lowest|highest|x̄|σ|ø|(?:min|max|minimum|maximum|mean|average)\.? value"
        "|(?:design|nominal|specified|required)(?: value)?"
    },
    "de": {
        "any": r"mw|mittel|durchschnitt|standardabweichung|std\.? ?abw|stabw|kleinstwert|größtwert|(?:min|max)imalwert"
        "|soll(?:wert)?|nennmaß"
    },
    "fr": {"any": "moy|écart[- ]type|mini|maxi|médiane"},
    "es": {"any": "media|m[ií]nimo|m[áa]ximo|mín|máx|desviación (?:típica|estándar)|mediana|suma"},
    "it": {"any": "massimo|deviazione standard|totale"},
    "pt": {"any": "média|desvio[- ]padrão"},
    "nl": {"any": "gemiddelde?|gem|standaard(?:afwijking|deviatie)|totaal"},
    "ja": {"any": r"最\s*[大小高低]\s*値?|中央値|変動係数|計|設計値?|規格値|基準値"},
    "zh": {"any": "最[大小高低]值|标准偏?差|變異係數|变异系数|均值|設計值|设计值|規範值|规范值"},
    "ko": {"any": "평균값?|최[대소]값?|표준편차|합계"},
    "ru": {"any": "среднее|итого|мин|макс"},
}
