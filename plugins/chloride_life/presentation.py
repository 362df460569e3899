"""Charts, tables and inputs of chloride-life."""

from collections.abc import Iterator, Sequence

import numpy as np

from plugins import parameter_input, tabulate
from plugins.result import Curve, Input, Marker, Series, Table
from plugins.shared.chloride.equations import to_1e12_m2_s
from plugins.shared.chloride.fit_through_works import FitThroughWorks
from plugins.shared.chloride.members import FittedCore, MemberProfiles
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.chloride.profile import REASONS
from plugins.shared.wording import chart_points, rounded

CONTENT_UNIT = "% of cement"
MAX_CHARTED_MEMBERS = 4
MAX_CHARTED_CORES = 3


def profile_charts(members: Sequence[MemberProfiles], parameters: ChlorideLifeParameters) -> Iterator[Curve]:
    """One chart for each of the first few members, which should be the worst."""
    for position, member in enumerate(members[:MAX_CHARTED_MEMBERS], start=1):
        markers = [Marker(axis="y", value=parameters.critical_content_pct_cement, label="Critical content")]
        cover_mm = member.cover_when_cored_mm or 0.0
        if member.cover:
            markers.append(Marker(axis="x", value=rounded(cover_mm), label="Cover"))
        cores = sorted(member.cores, key=lambda core: -_content_near_bars(core))
        note = "Each curve starts at the first reading that its fit uses."
        if len(cores) > MAX_CHARTED_CORES:
            note += f" These {MAX_CHARTED_CORES} of {len(cores)} cores have the most chloride at the bars."
        yield Curve(
            key=f"profiles-{position}",
            title=f"Chloride profiles: {member.subject}",
            x_label="Depth",
            x_unit="mm",
            y_label="Chloride content",
            y_unit=CONTENT_UNIT,
            series=tuple(series for core in cores[:MAX_CHARTED_CORES] for series in _series(core, cover_mm)),
            markers=tuple(markers),
            note=note,
        )


def _content_near_bars(core: FittedCore) -> float:
    return float(core.profile.content[-1]) if core.content_at_bars is None else core.content_at_bars


def _series(core: FittedCore, cover_mm: float) -> Iterator[Series]:
    depth = core.profile.depth_mm
    label = f"Core {core.label}" if core.fit else f"Core {core.label} (not fitted)"
    yield Series(label=label, kind="points", x=chart_points(depth), y=chart_points(core.profile.content))
    if core.fit:
        first, last = depth[core.fit.first_used], depth[-1]
        if not isinstance(core.fit, FitThroughWorks):
            last = max(last, 1.1 * cover_mm)
        along = first + (last - first) * np.linspace(0, 1, 20) ** 1.5
        yield Series(label=f"{label}, fit", x=chart_points(along), y=chart_points(core.fit.content(along).round(4)))


def fit_table(members: Sequence[MemberProfiles]) -> Table:
    rows = (_fit_row(member.subject, core, member.age) for member in members for core in member.cores)
    note = "D is the apparent coefficient, averaged over the years until the member's profiles were taken."
    return tabulate("fits", "Fitted profiles", rows, note)


def _fit_row(subject: str, core: FittedCore, age: int) -> dict[object, object]:
    fit, count, at_bars = core.fit, core.profile.content.size, core.content_at_bars
    refusal = f"Refused: {REASONS[core.refusal or 'undetermined']}"
    return {
        "Member": subject,
        "Core": core.label,
        ("Measured at the bars", CONTENT_UNIT): None if at_bars is None else round(at_bars, 2),
        ("D", "mm²/yr"): fit and rounded(fit.diffusion_mm2_yr(age), 3),
        ("90% interval of D", "mm²/yr"): fit and " to ".join(f"{rounded(d, 3):g}" for d in fit.diffusion_interval(age)),
        ("D", "10⁻¹² m²/s"): fit and rounded(to_1e12_m2_s(fit.diffusion_mm2_yr(age)), 3),
        ("Surface content", CONTENT_UNIT): fit and round(fit.surface, 2),
        ("Initial content", CONTENT_UNIT): fit and round(fit.initial, 2),
        "R²": fit and round(fit.r_squared, 3),
        "Fit": f"{count - fit.first_used} of {count} readings" if fit else refusal,
    }


def inputs(members: Sequence[MemberProfiles], parameters: ChlorideLifeParameters) -> Iterator[Input]:
    yield parameter_input(parameters, "target_beta")
    critical = parameter_input(parameters, "critical_content_pct_cement", "beta-distributed from 0.2 to 2")
    yield critical.model_copy(update={"sd": parameters.critical_content_sd_pct_cement})
    for name in ("surface_zone_mm", "convection_depth_mm", "diffusion_cov", "surface_content_cov"):
        yield parameter_input(parameters, name)
    if parameters.initial_content_pct_cement is not None:
        yield parameter_input(parameters, "initial_content_pct_cement")
    if any("pct_concrete" in member.units for member in members):
        yield parameter_input(parameters, "concrete_density_kg_m3")
    for member in members:
        yield from _member_inputs(member, parameters)


def _member_inputs(member: MemberProfiles, parameters: ChlorideLifeParameters) -> Iterator[Input]:
    subject = member.subject
    yield Input(name="Age at the inspection", value=member.age, unit="years", origin="design", subject=subject)
    if member.cover:
        yield member.cover.as_shrunk_input(subject)
    if member.units != {"pct_cement"}:
        yield Input(
            name="Cement content",
            value=member.cement_kg_m3,
            unit="kg/m³",
            origin=member.cement_origin,
            subject=subject,
        )
    mean, sd = parameters.ageing(member.cement_type)
    entered = parameters.ageing_exponent is not None
    yield Input(
        name="Ageing exponent",
        value=mean,
        sd=sd,
        origin="entered" if entered else "assumed",
        subject=subject,
        note="" if entered else f"usual for {member.cement_type} cement ({member.cement_type_origin})",
    )
