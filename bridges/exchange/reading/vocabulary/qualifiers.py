"""Words that change what a header means, and words about a sheet's layout.

A word that ends in a hyphen also begins compounds, as in Würfeldruckfestigkeit.
"""

from bridges.exchange.reading.vocabulary import Words

# "plain" words confirm what a column holds anyway.
QUALIFIERS: Words = {
    "en": {
        "design": "design|designed|as designed|nominal|specified|required|drawing|drawings|planned",
        "cube": "cube|cubes|cubic",
        "cylinder": "cylinder|cylinders|cylindrical|cyl",
        "mean": "mean|average|avg|ave|av",
        "least": "min|minimum|least|lowest",
        "greatest": "max|maximum|greatest|highest",
        "spread": "sd|s.d|std|stdev|std dev|st dev|standard deviation",
        "plain": "measured|measurement|measurements|actual|as built|as-built|in situ|in-situ|equivalent|equiv|value"
        "|values|reading|readings|result|results|test|tests|point|no",
    },
    "de": {
        "design": "soll-|nenn-|planung|geplant",
        "cube": "würfel-|wuerfel-",
        "cylinder": "zylinder-",
        "mean": "mittelwert|mittel|mittlere|mw",
        "least": "mindest-|minimal|minimale|kleinstwert",
        "greatest": "maximal|maximale|größtwert",
        "spread": "standardabweichung",
        "plain": "ist|istwert|gemessen|messwert|messwerte|messung|wert|werte",
    },
    "fr": {
        "design": "projet|théorique|prévu|nominale",
        "cube": "cubique",
        "cylinder": "cylindre|cylindrique",
        "mean": "moyenne|moyen|moy",
        "least": "mini",
        "greatest": "maxi",
        "spread": "écart type|écart-type",
        "plain": "mesuré|mesurée|mesure|mesures|valeur|valeurs",
    },
    "es": {
        "design": "diseño|proyecto",
        "cube": "cubo|cúbica",
        "cylinder": "cilindro|cilíndrica",
        "mean": "media|medio|promedio",
        "least": "mín|mínimo|mínima",
        "greatest": "máx|máximo|máxima",
        "plain": "medido|medida|valor|valores",
    },
    "it": {"design": "progetto", "cube": "cubica", "least": "minimo", "greatest": "massimo", "plain": "misurato"},
    "nl": {"design": "ontwerp-", "cube": "kubus-", "mean": "gemiddelde|gemiddeld|gem", "plain": "gemeten"},
    "ja": {
        "design": "設計|設計基準|図面",
        "cube": "立方体",
        "cylinder": "円柱",
        "mean": "平均",
        "least": "最小",
        "greatest": "最大",
        "spread": "標準偏差",
        "plain": "実測|測定|測点|試験|結果|値|換算|回目",
    },
    "zh": {
        "design": "设计",
        "cube": "立方體|立方",
        "cylinder": "圓柱|圓柱體|圆柱|圆柱体",
        "spread": "標準差|标准差",
        "plain": "實測|实测|量測|测量|測點|测点|試驗|试验|结果|值",
    },
    "ko": {"design": "설계", "mean": "평균", "least": "최소", "greatest": "최대", "plain": "실측|측정|값"},
}

# Over a group of columns, these only say what the columns are about.
HEADINGS: Words = {
    "en": {
        "topic": "general|information|info|data|details|identification|location|position|bridge|structure|member"
        "|inspection|core|cores|sample|samples|specimen|concrete|laboratory|lab|site|field|and|of"
    },
    "ja": {"topic": "基本|情報|諸元|橋梁|位置|調査|コア"},
    "zh": {"topic": "資料|资料|桥梁|檢測|检测|試體"},
}

# In the header of a column for one depth of a chloride profile, as in "Chloride at 10 to 20 mm".
DEPTHS: Words = {
    "en": {"depth": "depth|depths|at|from|slice", "to": "to"},
    "de": {"depth": "tiefe|bei", "to": "bis"},
    "fr": {"depth": "profondeur", "to": "à"},
    "ja": {"depth": "深さ|表面からの"},
    "zh": {"depth": "深度", "to": "至"},
}

# A cell that stands for the one above it.
DITTOS: Words = {
    "any": {"ditto": '〃|″|"|”|“|„|,,|-"-|-〃-|-„-|-//-|↑'},
    "en": {"ditto": "ditto|do.|as above|same as above|idem"},
    "de": {"ditto": "dito|dto.|desgl."},
    "ja": {"ditto": "同上|々|仝|上に同じ"},
    "zh": {"ditto": "同前"},
    "ko": {"ditto": "상동"},
}

# A line with one of these, among the rows of a report, may begin the report on another bridge.
BRIDGE_WORDS: Words = {
    "en": {"bridge": "bridge|viaduct|overpass|underpass|flyover|culvert"},
    "de": {"bridge": "brücke|bauwerk|viadukt"},
    "fr": {"bridge": "pont|viaduc"},
    "es": {"bridge": "puente|viaducto"},
    "ja": {"bridge": "橋梁|大橋|高架橋|橋名"},
    "zh": {"bridge": "桥梁|大桥"},
}
BRIDGE_ENDINGS = ("橋", "桥", "교", "brücke")

# How a line begins that stands between two pages of one report.
PAGE_LINES: Words = {
    "any": {"page": "*|※|†"},
    "en": {"page": "page|sheet|continued|cont.|cont'd|note|notes|remark|remarks|printed"},
    "de": {"page": "seite|fortsetzung|anmerkung"},
    "ja": {"page": "続き|つづき|注|備考"},
    "zh": {"page": "續|续|註|備註|备注"},
}

# A line with one of these, among the rows of a report, is a remark and no bridge's name.
REMARK_WORDS: Words = {
    "en": {
        "remark": "is|are|was|were|not|none|see|cracked|broke|broken|damaged|lost|discarded|retest|retests|retested"
        "|repeat|repeated|additional|extra|weather|checked|signed|tested|values"
    },
    "de": {"remark": "ist|sind|wurde|wurden|nicht|kein|keine|siehe|gerissen|gebrochen|beschädigt|hinweis|bemerkung"},
    "ja": {"remark": "ひび割れ|破損|欠測|不可|不能|参照|再試験|再測定|追加|天候|以下余白|なし|あり"},
    "zh": {"remark": "破損|破损|斷裂|断裂|裂縫|裂缝|無法|无法|未測|未测|說明|说明|以下空白"},
}

# Before the number of a core, over its column.
CORE_WORDS: Words = {
    "en": {"core": "core|core no|sample|specimen|no|c|#"},
    "de": {"core": "bohrkern|kern|probe|bk|k"},
    "ja": {"core": "コア|コアno|供試体|試料"},
    "zh": {"core": "試體|試樣|芯样|试件"},
}

# A line that begins with one of these, and holds no proper name, is about a part of the bridge or of the survey.
TRADE_WORDS: Words = {
    "en": {
        "trade": "superstructure|substructure|bearing|bearings|soffit|web|flange|joint|top|bottom|upper|lower|splash"
        "|tidal|core|cores|sample|samples|specimen|specimens|rebar|bar|reinforcement|cover|carbonation|chloride|all"
    },
    "de": {"trade": "überbau|unterbau|untersicht|kappe|kappen|bohrkern|bohrkerne|probe|proben|bewehrung"},
    "ja": {"trade": "上部工|下部工|上部構造|下部構造|上面|下面|側面|地覆|コア|鉄筋"},
    "zh": {"trade": "上部結構|下部結構|上部结构|下部结构|試體|芯样|鋼筋|钢筋"},
}
