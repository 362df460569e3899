"""A prospect projected under a work agrees with the method run on that work."""

import datetime
import math
import random

import numpy as np
import pytest
from scipy.special import ndtr

from plugins import Bridge, ChlorideReading, Core, Inspection, Member, OnsetProspect, Result, Snapshot, Work
from plugins.registry import installed

NOW = 2026
FIGURES = {
    "coating": {"equivalent_cover_mm": 125, "inflow_stopped_pct": 80},
    "sealer": {"inflow_stopped_pct": 80},
    "renewal": {"renewed_depth_mm": 60},
    "extraction": {"extracted_pct": 60},
    "realkalisation": {},
    "replacement": {},
}
ACTING = {
    "carbonation-forecast": ("coating", "renewal", "realkalisation", "replacement"),
    "chloride-life": ("sealer", "renewal", "extraction", "replacement"),
}


def cored(seed):
    chance = random.Random(seed)
    age, cover = chance.randint(15, 55), chance.uniform(35, 55)
    depth, length, surface = chance.uniform(0.5, 0.9) * cover, chance.uniform(0.25, 0.5) * cover, chance.uniform(1.5, 3)

    def core(number):
        spread = length * chance.lognormvariate(0, 0.1)
        profile = [
            ChlorideReading(depth_mm=x, content=0.03 + surface * math.erfc(x / 2 / spread), unit="pct_cement")
            for x in (12, 20, 30, 45, 60)
        ]
        return Core(
            label=str(number),
            member="Deck",
            cover_mm=cover * chance.lognormvariate(0, 0.08),
            carbonation_depth_mm=depth * chance.lognormvariate(0, 0.2),
            chloride_profile=profile,
        )

    inspection = Inspection(date=datetime.date(NOW, 1, 1), cores=[core(number) for number in range(4)])
    return Snapshot(
        bridge=Bridge(year_built=NOW - age), members=[Member(code="Deck", kind="deck")], inspection=inspection, year=NOW
    )


def differences(slug, effect, seed):
    """Projected less run, in the chance of onset, at the ages of the method's own chart for 50 years from the work."""
    method, year = installed().get(slug), NOW + 1 + seed % 8
    snapshot = method.narrow(cored(seed))
    work = Work(date=datetime.date(year, 6, 1), effect=effect, **FIGURES[effect])
    (prospect,) = method.run(snapshot, method.Parameters()).prospects
    treated = method.run(snapshot.model_copy(update={"works": (work,)}), method.Parameters())
    line = next(one for one in treated.curves if one.key == "beta").series[0]
    years = snapshot.bridge.year_built + np.array(line.x)
    shown = (years > year + 0.5) & (years <= year + 50)
    assert shown.sum() >= 5
    projected = method.project(prospect, work, np.array([[float(year)]]), years[None, shown])
    return projected[0] - ndtr(-np.array(line.y)[shown])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("slug", "effect"), [(slug, effect) for slug in ACTING for effect in ACTING[slug]])
def test_a_projection_agrees_with_the_method(slug, effect, seed):
    assert np.abs(differences(slug, effect, seed)).max() < 0.05


@pytest.mark.parametrize(("slug", "effect"), [("carbonation-forecast", "sealer"), ("chloride-life", "realkalisation")])
def test_a_work_against_another_cause_changes_nothing(slug, effect):
    method = installed().get(slug)
    result = method.run(method.narrow(cored(0)), method.Parameters())
    (prospect,) = Result.model_validate_json(result.model_dump_json()).prospects
    work = Work(date=datetime.date(NOW, 6, 1), effect=effect, **FIGURES[effect])
    projected = method.project(prospect, work, np.array([[float(NOW)]]), np.array([prospect.years]))
    assert projected[0] == pytest.approx(prospect.chances)
    assert prospect.chances[prospect.years.index(NOW)] == pytest.approx(result.pf, abs=1e-4)


@pytest.mark.parametrize(("years", "chances"), [((1, 2), (0.5,)), ((1, 2), (0.5, 1.5)), ((2, 1), (0, 0))])
def test_an_impossible_prospect_is_refused(years, chances):
    with pytest.raises(ValueError, match="prospect"):
        OnsetProspect(topic="chloride", years=years, chances=chances)
