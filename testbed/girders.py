"""Small T-girder bridges for the morikawa method, and the paper's updates run through it."""

import datetime
import math

from plugins import Bridge, Core, ExternalIndex, Inspection, Member, Snapshot
from plugins.morikawa import Morikawa
from testbed.samples import assess

BUILT = 1700
RATES = {"Span 1 girder C": 0.542, "Span 2 girder C": 0.961, "sound girder, rate 0.2": 0.2}


def girder_bridge(age=41, rate=0.542, structure_type="rc t-girder"):
    """One girder, G, cored three times at `age`, carbonating at `rate` cm/√yr."""
    depth = 10 * rate * math.sqrt(age)
    cores = [Core(label=str(number), member="G", carbonation_depth_mm=depth) for number in range(3)]
    return Snapshot(
        bridge=Bridge(year_built=BUILT, structure_type=structure_type),
        members=[Member(code="G", kind="girder")],
        inspection=Inspection(date=datetime.date(BUILT + age, 1, 1), cores=cores),
        year=BUILT + age,
    )


def load_tested(snapshot, age, low, high=None, member="G", mode="shear"):
    """The bridge after one more inspection, which holds only a load test."""
    values = {"beta": low} if high is None else {"beta_low": low, "beta_high": high}
    year = snapshot.bridge.year_built + age
    inspection = Inspection(date=datetime.date(year, 6, 1), indices=[ExternalIndex(member=member, mode=mode, **values)])
    return snapshot.model_copy(update={"earlier": snapshot.inspections, "inspection": inspection, "year": year})


def finding(result, subject="G, shear"):
    return next(one for one in result.findings if one.subject == subject)


def paper_curve(name):
    """The figures of one reference curve, such as "Span 1 girder C, shear", at Table 4's rate."""
    girder, mode = name.rsplit(", ", 1)
    found = finding(assess(Morikawa(), girder_bridge(rate=RATES[girder])), f"G, {mode}")
    ages = {"limit_age": found.details["limit_age_steady"], "test_age": found.details["test_age_steady"]}
    return found.details | ages | {"beta_at_41": found.beta}


def paper_update(case):
    """The figures for one of Table 6's cases, whose prior is entered as the regression."""
    start, decay, age = case["A"], case["prior_B"], case["test_age"]
    high, low = (math.sqrt(start * math.exp(-bound * (age - 30))) for bound in case["B_range"])
    prior = {"shear_a": start * math.exp(30 * decay), "shear_b": decay, "shear_fast_p": 0}
    found = finding(assess(Morikawa(), load_tested(girder_bridge(), age, low, high), **prior))
    return {
        "B_mean": found.details["B"],
        "B_sd": found.details["B_sd"],
        "beta": found.details["beta_of_mean_safety"],
        "remaining_life": found.details["remaining_life_years"],
    }
