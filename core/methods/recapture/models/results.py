"""Putting a model method's result together, and what its declaration shares with the others'."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.notes import Note, verdict_of
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.table import Field, Table
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.captures.exports import history_exports
from crabwise.core.methods.recapture.captures.figures import CATCHES_TITLE, catches_figure
from crabwise.core.methods.recapture.captures.tables import data_tables
from crabwise.core.methods.recapture.models import (
    figures,
    goodness,
    model_tables,
    planning,
    rate_tables,
)
from crabwise.core.methods.recapture.models.effects import list_curves
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.notes import model_notes
from crabwise.core.methods.recapture.models.study import Study

BEST_MODEL = Field("model", "Best model", "text")
# After the method's own.
TABLES = (
    model_tables.EFFECTS,
    rate_tables.AVERAGED,
    rate_tables.ESTIMATES,
    model_tables.COEFFICIENTS,
    planning.PLAN,
)
FIGURES = {**figures.EFFECT_TITLE, **figures.WEIGHTS_TITLE, **planning.TITLE}
CAPTURE_FIGURES = FIGURES | CATCHES_TITLE
_PLAN = Offer("Is this study enough?", {"plan": True})


def with_data(result: Result, study: Study) -> Result:
    """With the captures' own tables, figure and export, which need no model."""
    unused = {"occasions", "effort"} - study.variables.used
    if study.years is not None:
        return replace(result, unused_sheets={*unused, *result.unused_sheets})
    return replace(
        result,
        tables=[*result.tables, *data_tables(study.captures)],
        figures={**result.figures, "catches": LazyFigure.of(catches_figure, study.captures)},
        exports=history_exports(study.captures, study.covariates()),
        unused_sheets=unused,
    )


def data_only(study: Study, note: Note) -> Result:
    return with_data(Result("", notes=[note]), study)


def complete(
    result: Result,
    fitted: Fitted,
    drawn: Sequence[str],
    targets: Mapping[str, Field],
    last_tables: Iterable[Table] = (),
) -> Steps[Result]:
    """The method's own result, with all that every set of models shows.

    `drawn` are the outputs to draw against time, and `targets` those for `planning.add_plan`.
    """
    effects, coefficients = (
        model_tables.effects_table(fitted),
        model_tables.coefficients_table(fitted),
    )
    own: list[Note] = list(result.notes)
    is_hopeless = verdict_of(own) == "unsupported"
    values: dict[str, Any] = {"model": fitted.best.model.name, **result.values}
    has_curve = any(curve.is_supported for curve in list_curves(fitted))
    result = replace(
        result,
        values=values,
        tables=[
            *(goodness.with_test(table, result.values) for table in result.tables),
            effects,
            *rate_tables.rate_tables(fitted),
            coefficients,
            planning.PLAN.from_rows([]),
            *last_tables,
        ],
        figures={**result.figures, **figures.shared_figures(fitted, drawn)},
        notes=own if is_hopeless else [*own, *model_notes(fitted)],
        main_figure=result.main_figure or ("effects" if has_curve else ""),
        further_report_tables=[
            *result.further_report_tables,
            *["models"] * (len(fitted.models.ranked) > 1),
        ],
        report_figures=[*result.report_figures, *["effects"] * has_curve],
    )
    result = with_data(result, fitted.study)
    if result.verdict == "unsupported":
        return result
    if fitted.settings.plan:
        return (yield from planning.add_plan(result, fitted, targets))
    return replace(result, offers=[*result.offers, _PLAN])
