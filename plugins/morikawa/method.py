"""Remaining life of girders from their carbonation rate, updated by load tests."""

import math
from collections.abc import Iterator, Sequence

from pydantic import JsonValue

from plugins import Snapshot, Uses, from_findings, old_data_warnings, rate_life
from plugins.contract import Applicability, Method, MethodError, naming_engine_errors
from plugins.morikawa import presentation, wording
from plugins.morikawa.concerns import weighed_concerns
from plugins.morikawa.equations import modulus_gpa, strength_mpa
from plugins.morikawa.girders import MODES, survey
from plugins.morikawa.outlook import Outlook, band, outlook, worse_beta
from plugins.morikawa.parameters import MorikawaParameters
from plugins.morikawa.repairs import heeding_works, original_concrete
from plugins.result import Action, Finding, Result, need
from plugins.shared import lasting, works
from reliability.normal import pf_from_beta

ENVELOPE = {"subject": "All girders and modes", "member": None, "mode": None}


class Morikawa(Method):
    slug = "morikawa"
    version = "2"
    title = "Girder safety and remaining life"
    citation = (
        "Morikawa, Miyamoto and Takeuchi, Structural safety evaluation and remaining life prediction of "
        "concrete bridges based on statistical analysis"
    )
    description = (
        "Estimates each girder's safety in flexure and shear from its age and carbonation rate, says when a "
        "load test is due, and learns from load tests."
    )
    Parameters = MorikawaParameters
    uses = Uses(
        bridge=("year_built", "structure_type"),
        members=("kind", "retired_on"),
        cores=("carbonation_depth_mm",),
        indices=("beta", "beta_low", "beta_high", "source"),
        modes=("flexure", "shear"),
        works=(*works.CARBONATION_FIGURES, "resistance_gain_pct"),
        effects=("coating", "renewal", "strengthening", "replacement"),
    )
    uses_year = True
    uses_history = True

    def could_run_unasked(self, whole: Snapshot, parameters: MorikawaParameters) -> bool:
        return whole.bridge.structure_type == "rc t-girder"

    def check(self, snapshot: Snapshot, parameters: MorikawaParameters) -> Applicability:
        year_built = snapshot.bridge.year_built
        missing = ["the year built"] if year_built is None else []
        if not survey(original_concrete(snapshot), year_built or 0).girders:
            missing.append("a carbonation depth on a girder, measured at least a year after it was built")
        on_request = "" if snapshot.bridge.structure_type == "rc t-girder" else wording.OTHER_STRUCTURE
        return lasting.unless_nothing_new(snapshot, self.uses, Applicability(tuple(missing), on_request))

    @naming_engine_errors()
    def run(self, snapshot: Snapshot, parameters: MorikawaParameters) -> Result:
        year_built = snapshot.bridge.year_built
        if year_built is None or not (found := survey(original_concrete(snapshot), year_built)).girders:
            raise MethodError(self.check(snapshot, parameters).reason)
        age = snapshot.year - year_built
        last_age = age + max(parameters.horizon_years, parameters.planning_horizon_years)
        each = [outlook(girder, mode, last_age, parameters) for girder in found.girders for mode in MODES]
        ranked = sorted(
            ((_finding(one, one, age, year_built, parameters), one) for one in each),
            key=lambda pair: need(pair[0]),
        )
        findings, outlooks = zip(*ranked, strict=True)
        first = min(outlooks, key=lambda one: math.inf if one.limit_age is None else one.limit_age)
        if first is not outlooks[0] and findings[0].rating != "urgent":
            # Shear starts above flexure and falls faster. The headline must overstate neither β nor life.
            envelope = _finding(first, outlooks[0], age, year_built, parameters)
            findings = (envelope.model_copy(update=ENVELOPE), *findings)
            outlooks = (first, *(one for one in outlooks if one is not first))
        tables = [
            presentation.life_table(outlooks, age, year_built),
            presentation.concrete_table(found.girders, parameters),
        ]
        if any(one.updates for one in outlooks):
            tables.append(presentation.load_test_table(outlooks))
        result = Result(
            **from_findings(findings),
            **weighed_concerns(snapshot, year_built, found, each, parameters),
            cumulative=True,
            warnings=(
                *wording.load_test_warnings(outlooks, parameters),
                *wording.floor_warnings(worse_beta(outlooks[0].current, age)),
                *wording.range_warnings(snapshot, found, parameters),
                *wording.data_warnings(found),
                *old_data_warnings(snapshot, min(girder.cores.year for girder in found.girders)),
            ),
            inputs=tuple(presentation.inputs(found.girders, outlooks, parameters)),
            curves=tuple(presentation.curves(outlooks, age, parameters)),
            tables=tuple(tables),
            actions=tuple(_first_load_test(outlooks, year_built, parameters)),
            details=findings[0].details,
        )
        return works.with_work_markers(heeding_works(result, snapshot), snapshot)


def _finding(one: Outlook, weakest: Outlook, age: int, year_built: int, parameters: MorikawaParameters) -> Finding:
    """The life of `one` and the β of `weakest`, which differ only for the bridge as a whole."""
    beta, rating = worse_beta(weakest.current, age), rate_life(age, one.limit_age, parameters)
    year = year_built + age
    return Finding(
        subject=one.subject,
        member=one.girder.code,
        mode=one.mode,
        beta=beta,
        pf=pf_from_beta(beta),
        limit_state="safety",
        target_beta=parameters.limit_beta,
        limit_age=one.limit_age,
        limit_note=f"Not reached by {year + parameters.horizon_years}." if one.limit_age is None else "",
        rating=rating,
        verdict=wording.verdict(one, weakest, rating, year, year_built, parameters),
        details=_details(one, age) | {"beta_band": list(band(weakest.current, age))},
    )


def _details(one: Outlook, age: int) -> dict[str, JsonValue]:
    steady, rate = one.current[0], one.girder.cores.rate
    decay = steady.prediction.decay * steady.ratio.mean
    return {
        "rate_cm_sqrt_yr": rate,
        "strength_mpa": strength_mpa(rate),
        "modulus_gpa": modulus_gpa(rate),
        "A": math.exp(steady.prediction.log_start + steady.shift),
        "B": decay,
        "B_sd": decay * steady.ratio.cov,
        "prior_B": steady.prediction.decay,
        "beta_of_mean_safety": steady.beta_of_mean_safety(age),
        "limit_age_steady": one.limit_ages[0],
        "limit_age_deteriorating": one.limit_ages[1],
        "test_age_steady": one.test_ages[0],
        "test_age_deteriorating": one.test_ages[1],
        "remaining_life_years": None if one.limit_age is None else max(one.limit_age - age, 0.0),
        "load_tests": len(one.updates),
    }


def _first_load_test(outlooks: Sequence[Outlook], year_built: int, parameters: MorikawaParameters) -> Iterator[Action]:
    due = [(age, one) for one in outlooks if (age := one.load_test_due_age) is not None]
    if due:
        age, one = min(due, key=lambda pair: pair[0])
        yield Action(
            kind="load test",
            due_year=year_built + age,
            message=f"Load-test {one.girder.code or 'the girders'} in {one.mode}: from {year_built + age} "
            "the chance of being below the safety limit is "
            f"{parameters.load_test_probability * 100:g}% or more.",
        )
