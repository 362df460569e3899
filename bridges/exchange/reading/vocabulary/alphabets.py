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

# Half of all Chinese characters in GBK are valid Korean too, but mostly as syllables that are seldom written.
COMMON_HANGUL = (
    "가각간갈감강개거건검게결경계고곡공과관광괴교구국군굴권균귀근금기길김나낙난남내년노녹농능니다단달담당대더덕데도독동두"
    "둔드등라락란람랑래량러레려력련령로록료룡류륜률르름리림마막만망매면명모목무문물미민바박반발방배백번벽변별보복본봉부북"
    "분브비사산삼상새생서석선설섬성세소속손송쇄수순술슬습승시식신실심아안암압야약양어업없에여역연열염영예오옥온완왕외요용"
    "우운울원월위유육율은을음읍의이인일임입자작잠장재저적전점접정제조종좌주죽준중증지진질차착창채책처천철첨청체초촌최추축"
    "춘출충측치침칠콘크탄탑태터토통트파판팔팽평포표풍프피필하학한함합항해행향현형호홍화확환황회횡효후흥"
)

# Frequent in the names of places and of works. Most of GBK is valid Big5 too.
COMMON_SIMPLIFIED = (
    "东南西北中上下大小新老长高前后江河湖海溪沟水山岭石沙金龙风云青白黄红安平阳家村庄镇城州京口门港湾路线道架立交号"
    "建设修补维护加固更换防腐涂层表面裂缝混凝土钢筋板栏电化学工程公司"
)
