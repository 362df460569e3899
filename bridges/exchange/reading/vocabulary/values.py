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
    "de": {
        "deck": "Fahrbahnplatte",
        "girder": "Hauptträger|Längsträger",
        "pier": "Pfeiler",
        "abutment": "Widerlager",
    },
    "ja": {
        "deck": "床版",
        "girder": "主桁|桁",
        "diaphragm": "横桁",
        "pier": "橋脚",
        "abutment": "橋台",
        "pile": "杭",
        "footing": "フーチング",
        "parapet": "高欄|壁高欄",
    },
    "zh": {
        "deck": "橋面板|橋面版|桥面板",
        "girder": "主梁|主樑|大梁|大樑",
        "diaphragm": "橫隔梁|横隔梁|横隔板",
        "cap beam": "帽梁|帽樑|盖梁",
        "pier": "橋墩|墩柱|桥墩",
        "abutment": "橋臺|桥台",
        "pile": "基樁",
        "parapet": "護欄|护栏",
    },
}

# What may stand beside its kind in a member's name, as in "North deck, span 2".
POSITIONS: Words = {
    "en": {
        "any": "north|south|east|west|northern|southern|eastern|western|NE|NW|SE|SW|left|right|upstream|downstream"
        "|inner|outer|interior|exterior|edge|middle|centre|center|end|span|no|nr|side|face|bay"
        "|northbound|southbound|eastbound|westbound"
    },
    "de": {"any": "Nord|Süd|Ost|links|rechts|Feld|Achse|Seite|Nordseite|Südseite|Ostseite|Westseite"},
    "ja": {"any": "第|径間|番|号|左|右|上流|下流|起点|終点|側|東|西|南|北"},
    "zh": {"any": "號|跨|孔|上游|下游|侧|东"},
}

NO_RATING: Words = {
    "en": {"none": "N|not applicable|N - not applicable"},
    "ja": {"none": "未点検|未実施|未診断|対象外"},
}

NO_VALUE: Words = {
    "en": {"none": "NA|NaN|null|none|unknown|not measured|not tested|no data|missing"},
    "ja": {"none": "不明"},
}
