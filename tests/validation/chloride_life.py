"""chloride-life against profiles of known D and surface content, and against plain sampling."""

import math

import numpy as np
from scipy import stats
from scipy.special import erfc

from plugins import Member
from plugins.chloride_life import ChlorideLifeParameters, onset_finding
from plugins.shared.chloride.fit import fit_profile
from plugins.shared.chloride.profile import Profile, ProfileRefusedError
from testbed.forecasts import SLICES_MM, bridge_of, profiled, slice_contents

TITLE = "chloride-life"

NOISE = {
    "None": (0, 0),
    "5% of each reading": (0.05, 0),
    "15% of each reading": (0.15, 0),
    "2% of the surface content": (0, 0.02),
}
# Cement type, D in mm²/yr and surface content in % of cement at 20 years, cover in mm, and the age assessed.
ONSET_CASES = (
    ("portland", 15, 2.5, 50, 20),
    ("portland", 15, 2.5, 50, 70),
    ("portland", 8, 2.0, 60, 40),
    ("fly ash", 15, 3.5, 45, 100),
    ("slag", 30, 1.0, 35, 50),
)
AGEING = {"portland": (0.30, 0.12), "fly ash": (0.60, 0.15), "slag": (0.45, 0.20)}


def recovery(noise, profiles, seed=1):
    """The share fitted; for those, the ratios of D and of C_s to the truth, and whether D's interval holds it."""
    rng, (relative, absolute) = np.random.default_rng(seed), NOISE[noise]
    top, bottom = np.array(SLICES_MM, dtype=float).T
    rows = []
    for _ in range(profiles):
        diffusion, age, surface = math.exp(rng.uniform(1, 3.5)), rng.uniform(10, 40), rng.uniform(1, 5)
        true = slice_contents(diffusion, surface, age, initial=rng.uniform(0, 0.1))
        content = np.maximum(rng.normal(true, relative * true + absolute * surface), 0)
        try:
            fit = fit_profile(Profile(top, bottom, content), 2.5)
        except ProfileRefusedError:
            continue
        low, high = fit.diffusion_interval(age)
        rows.append((fit.diffusion_mm2_yr(age) / diffusion, fit.surface / surface, low <= diffusion <= high))
    return len(rows) / profiles, *np.array(rows).T


def _beta(rng, mean, sd, low, high, size):
    total = (mean - low) * (high - mean) / sd**2 - 1
    share = (mean - low) / (high - low)
    return low + (high - low) * rng.beta(total * share, total * (1 - share), size)


def onset_betas(cement, diffusion, surface, cover, age, draws=200_000):
    """β of a member with one exact profile: the product's, and that of drawing every variable."""
    contents = slice_contents(diffusion, surface, 20, initial=0.05)
    pier = Member(code="Pier", cement_type=cement, design_cover_mm=cover, design_cover_sd_mm=8)
    snapshot = bridge_of({20: [profiled(contents)]}, [pier], later=age - 20)
    product = onset_finding(snapshot, "Pier", ChlorideLifeParameters()).beta

    rng, spatial = np.random.default_rng(1), 2 * math.log1p(0.3**2)
    fit = fit_profile(Profile(*np.array(SLICES_MM, dtype=float).T, contents), 2.5)
    covariance = fit.covariance + np.diag([spatial / 4, spatial])
    length_factor, excess_factor = np.exp(rng.multivariate_normal([0, 0], covariance, draws).T)
    apparent = diffusion * length_factor**2 * (20 / age) ** _beta(rng, *AGEING[cement], 0, 1, draws)
    variance = math.log1p((8 / cover) ** 2)
    covers = rng.lognormal(math.log(cover) - variance / 2, math.sqrt(variance), draws)
    content = 0.05 + (surface - 0.05) * excess_factor * erfc(covers / (2 * np.sqrt(apparent * age)))
    return product, -stats.norm.ppf(np.mean(content > _beta(rng, 0.6, 0.15, 0.2, 2, draws)))


def _recovery_row(noise):
    fitted, diffusion, surface, held = recovery(noise, 1000)
    spreads = [
        "{:.3f} ({:.3f} to {:.3f})".format(*np.quantile(ratios, [0.5, 0.05, 0.95])) for ratios in (diffusion, surface)
    ]
    return f"| {noise} | {fitted:.1%} | {' | '.join(spreads)} | {held.mean():.0%} |"


def section():
    fits = "\n".join(map(_recovery_row, NOISE))
    onsets = "\n".join(
        "| {} | {} | {} | {} | {} | {:.3f} | {:.3f} |".format(*case, *onset_betas(*case, draws=1_000_000))
        for case in ONSET_CASES
    )
    return f"""\
**Known profiles.** Each row is 1,000 seeded profiles of eight slices, with D from 3 to 33 mm²/yr and ages from \
10 to 40 years. Ratios to the truth are medians, with the 5th and 95th percentiles. The interval allows for an \
assumed 5% scatter, so it is too wide for cleaner readings. With heavy noise D comes out a little low, as an \
outer reading that is very low by chance is taken for the surface zone.

| Noise | Fitted | D / truth | Surface content / truth | 90% interval holds D |
|---|--:|--:|--:|--:|
{fits}

**Onset.** β of a member with one profile taken at 20 years, beside a million plain draws of every variable.

| Cement | D, mm²/yr | Surface, % of cement | Cover, mm | Age | β | Sampled β |
|---|--:|--:|--:|--:|--:|--:|
{onsets}
"""
