"""The declaration of `cjs`."""

from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures import shedding
from crabwise.core.methods.recapture.captures.exports import EXPORTS
from crabwise.core.methods.recapture.captures.figures import DATA_SERIES
from crabwise.core.methods.recapture.captures.notes import too_few_recaptures
from crabwise.core.methods.recapture.captures.tables import HISTORIES, METHOD_B
from crabwise.core.methods.recapture.cjs import notes, prose, wording
from crabwise.core.methods.recapture.cjs.inputs import list_candidates
from crabwise.core.methods.recapture.cjs.settings import WORDS, CjsSettings
from crabwise.core.methods.recapture.models import goodness, results
from crabwise.core.methods.recapture.models.fitted import fit_study
from crabwise.core.methods.recapture.models.model_tables import models_spec, models_table
from crabwise.core.methods.recapture.models.rate_tables import MEANS, OVER_INTERVALS, means_table
from crabwise.core.methods.recapture.models.sheets import SHEETS
from crabwise.core.methods.recapture.models.study import build_study, read_captures
from crabwise.core.methods.recapture.models.wording import rate_estimates
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.cjs.goodness import goodness_of_fit
from crabwise.core.recapture.families.live_recaptures import LiveRecaptures

_MODELS = models_spec(WORDS)
_KEPT = ("groups", "intervals", "time_unit")


def compute(inputs: Inputs[CjsSettings]) -> Steps[Result]:
    data, settings = inputs.sheets["captures"], inputs.settings
    study = build_study(inputs.sheets, *read_captures(data, settings.time))
    if not study.captures.m_array.any():
        return results.data_only(study, too_few_recaptures(study.captures, data))
    candidates = list_candidates(study, settings)
    family = LiveRecaptures(study.encounters())
    fitted = yield from fit_study(family, study, WORDS, candidates, settings.fit)
    fit = goodness_of_fit(study.captures)
    result = Result(
        wording.answer(fitted),
        goodness.fit_values(fit.components),
        [models_table(fitted, _MODELS), means_table(fitted, OVER_INTERVALS)],
        notes=list(notes.notes(fitted, settings, fit)),
        estimates=rate_estimates(fitted, "survival", "capture"),
        main_table="means",
        report_figures=["rates"],
        procedure=partial(prose.describe_procedure, fitted),
    )
    result = shedding.with_shedding(
        result, study.captures, fitted.means["survival"], settings.shedding
    )
    tests = goodness.fit_table(fit.components, goodness.OF_GENERAL_MODEL)
    targets = {"survival": fitted.field("survival")}
    return (yield from results.complete(result, fitted, ("survival", "capture"), targets, [tests]))


METHOD = Method(
    name="cjs",
    assumptions="Marked animals of a group survive alike and are equally easy to catch; tags are "
    "kept; occasions are brief; leaving for good counts as death.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.LEBRETON, references.CHOQUET),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=SHEETS,
    settings_type=CjsSettings,
    common_settings=(
        *("phi", "survival_effects", "p", "capture_effects", "groups"),
        *("occasions", "trip_gap_days", "breaks", "intervals", "time_unit"),
    ),
    setting_figures={"groups": "rates"},
    next_steps=(
        NextStep(
            "Estimate numbers too (Jolly–Seber)", "jolly-seber", keeps=("intervals", "time_unit")
        ),
        NextStep("How many used the site? (POPAN)", "popan", keeps=_KEPT),
        NextStep(
            "Did they die or move? (multistate)",
            "multistate",
            keeps=_KEPT,
            columns={"captures": "site"},
        ),
        NextStep("Compare catch rates", "catch-rate"),
    ),
    values=(results.BEST_MODEL, *goodness.VALUES, *shedding.VALUES),
    tables=(_MODELS, MEANS, *results.TABLES, goodness.FIT, METHOD_B, HISTORIES),
    figures={"rates": "Survival and capture", **results.CAPTURE_FIGURES},
    report_figures=("rates",),
    data_series=DATA_SERIES,
    exports=EXPORTS,
    long=CjsSettings.is_long,
    example=Example(
        "Simulated data",
        {"captures": "simulated-log.csv"},
        {"occasions": "trip", "groups": ("Sex",)},
    ),
)
