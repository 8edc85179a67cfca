"""The declaration of `elefan`."""

from dataclasses import replace
from functools import partial

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Progress, Steps, StepTimer, paced
from crabwise.core.methods.life_history.elefan import figures, notes, prose, tables, wording
from crabwise.core.methods.life_history.elefan.fits import (
    Growth,
    fit_growth,
    read_record,
    resample_curve,
)
from crabwise.core.methods.life_history.elefan.settings import ElefanSettings
from crabwise.core.methods.life_history.elefan.sheets import LENGTHS
from crabwise.core.methods.life_history.sheets import example_of
from crabwise.core.methods.life_history.steps import steps_to
from crabwise.core.methods.shared import references

_INTERVALS = Offer("Work out intervals", {"intervals": True})
_REDRAW_SECONDS = 0.5


def _present(growth: Growth) -> Result:
    is_own = bool(growth.settings.curve)
    return Result(
        wording.answer(growth),
        tables.values(growth),
        tables.tables(growth),
        figures.figures(growth),
        list(notes.notes(growth)),
        wording.key_estimates(growth),
        offers=[] if is_own or growth.resampled else [_INTERVALS],
        unused_settings=["seasonal", "intervals", "replicates", "seed"] * is_own,
        procedure=partial(prose.describe_procedure, growth),
    )


def compute(inputs: Inputs[ElefanSettings]) -> Steps[Result]:
    settings = inputs.settings
    growth = yield from fit_growth(read_record(inputs.sheets[LENGTHS.name], settings), settings)
    result = _present(growth)
    if result.verdict == "unsupported":
        return replace(result, offers=[])
    if not settings.is_long(0):
        return result
    random, timer, redraw = (
        np.random.default_rng(settings.seed),
        StepTimer(),
        StepTimer(_REDRAW_SECONDS),
    )
    for done in range(settings.replicates):
        fraction = 0.06 + 0.94 * done / settings.replicates
        curve = yield from paced(resample_curve(growth, random), fraction, timer)
        growth = replace(growth, resampled=(*growth.resampled, curve))
        if redraw.is_due():
            yield Progress(fraction, _present(growth))
    return _present(growth)


METHOD = Method(
    name="elefan",
    assumptions="Each mode is a year-class, one is born each year, and all grow alike. The samples "
    "show the sizes as they are in the sea. A crab's modes may be instars, and traps miss the "
    "young.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.PAULY_ELEFAN,),
    compute=compute,
    presumes_species=False,
    sheets=(LENGTHS,),
    settings_type=ElefanSettings,
    common_settings=("class_width", "window", "seasonal", "curve", "intervals", "replicates"),
    setting_figures={"curve": "curves", "class_width": "curves"},
    next_steps=steps_to("catch-curve", "per-recruit"),
    constant_fits=tables.CONSTANT_FITS,
    values=tables.VALUES,
    tables=(tables.CURVE, tables.WINDOWS, tables.AGES, tables.SAMPLES),
    figures=figures.TITLES,
    report_figures=("curves", "surface"),
    data_series=figures.DATA_SERIES,
    long=ElefanSettings.is_long,
    example=example_of(LENGTHS.name),
)
