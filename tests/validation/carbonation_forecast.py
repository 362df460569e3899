"""carbonation-forecast against later readings, known truths, and cores it has not seen."""

import math

import numpy as np
from scipy import stats
from scipy.special import ndtr, stdtrit

from plugins.carbonation_forecast import CarbonationForecast, CarbonationForecastParameters
from plugins.carbonation_forecast.forecast import make_forecast
from plugins.shared import carbonation
from testbed import samples
from testbed.forecasts import carbonated

TITLE = "carbonation-forecast"

PILE = "Chung-shan bridge pile"
TAIPEI = (
    "Huey-tong bridge",
    "Beei-men viaduct",
    "Way-shuang rivulet bridge",
    "Her-pyng west road viaduct",
    "Jzyh-chyang bridge",
    "Ay-gwo west road viaduct",
    "Hwan-nan viaduct",
    "Daw-nan bridge",
    "Shi-yuan bridge",
    "Chung-san bridge",
    "Chorng-ching viaduct",
    "Wann-fwu bridge",
)
DEFAULTS = CarbonationForecastParameters()
ONE_MEMBER = "The same spots of one member at four inspections"
TRUTH_DRAWS = 8000
LEVELS = (np.arange(10) + 0.5) / 10


def hindcast():
    """From the pile's first 20 years: the mean depth at 60, forecast and measured, and the band's share."""
    history = samples.snapshots(PILE)
    details = samples.assess(CarbonationForecast(), next(one for one in history if one.age == 20)).details
    later = {one.age: np.array(one.inspection.readings("carbonation_depth_mm")) for one in history[4:]}
    rates = np.concatenate([depths / math.sqrt(age) for age, depths in later.items()])
    low, high = details["reading_band_mm_sqrt_yr"]
    return details["rate_mm_sqrt_yr"] * math.sqrt(60), later[60].mean(), np.mean((low <= rates) & (rates <= high))


def _lognormal(rng, cov, size):
    variance = math.log1p(cov**2)
    return rng.lognormal(-variance / 2, math.sqrt(variance), size)


def _normal(rng, cov, size):
    return np.maximum(rng.normal(1, cov, size), 0)


def _gamma(rng, cov, size):
    return rng.gamma(1 / cov**2, cov**2, size)


# Rates over members: the distribution, the range of its coefficient of variation, the number of kinds, that
# of inspections, and the coefficient of variation of a reading on its member. None is the method's own model.
GENERATORS = {
    "Normal rates": (_normal, (0.1, 0.4), 1, 1, 0),
    "Lognormal rates": (_lognormal, (0.1, 0.6), 1, 1, 0),
    "Gamma rates, three kinds that differ": (_gamma, (0.1, 0.6), 3, 1, 0),
    "Normal rates, about one in six 0": (_normal, (0.8, 1.2), 1, 1, 0),
    "The same members at four inspections": (_lognormal, (0.1, 0.5), 1, 4, 0.1),
    ONE_MEMBER: (_lognormal, (0.1, 0.5), 1, 4, 0.1),
    "Four inspections, members alike": (_lognormal, (0.01, 0.02), 1, 4, 0.3),
}


def synthetic_bridge(rng, generator):
    """A bridge with 4 to 30 cores an inspection, its true mean rate, and many true rates of its girders."""
    draw, cov_range, kind_count, visits, reading_cov = GENERATORS[generator]
    count, age, cov = int(rng.integers(4, 31)), int(rng.integers(12, 61)), rng.uniform(*cov_range)
    kind_rates = math.exp(rng.uniform(0, math.log(8))) * _lognormal(rng, 0.4 * (kind_count > 1), kind_count)
    means = kind_rates[np.arange(count) % kind_count]
    rates = means * draw(rng, cov, count)
    depths = {
        at: (rates * _lognormal(rng, reading_cov, count) * math.sqrt(at)).round(1)
        for at in (age * (visit + 1) // visits for visit in range(visits))
    }
    factors = draw(rng, cov, TRUTH_DRAWS) * _lognormal(rng, reading_cov, TRUTH_DRAWS)
    snapshot = carbonated(depths, kinds=("girder", "pier", "deck")[:kind_count], one_member=generator == ONE_MEMBER)
    return snapshot, means.mean() * factors.mean(), kind_rates[0] * factors


def _t_interval_holds(snapshot, true_rate):
    """Student's interval over all readings, as if each were independent."""
    rates = np.concatenate(
        [
            np.array(one.readings("carbonation_depth_mm")) / math.sqrt(snapshot.age_in(one.year))
            for one in snapshot.inspections
        ]
    )
    return abs(rates.mean() - true_rate) <= stdtrit(rates.size - 1, 0.95) * rates.std(ddof=1) / math.sqrt(rates.size)


def coverage(generator, bridges, seed=1):
    """The shares of the section's table, in its order. Limit age and new reading are those of the girders."""
    rng = np.random.default_rng(seed)
    covers = 40 * _lognormal(rng, 5 / 40, TRUTH_DRAWS)
    held = []
    for _ in range(bridges):
        snapshot, true_rate, rates = synthetic_bridge(rng, generator)
        forecast = make_forecast(snapshot, DEFAULTS)
        girders = next(one for one in forecast.rated if one.group.kind == "girder")
        true_age = np.quantile(rates / covers, ndtr(0.5)) ** -2
        rate = forecast.prediction.rate()
        low, high = forecast.prediction.reading_rates((0.05, 0.95), girders.model.kind)
        in_band = np.mean((low <= rates) & (rates <= high))
        held.append(
            (
                rate.low <= true_rate <= rate.high,
                girders.limit.low <= true_age <= girders.limit.high,
                true_age < girders.limit.low,
                in_band,
                _t_interval_holds(snapshot, true_rate),
            )
        )
    return np.mean(held, axis=0)


def leave_one_out(name):
    """For each core, its depth and each rival's quantiles of it (5%, 95%, then LEVELS) from the other cores."""
    whole = samples.snapshot(name)
    cores, root_age = whole.inspection.cores, math.sqrt(whole.age)
    levels = np.array([0.05, 0.95, *LEVELS])
    quantiles = {"forecast": [], "normal": [], "paper": []}
    for core in cores:
        others = tuple(other for other in cores if other is not core)
        rest = whole.model_copy(update={"inspection": whole.inspection.model_copy(update={"cores": others})})
        forecast = make_forecast(rest, DEFAULTS)
        kinds = [group.kind for group in forecast.groups]
        kind = whole.members_by_code()[core.member].kind
        # A kind that has no other core is forecast by the whole bridge.
        rates = forecast.prediction.reading_rates(levels, kinds.index(kind) if kind in kinds else None)
        quantiles["forecast"].append(rates * root_age)
        depths = rest.inspection.readings("carbonation_depth_mm")
        quantiles["normal"].append(stats.norm.ppf(levels, np.mean(depths), np.std(depths, ddof=1)))
        if core.strength_mpa:
            cube = carbonation.cube_strength(core.strength_mpa)
            depth = carbonation.model_rate(cube, 21, 0.7, k_co2=2, k_casting=1.2) * root_age
            quantiles["paper"].append(depth * stats.norm.ppf(levels, 1, 0.35))
    depths = np.array([core.carbonation_depth_mm for core in cores])
    return {rival: _scores(depths, np.maximum(rows, 0)) for rival, rows in quantiles.items() if rows}


def _scores(depths, quantiles):
    """For each core: whether it is in the 90% band, whether above it, and the CRPS from ten quantiles."""
    miss = depths[:, None] - quantiles[:, 2:]
    crps = 2 * np.maximum(LEVELS * miss, (LEVELS - 1) * miss).mean(axis=1)
    above = depths > quantiles[:, 1]
    return np.column_stack([(depths >= quantiles[:, 0]) & ~above, above, crps])


def _leave_one_out_table():
    def row(label, scores):
        cells = [
            f"{scores[rival][:, 2].mean():.1f} | {scores[rival][:, 0].mean():.0%}" if rival in scores else "– | –"
            for rival in ("forecast", "normal", "paper")
        ]
        return f"| {label} | {len(scores['forecast'])} | {' | '.join(cells)} |"

    by_bridge = {name: leave_one_out(name) for name in TAIPEI}
    pooled = {rival: np.vstack([one[rival] for one in by_bridge.values()]) for rival in ("forecast", "normal")}
    wins = sum(one["forecast"][:, 2].mean() < one["normal"][:, 2].mean() for one in by_bridge.values())
    rows = "\n".join([*(row(*pair) for pair in by_bridge.items()), row("**All**", pooled)])
    return f"""\
| Bridge | Cores | Forecast: error | in band | Normal fit: error | in band | Paper's model: error | in band |
|---|--:|--:|--:|--:|--:|--:|--:|
{rows}

The forecast has a smaller error than the normal fit on {wins} of the {len(TAIPEI)} bridges. \
{pooled["forecast"][:, 1].mean():.1%} of the cores are deeper than its band, and \
{pooled["normal"][:, 1].mean():.1%} deeper than the normal fit's; 5% would be exact."""


def section(bridges=1000):
    forecast, measured, share = hindcast()
    rows = "\n".join(
        f"| {name} | {' | '.join(f'{held:.1%}' for held in coverage(name, bridges))} |" for name in GENERATORS
    )
    return f"""\
**Hindcast.** From the Chung-shan pile's inspections up to 20 years, the mean depth at 60 years is forecast as \
{forecast:.1f} mm. The measured mean is {measured:.1f} mm ({forecast / measured - 1:+.1%}). \
The 90% band holds {share:.0%} of the 120 later readings. That share is sensitive to the prior for \
repeated core labels, because the paper prints each inspection's depths sorted, which pairs them by rank.

**Known truth.** Each row is {bridges} seeded bridges with 4 to 30 cores an inspection and typical rates of 1 \
to 8 mm/√yr. None is drawn from the method's own model. The table gives how often each 90% interval holds the \
truth; chance alone moves a figure by about {math.sqrt(0.09 / bridges):.1%}. A band that starts at 0 holds every \
reading of 0, so with many of those it holds up to 95%. The last column is a plain interval over all readings, for \
comparison. A limit age before its interval is the unsafe miss; 5% would be exact.

| Bridges | Mean rate | Limit age | Limit before its interval | New reading | Mean rate by Student's t |
|---|--:|--:|--:|--:|--:|
{rows}

**Leave one core out.** Each core of the twelve Taipei bridges is predicted from the bridge's other cores. The \
error is the continuous ranked probability score in mm, which rewards being both close and sure; lower is \
better. The normal fit takes the other depths' mean and standard deviation. The paper's model is Eq. 5 of Liang, \
Huang and Fang at their site, with the core's own strength and an assumed scatter of 35%.

{_leave_one_out_table()}
"""
