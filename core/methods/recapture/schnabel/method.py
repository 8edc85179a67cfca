"""The declaration of `schnabel`, and its result."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field, TableSpec
from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.visits import several_visits
from crabwise.core.methods.recapture.population import (
    ENOUGH_RECAPTURES,
    POPULATION_FIELDS,
    PopulationEstimate,
    in_words,
)
from crabwise.core.methods.recapture.schnabel import figures, sheet
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.occasions import OCCASION_SETTINGS
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.schnabel import marks_at_large, running_estimates

ESTIMATOR = Choice(
    name="estimator",
    label="Estimator",
    default="schnabel",
    options={"schnabel": "Schnabel", "chapman": "Chapman", "schumacher": "Schumacher–Eschmeyer"},
    help="Chapman's adds one to the recaptures, which lessens the bias when they are few. "
    "Schumacher–Eschmeyer fits a line, and takes its interval from the scatter between visits.",
    source="Schnabel 1938",
)
VISITS = TableSpec(
    "occasions",
    "Visits",
    (
        Field("occasion", "Visit", "exact"),
        Field("caught", "Caught", "exact"),
        Field("recaptured", "Recaptured", "exact"),
        Field("released", "Released", "exact"),
        Field(
            "at_large",
            "Marks at large",
            "exact",
            help="Marked animals in the population just before the visit.",
        ),
        Field("marked_share", "Marked share", "share"),
        *POPULATION_FIELDS,
    ),
    key=("occasion",),
)


def compute(inputs: Inputs[Any]) -> Result:
    data, estimator = inputs.sheets["occasions"], inputs.settings["estimator"]
    if data.layout != "counts":
        data = several_visits(data, inputs.settings)
    n, m, R = data["caught"], sheet.recaptured(data.columns), sheet.released(data.columns)
    M = marks_at_large(m, R)
    population, low, high = running_estimates(n, m, M, estimator)
    estimate = PopulationEstimate.of(population[-1], low[-1], high[-1])
    by_line = estimator == "schumacher" and m.any()
    how = f"{ESTIMATOR.options[estimator]} estimate, {'t' if by_line else 'exact Poisson'} interval"
    table = VISITS.from_columns(
        {
            "occasion": np.arange(1, len(n) + 1),
            "caught": n,
            "recaptured": m,
            "released": R,
            "at_large": M,
            "marked_share": safe_divide(m, n),
            "population": population,
            "low": low,
            "high": high,
        },
        note=f"Each row's population is from the visits up to that one; {how}.",
        row_ids=data.row_ids,
        extras=data.extras,
    )
    warnings = list(_warnings(estimate, n, m, M))
    if not sheet.says_what_was_released(data.columns):
        warnings.append(
            "No releases were given, so every animal caught was taken as marked and released."
        )
    basis = f"{how}, from {count_of(int(m.sum()), 'recapture')} in {count_of(len(n), 'visit')}."
    answer = f"There {'are' if estimate.population or estimate.low else 'is'} {in_words(estimate)}."
    return Result(
        f"{answer} {basis}" if estimate.population or estimate.low else "No estimate yet.",
        asdict(estimate),
        [table],
        {
            "marked-share": LazyFigure.of(figures.marked_share, table, estimate),
            "running-estimate": LazyFigure.of(figures.running_estimate, table, how),
        },
        warnings,
    )


def _warnings(estimate: PopulationEstimate, n: Floats, m: Floats, M: Floats) -> Iterator[str]:
    if not (n * M).any():
        yield "An estimate needs a catch on a visit after marked animals were released."
    elif estimate.population is None:
        yield (
            "With no recapture there is a lower limit, but no estimate and no upper limit. "
            "More visits, or more marks, would help."
        )
    elif estimate.low is None:
        yield (
            "Schumacher–Eschmeyer has no interval here: it needs three visits or more, with some "
            "scatter about the line. Schnabel's estimator gives one."
        )
    elif estimate.high is None:
        yield "The visits scatter too much to set an upper limit. More recaptures would help."
    if 0 < m.sum() < ENOUGH_RECAPTURES:
        yield (
            f"Too few recaptures (under {ENOUGH_RECAPTURES}) for a dependable estimate. Quote "
            "the interval."
        )
    # Those known to be there at one time: the marks at large, and the unmarked in the catch.
    known = float((M + n - m).max())
    if estimate.population is not None and estimate.population < known:
        yield (
            f"The estimate is below the {known:.0f} animals known to have been there. "
            "Marked animals "
            "may be easier to catch, or the population may not be closed."
        )
    elif estimate.low is not None and estimate.low < known:
        yield (
            f"The lower limit is below the {known:.0f} animals known to have been there, so "
            "quote that as the least."
        )


METHOD = Method(
    name="schnabel",
    question="How many, from several visits?",
    title="Schnabel",
    assumptions="No births, deaths or migration during the study; marks are kept and seen; "
    "every animal is equally easy to catch on a visit.",
    procedure="Abundance was estimated from repeated samples of a closed population in which "
    "marks accumulate (Seber 1982), with a 95 % interval.",
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(sheet.OCCASIONS,),
    settings_type=untyped((ESTIMATOR, *OCCASION_SETTINGS)),
    values=POPULATION_FIELDS,
    tables=(VISITS,),
    figures={
        "marked-share": "Is the population closed?",
        "running-estimate": "Estimate, visit by visit",
    },
    example=Example("Simulated data", {"occasions": "simulated-schnabel.csv"}),
)
