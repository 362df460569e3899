"""The other names that the columns of the import format go by."""

from bridges.exchange.reading.vocabulary import Words

SYNONYMS: Words = {
    "en": {
        "bridge": "bridge name|name of bridge|structure name",
        "bridge_code": "bridge id|bridge no|bridge number|bridge ref|structure id|structure no|structure number"
        "|asset id",
        "latitude": "lat",
        "longitude": "lon|long|lng",
        "year_built": "built|built in|built year|year of construction|construction year|year constructed",
        "structure_type": "bridge type|type of structure",
        "relative_humidity_pct": "humidity|RH",
        "temperature_c": "mean temperature",
        "member": "member name|member code|member id|element|element name|component",
        "member_kind": "member type|element type|element kind|component type|kind of member|type of member",
        "design_cover_mm": "nominal cover|specified cover",
        "design_strength_mpa": "specified strength|design compressive strength",
        "bar_diameter_mm": "rebar diameter|bar dia",
        "bar_count": "number of bars|no of bars",
        "steel_yield_mpa": "yield strength|steel yield strength",
        "inspection_date": "date of inspection|date inspected|inspected on|inspected|survey date|sampling date"
        "|date sampled|coring date|inspection year",
        "inspector": "inspected by",
        "core": "core no|core nr|core number|core id|core label|core ref",
        "cover_mm": "concrete cover|cover depth|cover thickness|measured cover|depth of cover|rebar cover",
        "carbonation_depth_mm": "carbonation|depth of carbonation|carbonated depth|carb depth|carbonation front"
        "|neutralization depth|neutralisation depth",
        "chloride_depth_mm": "chloride penetration|chloride penetration depth|chloride front",
        "strength_mpa": "compressive strength|cylinder strength|core strength|concrete strength|fc",
        "corrosion_current_ua_cm2": "corrosion current density|icorr",
        "sulfate_expansion_pct": "sulphate expansion",
        "profile_depth_mm": "sample depth|slice depth|mid depth",
        "profile_depth_from_mm": "slice from",
        "profile_depth_to_mm": "slice to",
        "chloride_content": "chloride|chlorides|total chloride|chloride concentration|Cl|Cl content",
        "beta": "reliability index",
    },
    "de": {
        "bridge": "Brücke|Bauwerk",
        "year_built": "Baujahr",
        "member": "Bauteil",
        "inspection_date": "Prüfdatum",
        "core": "Bohrkern",
        "cover_mm": "Betondeckung|Betonüberdeckung",
        "carbonation_depth_mm": "Karbonatisierungstiefe|Carbonatisierungstiefe",
        "chloride_content": "Chloridgehalt",
        "strength_mpa": "Druckfestigkeit",
    },
    "fr": {
        "bridge": "pont",
        "cover_mm": "enrobage",
    },
    "es": {
        "bridge": "puente",
    },
    "ja": {
        "bridge": "橋名|橋梁名|施設名",
        "latitude": "緯度",
        "longitude": "経度",
        "year_built": "竣工年|架設年|架設年度",
        "member": "部材",
        "inspection_date": "点検日|調査日",
        "core": "コア番号",
        "cover_mm": "かぶり|かぶり厚さ",
        "carbonation_depth_mm": "中性化深さ",
        "design_strength_mpa": "設計基準強度|設計強度",
        "chloride_content": "塩化物イオン濃度|塩化物イオン量|全塩化物イオン濃度|全塩化物イオン量",
        "strength_mpa": "圧縮強度",
        "health_grade": "健全性|判定区分|健全性の診断|健全性診断|健全性区分|健全性の判定区分",
    },
    "zh": {
        "chloride_content": "氯離子含量|氯離子濃度|氯离子含量|氯离子浓度",
        "bridge": "橋梁名稱|桥名|桥梁名称",
        "longitude": "經度",
        "year_built": "建造年",
        "member": "構件|构件",
        "inspection_date": "檢測日期|检测日期",
        "core": "試體編號",
        "cover_mm": "保護層|保護層厚度|保护层厚度",
        "carbonation_depth_mm": "中性化深度|碳化深度",
        "strength_mpa": "抗壓強度|抗压强度",
    },
}

# Words too vague to trust alone. Each counts only in a sheet of the right kind that has no better column.
VAGUE: dict[str, Words] = {
    "any": {
        "en": {"inspection_date": "date|test date", "member_kind": "kind"},
        "de": {"inspection_date": "Datum"},
        "ja": {
            "bridge": "橋りょう名|橋梁名称|施設名称",
            "owner": "管理者|管理者名|道路管理者|道路管理者名",
            "latitude": "北緯|起点側緯度",
            "longitude": "東経|起点側経度",
            "year_built": "架設年次|架設年月|架設年月日|竣工年度|竣工年月|竣工年月日|建設年|建設年度|完成年|完成年度",
            "inspection_date": "点検年月日|点検年月|点検年度|点検実施日|点検実施年度|調査年月日|調査年月|調査年度",
        },
        "zh": {
            "owner": "管理機關",
            "latitude": "纬度",
            "longitude": "東經|经度",
            "year_built": "建造年份|竣工年份|竣工日期|完工年|完工年度|完工日期|建成年份",
        },
    },
    "bridges": {
        "en": {"bridge": "name", "bridge_code": "code", "bridge_notes": "notes"},
        "ja": {"bridge_code": "橋梁番号|橋梁コード|橋梁ID|施設番号|施設ID"},
        "zh": {"bridge_code": "橋梁編號|橋梁代碼|桥梁编号|桥梁代码"},
    },
    "ratings": {
        "en": {
            "deck_condition": "deck|deck rating|deck condition rating",
            "superstructure_condition": "superstructure|superstructure rating|superstructure condition rating",
            "substructure_condition": "substructure|substructure rating|substructure condition rating",
            "culvert_condition": "culvert|culvert rating|culvert condition rating",
            "condition_index": "BCI|current BCI|bridge condition index",
            "bridge_code": "id|code",
            "bridge": "structure|name",
            "inventory_date": "year|inventory year",
            "inspection_date": "last inspection date|last inspection|last inspected",
            "year_rebuilt": "rebuilt|year reconstructed|last major rehab",
            "deck_area_m2": "area",
        },
        "ja": {
            "bridge": "名称",
            "bridge_code": "橋梁番号|橋梁コード|橋梁ID|施設番号|施設ID",
            "inventory_date": "年度",
        },
    },
    "inspections": {
        "en": {"inspection_notes": "notes"},
    },
    "cores": {
        "en": {
            "core": "label|sample|sample no|sample id|sample number|specimen|specimen no|specimen id|no",
            "member": "location",
            "inspection_date": "date tested|date of test|testing date",
        },
        "de": {"inspection_date": "Untersuchungsdatum|Prüftag"},
        "ja": {"member": "部材名|部位", "inspection_date": "日付|年月日|試験日|試験年月日|測定日|測定年月日|実施日"},
        "zh": {
            "member": "構件名稱|构件名称",
            "inspection_date": "日期|試驗日期|试验日期|測試日期|测试日期|調查日期|检查日期",
        },
    },
    "sampling": {
        "en": {"inspection_date": "date cored|date of coring|date of sampling"},
        "de": {"inspection_date": "Entnahmedatum|Datum der Entnahme"},
        "ja": {"inspection_date": "採取日|採取年月日|コア採取日"},
        "zh": {"inspection_date": "取樣日期|取样日期|鑽心日期|钻芯日期"},
    },
    # Only for profiles and for cores across. Elsewhere release 1.0.0 stored such cores as #1, #2, which must match.
    "labels": {
        "de": {"core": "Probe|Probe Nr|Probennummer|Bohrkern Nr|Kern"},
        "ja": {"core": "コア|コアNo|コア名|供試体|供試体番号|供試体No|試料番号|試料No|試料名"},
        "zh": {"core": "試體|試樣編號|鑽心編號|芯样编号|试件编号|试样编号"},
    },
    "profiles": {
        "en": {
            "profile_depth_mm": "depth",
            "profile_depth_from_mm": "depth from|from",
            "profile_depth_to_mm": "depth to|to",
            "chloride_content": "content",
            "chloride_unit": "unit|units",
        },
        "de": {"profile_depth_mm": "Tiefe"},
        "ja": {"profile_depth_mm": "深さ|採取深さ|表面からの深さ", "chloride_unit": "単位"},
        "zh": {"profile_depth_mm": "深度|取樣深度|取样深度", "chloride_unit": "單位|单位"},
    },
}
