"""The figures of `catch-index`."""

from collections.abc import Collection, Iterator

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Guide,
    Line,
    Panel,
    Points,
    Sample,
    axis_for_labels,
    category_axis,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import join_words, upper_first
from crabwise.core.methods.traps.catch_index.inputs import IndexData
from crabwise.core.methods.traps.catch_index.tables import catch_ratios
from crabwise.core.methods.traps.catch_index.wording import name_periods
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.negative_binomial import expected_frequencies
from crabwise.core.tagging.catch_index import CatchModel, PeriodIndex

TITLES = {
    "index": "Standardised index and raw catch",
    "effects": "What changes the catch",
    "fit": "Observed and expected catches",
}
# One thin period has an interval that would flatten the rest.
_HEADROOM = 2.5
_MOST_CLASSES = 40
# Ratios that span more than this are drawn on a log axis.
_LOG_SPAN = 20
_Ratios = dict[str, Estimate[float]]


def figures(data: IndexData, model: CatchModel) -> dict[str, LazyFigure]:
    found = {"index": LazyFigure.of(_index, data, model.periods)} if model.periods else {}
    if ratios := _group_ratios(data, model):
        names = [upper_first(data.name_of(variable)) for variable in ratios]
        found["effects"] = LazyFigure.each(_effects, names, list(ratios.items()), data, model)
    return found | {"fit": LazyFigure.of(_fit, data, model)}


def _sample(data: IndexData) -> Sample:
    return Sample(len(data.records.catch), "haul")


def _period_axis(data: IndexData) -> tuple[Axis, Floats]:
    """Months stand at their own places, so that a winter without hauls shows as a gap."""
    name, labels = (
        upper_first(data.records.period),
        data.records.factors[data.records.period].levels,
    )
    if data.is_monthly:
        months = np.array(labels, "M8[M]")
        if np.ptp(months).astype(int) >= 12:
            return Axis("Date", "date"), months.astype("M8[D]").astype(float)
        names = [f"{month:%b %Y}" for month in months.tolist()]
        return axis_for_labels(name, names)
    if data.records.period == data.table.headers.get("month"):
        return axis_for_labels("Month", name_periods(data))
    return axis_for_labels(name, labels)


def _joined(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """With a break wherever periods are missing."""
    steps = np.diff(x)
    gaps = np.flatnonzero(steps > 1.5 * steps.min(initial=np.inf)) + 1
    return np.insert(x, gaps, x[gaps]), np.insert(y, gaps, np.nan)


def _index(data: IndexData, periods: PeriodIndex) -> Figure:
    (x_axis, x), index, raw = _period_axis(data), periods.index, periods.raw_index
    marks = (
        Line(*_joined(x, raw), "dashed", series="raw", colour=1, label="Raw catch per trap"),
        Points(x, raw, hollow=True, series="raw", colour=1, label="Raw catch per trap", keyed=True),
        Line(*_joined(x, index.value), series="index", label="Standardised index"),
        *estimate_marks(x, index, series="index", label="Standardised index", keyed=True),
    )
    allowing = f", allowing for {join_words(data.adjusters)}" if data.adjusters else ""
    caption = (
        f"The standardised catch{allowing}, beside the raw catch per trap. Each is divided by its "
        f"geometric mean. Error bars are 95 % intervals, with {data.cluster_noun}s as replicates."
    )
    if np.allclose(index.value, raw, rtol=1e-3):
        caption += " The two coincide."
    top = _HEADROOM * np.nanmax([*index.value, *raw])
    if is_cut := bool((index.high > top).any()):
        caption += " The widest run off the top."
    y_axis = Axis("Relative catch", range=(0, top if is_cut else None))
    return Figure((Panel("main", x_axis, y_axis, marks),), caption=caption, sample=_sample(data))


def _group_ratios(data: IndexData, model: CatchModel) -> dict[str, _Ratios]:
    """By variable, with the one that matters most first. A factor's baseline is 1."""
    ratios, found = catch_ratios(data, model), dict[str, _Ratios]()
    for at, term in enumerate(model.terms):
        ratio = ratios.at(at)
        if term.variable != data.records.period and 0 < ratio.low <= ratio.high < np.inf:
            baseline = {term.baseline: Estimate(1.0)} if term.level else {}
            step = "Twice as long" if term.variable == data.soak_term else "One unit more"
            found.setdefault(term.variable, baseline)[term.level or step] = ratio

    def spread(name: str) -> float:
        return float(np.ptp(np.log([1, *(each.value for each in found[name].values())])))

    return {name: found[name] for name in sorted(found, key=spread, reverse=True)}


def _name_omissions(
    variable: str, shown: Collection[str], data: IndexData, model: CatchModel
) -> Iterator[str]:
    levels, empty = data.records.factors[variable].levels, model.empty_levels.get(variable, [])
    if len(shown) < len(levels):
        yield f"The figure shows {len(shown)} of the {len(levels)} levels."
    if empty:
        yield f"Nothing was caught for {join_words(empty, 4)}."
    if others := [level for level in levels if level not in shown and level not in empty]:
        yield f"The data cannot compare {join_words(others, 4)} with {next(iter(shown))}."


def _effects(of_variable: tuple[str, _Ratios], data: IndexData, model: CatchModel) -> Figure:
    variable, by_level = of_variable
    ratios, name = Estimate.stack(by_level.values()), data.name_of(variable)
    x = np.arange(len(by_level), dtype=float)
    marks = (
        Guide("y", 1, series="reference", colour=INK, label="No effect"),
        *estimate_marks(x, ratios, series="ratio", label="Catch ratio"),
    )
    is_vast = np.nanmax([1, *ratios.high]) > _LOG_SPAN * np.nanmin([1, *ratios.low])
    y_axis = Axis("Catch ratio", "log") if is_vast else Axis("Catch ratio", range=(0, None))
    against = f", against {next(iter(by_level))}" if variable in data.records.factors else ""
    caption = (
        f"The effect of {name} on the catch{against}, all else being equal. Error bars are 95 % "
        "intervals, and the line marks no effect."
    )
    if variable in data.records.factors:
        caption = " ".join([caption, *_name_omissions(variable, by_level, data, model)])
    subject = upper_first(name)
    panel = Panel("main", category_axis(subject, list(by_level)), y_axis, marks)
    return Figure((panel,), caption=caption, sample=_sample(data), not_about=(subject,))


def _fit(data: IndexData, model: CatchModel) -> Figure:
    catch = data.records.catch
    width = int(catch.max() // _MOST_CLASSES) + 1
    observed = np.bincount((catch // width).astype(int)).astype(float)
    ends = width * np.arange(1.0, len(observed) + 1) - 1
    expected = expected_frequencies(model.fit, ends)
    expected[0] += np.sum(~model.fitted)
    x = ends - (width - 1) / 2
    marks = (
        Bars(x, observed, 0.9 * width, pale=True, series="observed", label="Observed", keyed=True),
        Line(x, expected, series="expected", colour=1, label="Expected", keyed=True),
    )
    axes = Axis("Animals in the haul", whole=True), Axis("Hauls", range=(0, None), whole=True)
    caption = "The number of hauls with each catch, and the number that the model expects."
    caption += f" Catches are in classes of {width}." * (width > 1)
    return Figure((Panel("main", *axes, marks),), caption=caption, sample=_sample(data))
