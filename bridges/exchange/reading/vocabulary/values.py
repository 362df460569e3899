"""Words in cells: the options of a column, and the ways to say that there is no value."""

from bridges.exchange.reading.vocabulary import Words

OPTIONS: Words = {
    "en": {
        "deck": "slab|deck slab",
        "girder": "beam|main girder",
        "cap beam": "pier cap|crosshead|bent cap",
        "pier": "column",
        "wall": "retaining wall|wing wall",
        "footing": "foundation",
        "parapet": "barrier",
        "prestressed": "prestressed concrete|PSC",
        "rc t-girder": "rc t-beam",
        "timber": "wood",
        "de-icing salt": "de-icing|de-icing salts|road salt",
        "portland": "OPC|CEM I",
        "slag": "GGBS",
        "sulfate": "sulphate",
        "flexure": "bending",
    },
}

NO_VALUE: Words = {
    "en": {"none": "NA|NaN|null|none|unknown|not measured|not tested|no data|missing"},
    "ja": {"none": "不明"},
}
