"""The units a file may use. The first of each measure is the one that is stored."""

from dataclasses import dataclass
from functools import cache

from bridges.exchange.reading.words import squashed


@dataclass(frozen=True)
class Unit:
    suffix: str
    label: str
    factor: float = 1.0
    spellings: str = ""
    zero: float = 0.0
    stored_as: str = ""

    def to_stored(self, value: float) -> float:
        if self.factor == 1:
            return value
        # Rounded, so that 2.3 cm is the very number that 23 mm is.
        return float(f"{(value - self.zero) * self.factor:.13g}")


def _share_of(*materials: str) -> str:
    forms = ["% {}", "% of {}", "% by mass of {}", "% by weight of {}", "% by wt of {}", "% by {} mass"]
    forms += ["% by {} weight", "% of {} mass", "% of {} weight", "wt% {}", "wt% of {}", "% wt {}", "mass% {}"]
    forms += ["M.-% {}", "M.-% bez. auf {}", "M.-% bezogen auf {}", "M.-% v. {}"]
    return "|".join(form.format(material) for material in materials for form in forms)


_PSI = 0.006894757293168361
PPM = Unit("ppm", "ppm", 1e-4, "mg/kg|ug/g|ppm of concrete|ppm by mass of concrete", stored_as="pct_concrete")

UNITS: dict[str, tuple[Unit, ...]] = {
    "length": (
        Unit("mm", "mm", 1, "millimetres|millimeters|毫米|公釐"),
        Unit("cm", "cm", 10, "centimetres|centimeters|厘米|公分"),
        Unit("m", "m", 1000, "metres|meters"),
        Unit("in", "inches", 25.4, "inch"),
        Unit("ft", "feet", 304.8),
    ),
    "span": (Unit("m", "m", 1, "metres|meters|公尺|米"), Unit("ft", "feet", 0.3048)),
    "area": (
        Unit("m2", "m²", 1, "sq m|square metres|square meters|平方公尺|平方米"),
        Unit("ft2", "ft²", 0.3048**2, "sq ft|square feet|sf"),
    ),
    "distance": (Unit("km", "km", 1, "kilometres|kilometers|公里"), Unit("mi", "miles", 1.609344, "mile")),
    "stress": (
        Unit("mpa", "MPa", 1, "N/mm2|MN/m2"),
        Unit("kgf_cm2", "kgf/cm²", 0.0980665, "kg/cm2|ksc|kp/cm2"),
        Unit("psi", "psi", _PSI, "lb/in2|lbf/in2"),
        Unit("ksi", "ksi", 1000 * _PSI),
    ),
    "moment": (
        Unit("knm", "kN·m"),
        Unit("tfm", "tf·m", 9.80665, "t m"),
        Unit("kip_ft", "kip·ft", 1.3558179483314003, "ft kip|kips ft"),
    ),
    "current": (Unit("ua_cm2", "µA/cm²", 1, "microA/cm2"), Unit("ma_m2", "mA/m²", 0.1)),
    "density": (Unit("kg_m3", "kg/m³"), Unit("lb_yd3", "lb/yd³", 0.5932764212577829, "pcy")),
    "temperature": (Unit("c", "°C", 1, "deg C|celsius"), Unit("f", "°F", 5 / 9, "deg F|fahrenheit", zero=32)),
    "percent": (Unit("pct", "%", 1, "percent"),),
    "interval": (Unit("months", "months", 1, "month"), Unit("years", "years", 12, "year|yr")),
    "angle": (Unit("deg", "°", 1, "degrees|decimal degrees|WGS84|decimal|DMS|度|度分秒|十進|10進|世界測地系"),),
    # These are stored as given, each reading with its unit; but ppm as % of concrete.
    "chloride": (
        Unit("pct_cement", "% of cement", 1, _share_of("cement", "binder", "Zement")),
        Unit("pct_concrete", "% of concrete", 1, _share_of("concrete", "sample", "Beton")),
        Unit("kg_m3", "kg/m³"),
        Unit("lb_yd3", "lb/yd³", 1, "pcy"),
        PPM,
    ),
}


@cache
def _spellings(measure: str) -> dict[str, Unit]:
    return {
        squashed(spelling): unit
        for unit in UNITS.get(measure, ())
        for spelling in (unit.suffix, unit.label, *unit.spellings.split("|"))
        if squashed(spelling)
    }


def find_unit(measure: str, text: str) -> Unit | None:
    """The unit that `text` spells, as in "cm", "(cm)" or "in cm"."""
    key = squashed(text)
    return _spellings(measure).get(key) or _spellings(measure).get(key.removeprefix("in"))


def is_unit(text: str) -> bool:
    return any(find_unit(measure, text) for measure in UNITS)
