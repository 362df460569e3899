"""What tells one code page from another."""

# The letters beyond ASCII of each language that is written in the code page.
LETTERS = {
    "cp1252": {
        "de": "äöüß",
        "fr": "àâæçéèêëîïôœùûüÿ",
        "es": "áéíñóúüºª",
        "ca": "àçéèíïóòúü",
        "pt": "áàâãçéêíóôõúºª",
        "it": "àèéìòù",
        "nl": "áéèëíïóöúü",
        "da": "æøåé",
        "sv": "åäöé",
        "is": "áðéíóúýþæö",
    },
    "cp1250": {
        "cs": "áčďéěíňóřšťúůýž",
        "sk": "áäčďéíĺľňóôŕšťúýž",
        "pl": "ąćęłńóśźż",
        "hu": "áéíóöőúüű",
        "hr": "čćđšž",
        "ro": "ăâîşţ",
    },
}

BRIDGE_WORDS = "[橋桥교梁樑桁墩柱]|мост|ﾊｼ|ﾊﾞｼ|ｷｮｳ"
