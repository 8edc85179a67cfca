"""The declaration of `cjs`, and its result."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Mark,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.settings import Choice, Columns, Number
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Field
from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import count_of, format_percent, join_words
from crabwise.core.methods.recapture.captures import sheet, showing
from crabwise.core.methods.recapture.captures.tally import TIME_SETTINGS, Captures, captures_from
from crabwise.core.methods.recapture.cjs import tables
from crabwise.core.methods.recapture.cjs.ranking import aicc, averaged, weights_of
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.occasions import OCCASION_SETTINGS
from crabwise.core.methods.shared.capture_log.sheet import LOG
from crabwise.core.recapture.cjs.fitting import STRUCTURES, Fit, Model, fit
from crabwise.core.recapture.cjs.likelihood import Counts

_WAYS = {
    "all": "Try every way",
    "constant": "Constant",
    "time": "By time",
    "group": "By group",
    "both": "By time and group",
}
_MOST_PARAMETERS = 300
SETTINGS = (
    *(
        Choice(
            name=name,
            label=label,
            default="all",
            options=_WAYS,
            help=f"How {label.lower()} may vary in the models that are compared.",
            source="Lebreton and others 1992",
        )
        for name, label in (("phi", "Survival"), ("p", "Capture"))
    ),
    Columns(
        name="groups",
        label="Groups",
        sheet="captures",
        default=(),
        most=2,
        help="The columns that put an animal in a group, as at its first capture.",
        source="The Group column, if there is one",
    ),
    Number(
        name="c_hat",
        label="Variance inflation, ĉ",
        default=1,
        low=1,
        high=100,
        help="Above 1, it widens the intervals and ranks by QAICc. The goodness of fit "
        "suggests a value.",
        source="No overdispersion",
    ),
    *OCCASION_SETTINGS,
    *TIME_SETTINGS,
)


def compute(inputs: Inputs) -> Steps[Result]:
    settings, c_hat = inputs.settings, inputs.settings["c_hat"]
    captures = captures_from(inputs.sheets["captures"], settings)
    data_tables, exports = showing.data_tables(captures), showing.exports(captures)
    if not captures.again.any():
        words = "No animal has been recaptured, so survival cannot be estimated."
        return Result(
            words, tables=data_tables, warnings=[*showing.scarcity(captures)], exports=exports
        )
    counts, lengths = Counts.of(captures), captures.intervals / captures.intervals.mean()
    models = [Model.of(counts, lengths, *ways) for ways in _ways(captures, settings)]
    room = max(min(captures.again.sum(), _MOST_PARAMETERS), min(model.size for model in models))
    if room > _MOST_PARAMETERS:
        raise InputError(
            f"That model has over {_MOST_PARAMETERS} parameters. Use fewer occasions or groups."
        )
    start = fit(Model.of(counts, lengths, "constant", "constant"))
    fits = yield from map_steps(
        lambda model: fit(model, start), [m for m in models if m.size <= room]
    )
    fits.sort(key=lambda each: np.nan_to_num(aicc(each, c_hat), nan=np.inf))
    weights = weights_of(np.array([aicc(each, c_hat) for each in fits]))
    average, goodness = averaged(fits, weights, c_hat), tables.fit_table(captures)
    own = [(f.estimates[f.model.index], c_hat * f.variances[f.model.index]) for f in fits]
    by_model = [
        list(tables.rate_rows(captures, *rates, f.model.index))
        for f, rates in zip(fits, own, strict=True)
    ]
    note = (
        f"Survival is per {captures.unit}, from the occasion shown to the next. Logit 95 "
        "% intervals."
    )
    total = goodness.records()[-1]
    values = {
        "model": fits[0].model.name,
        "c_hat": total["chi_square"] / total["df"] if total["df"] else None,
        "fit_p": total["p"],
    }
    subjects = ["Model average", *(each.model.name for each in fits)]
    skipped = [model.name for model in models if model.size > room]
    return Result(
        _answer(captures, fits[0], weights[0], by_model[0]),
        values,
        [
            tables.models_table(fits, weights, c_hat),
            tables.AVERAGED.from_rows(list(tables.rate_rows(captures, *average)), note),
            tables.ESTIMATES.from_rows(
                [
                    {"model": f.model.name, **row}
                    for f, rows in zip(fits, by_model, strict=True)
                    for row in rows
                ],
                note,
            ),
            goodness,
            *data_tables,
        ],
        {
            "rates": LazyFigure(
                lambda at: _rates_figure(captures, *[average, *own][at], subjects[at]), subjects
            ),
            "weights": LazyFigure.of(_weights_figure, subjects[1:], weights),
        },
        [*showing.scarcity(captures), *_warnings(fits, skipped, values, c_hat)],
        exports,
    )


def _ways(captures: Captures, settings: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    possible = list(STRUCTURES) if len(captures.groups) > 1 else ["constant", "time"]
    if not {settings["phi"], settings["p"]} <= {"all", *possible}:
        raise InputError(
            "A model by group needs two groups or more. Choose the column that holds them."
        )
    return product(
        *(possible if settings[rate] == "all" else [settings[rate]] for rate in ("phi", "p"))
    )


def _answer(captures: Captures, best: Fit, weight: float, rows: Sequence[Mapping[str, Any]]) -> str:
    def told(row: Mapping[str, Any]) -> str:
        if np.isnan(row["estimate_low"]):
            return f"{format_percent(row['estimate'])} % (no interval)"
        return "{} % ({}–{} %)".format(
            *(format_percent(row[f"estimate{end}"]) for end in ("", "_low", "_high"))
        )

    parts = []
    for rate, name in zip(tables.RATES, (f"survival per {captures.unit}", "capture"), strict=True):
        known = sorted(
            (r for r in rows if r["parameter"] == rate and not np.isnan(r["estimate"])),
            key=lambda r: r["estimate"],
        )
        span = (
            f"runs from {told(known[0])} to {told(known[-1])}"
            if len(known) > 1
            else f"is {told(known[0])}"
            if known
            else "cannot be estimated"
        )
        parts.append(f"{name} {span}")
    return (
        f"In the best model, {best.model.name}, with {format_percent(weight)} % of the weight, "
        f"{parts[0]} and {parts[1]}; 95 % intervals."
    )


def _warnings(
    fits: Sequence[Fit], skipped: list[str], values: Mapping[str, Any], c_hat: float
) -> Iterator[str]:
    if values["c_hat"] is None:
        yield "There are too few recaptures to test the fit, or to estimate ĉ."
    elif values["fit_p"] < 0.05 and c_hat < 0.9 * values["c_hat"]:
        yield (
            "The animals do not all behave alike (see the goodness of fit), so the intervals "
            "are too narrow. "
            f"Setting ĉ to {values['c_hat']:.2f} allows for that; above 3, the model itself "
            "is in doubt."
        )
    if skipped:
        yield f"Not fitted, having more parameters than the recaptures can bear: {join_words(skipped)}."
    if stuck := [each.model.name for each in fits if not each.converged]:
        yield f"The search did not settle for {join_words(stuck)}, so those figures are not dependable."
    if blank := [each.model.name for each in fits if np.isnan(each.estimates).any()]:
        yield (
            f"In {count_of(len(blank), 'model')}, such as {blank[0]}, some rates are confounded "
            "and left blank: "
            "the last survival and capture, for one, are known only as their product."
        )
    if edge := [
        f.model.name for f in fits if (np.isnan(f.variances) & ~np.isnan(f.estimates)).any()
    ]:
        yield (
            f"In {count_of(len(edge), 'model')}, such as {edge[0]}, a rate comes out at 0 or 1 "
            "and has no interval."
        )
    if any(np.isnan(aicc(each)) for each in fits):
        yield "Too few animals were released for AICc to rank some of the models."


def _rates_figure(captures: Captures, estimates: Floats, variances: Floats, subject: str) -> Figure:
    axis, x = showing.time_axis(captures)
    count, panels = len(captures.groups), []
    labels = (f"Survival per {captures.unit}", "Chance of capture")
    for rate, numbers in enumerate(tables.rates_of(captures, estimates, variances)):
        marks: list[Mark] = []
        for group, name in enumerate(captures.groups):
            at = (x[1:] if rate else (x[:-1] + x[1:]) / 2) + (
                group - (count - 1) / 2
            ) * 0.4 / count * np.diff(x).min()
            marks += [
                ErrorBars(
                    at,
                    numbers["estimate_low"][group],
                    numbers["estimate_high"][group],
                    series=group,
                    label="95 % interval",
                ),
                Points(at, numbers["estimate"][group], series=group, label=name, keyed=count > 1),
            ]
        shared = (
            axis
            if axis.range[0] is not None
            else Axis(axis.label, axis.scale, (x[0] - 0.03 * np.ptp(x), x[-1] + 0.03 * np.ptp(x)))
        )
        panels.append(
            Panel(tables.RATES[rate], shared, Axis(labels[rate], range=(0, 1)), tuple(marks))
        )
    caption = (
        "Survival between occasions and capture on them, with 95 % intervals. Leaving for good "
        "counts as death."
    )
    return Figure(stack_panels(panels), title=subject, caption=caption)


def _weights_figure(names: Sequence[str], weights: Floats) -> Figure:
    shown = names[:6]
    bars = Bars(np.arange(float(len(shown))), weights[: len(shown)], label="Weight")
    axis = category_axis("Model", [name.replace(")p", ") \np") for name in shown])
    return Figure(
        (Panel("main", axis, Axis("Akaike weight", range=(0, 1)), (bars,)),),
        caption="The support for the best models.",
    )


def _procedure(settings: Mapping[str, Any]) -> str:
    criterion = "QAICc" if settings["c_hat"] > 1 else "AICc"
    return (
        "Apparent survival and capture probability were estimated by maximum likelihood under "
        "Cormack–Jolly–Seber models (Lebreton and others 1992), which were ranked by "
        f"{criterion}. The 95 % intervals are on the logit scale."
    )


METHOD = Method(
    name="cjs",
    question="How well do they survive?",
    title="Cormack–Jolly–Seber",
    assumptions="Marked animals of a group survive alike and are equally easy to catch; tags are "
    "kept; occasions are brief; leaving for good counts as death.",
    procedure=_procedure,
    references=(references.LEBRETON,),
    compute=compute,
    sheets=(SheetSpec("captures", "Captures", LOG.guide, (LOG, sheet.HISTORIES, sheet.COLUMNS)),),
    settings=SETTINGS,
    values=(
        Field("model", "Best model", "text"),
        Field("c_hat", "Estimated ĉ"),
        Field("fit_p", "Goodness of fit", "p"),
    ),
    tables=(
        tables.MODELS,
        tables.AVERAGED,
        tables.ESTIMATES,
        tables.FIT,
        showing.METHOD_B,
        showing.HISTORIES,
    ),
    figures={"rates": "Survival and capture", "weights": "Support for each model"},
    exports=showing.EXPORTS,
    example=Example(
        "Simulated data",
        {"captures": "simulated-log.csv"},
        {"occasions": "trip", "groups": ("Sex",)},
    ),
)
