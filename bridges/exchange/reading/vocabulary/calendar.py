"""Words in dates."""

from bridges.exchange.reading.vocabulary import Words

# From January to December.
MONTHS = {
    "en": "january february march april may june july august september october november december",
    "de": "januar februar märz april mai juni juli august september oktober november dezember",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
}

# Before a year in a cell, or anywhere in a header.
ERAS: Words = {
    "en": {
        "western": "AD|CE|Gregorian",
        "roc": "ROC|Minguo",
        "meiji": "Meiji",
        "taisho": "Taisho|Taishō",
        "showa": "Showa|Shōwa",
        "heisei": "Heisei",
        "reiwa": "Reiwa",
    },
    "ja": {
        "western": "西暦",
        "meiji": "明治",
        "taisho": "大正",
        "showa": "昭和",
        "heisei": "平成",
        "reiwa": "令和",
        "unnamed": "和暦|元号",
    },
    "zh": {"western": "西元|公元|西曆", "roc": "中華民國|中华民国|民國|民国", "before roc": "民國前|民国前|民前"},
}

# Only before a year in a cell.
ERA_INITIALS: Words = {
    "en": {"meiji": "M", "taisho": "T", "showa": "S", "heisei": "H", "reiwa": "R"},
    "ja": {"meiji": "明", "taisho": "大", "showa": "昭", "heisei": "平", "reiwa": "令"},
    "zh": {"roc": "民"},
}

# After the numbers of a date, which then runs from the year to the day.
MARKS: Words = {
    "ja": {"fiscal year": "年度", "year": "年", "month": "月", "day": "日"},
    "zh": {"day": "號|号"},
    "ko": {"fiscal year": "년도", "year": "년", "month": "월", "day": "일"},
}

FISCAL_YEAR = "fy|fiscal year"
WEEKDAYS = r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|\((?:星期|週|周)?[月火水木金土日一二三四五六]\)$"
FILLERS = r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b"
FIRST_YEAR = "元年"
NUMERALS = str.maketrans("〇○零一二三四五六七八九", "000123456789")
TEN, HUNDRED = "十", "百"

# As a header spells the form of its dates, with the separators taken out. The first that fits counts.
ORDERS = {
    "dmy": "dd?mm?m?yy|ttmmjj|jjmmaa|日月年",
    "mdy": "mm?dd?yy|月日年",
    "ymd": "yymm?d",
    "my": "mmyy|mmjj|mmaa",
    "ym": "yymm",
}
