"""The figures of `catch-curve`."""

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Guide,
    Handle,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.life_history.maturity import logistic_share
from crabwise.core.methods.life_history.catch_curve.fits import Deaths
from crabwise.core.methods.life_history.catch_curve.settings import GUESSES
from crabwise.core.stats.estimate import Estimate

TITLES = {
    "catch-curve": "Catch curve",
    "sizes": "Sizes in the catch",
    "selection": "Share that the gear holds",
    "guesses": "Guesses at natural mortality",
}
DATA_SERIES = {"catch-curve": ("used", "unused"), "sizes": ("observed",)}
_ENDS = ("from_size", "to_size")


def figures(deaths: Deaths) -> dict[str, LazyFigure]:
    drawn = {"catch-curve": _catch_curve, "sizes": _sizes, "guesses": _guesses}
    if deaths.curve and deaths.curve.selection:
        drawn["selection"] = _selection
    return {name: LazyFigure.of(draw, deaths) for name, draw in drawn.items()}


def _catch_curve(deaths: Deaths) -> Figure:
    aged, used, marks = deaths.aged, deaths.aged.within(*deaths.span), list[Mark]()
    ages, middles = aged.ages, aged.classes.midpoints
    if deaths.curve:
        x = np.linspace(ages[used][0], ages[used][-1], 30)
        marks += estimate_marks(
            x, deaths.curve.line.predict(x), "curve", series="fit", label="Line"
        )
    for series, label, rows in (("used", "Fitted", used), ("unused", "Left out", ~used)):
        names, y = [f"{own:g} mm" for own in middles[rows]], aged.log_rates[rows]
        hollow = series == "unused"
        marks.append(Points(ages[rows], y, names, hollow, series=series, label=label, keyed=True))

    def nearest_class(age: float) -> float:
        return float(middles[np.nan_to_num(abs(ages - age), nan=np.inf).argmin()])

    places = aged.growth.age_at(np.minimum(deaths.span, 0.99 * aged.growth.l_infinity)).tolist()
    handles = (Handle(own, x, convert=nearest_class) for own, x in zip(_ENDS, places, strict=True))
    axes = Axis("Relative age (years)", range=(0, None)), Axis("ln(count ÷ time in the class)")
    return Figure(
        (Panel("main", *axes, tuple(marks), handles=tuple(handles)),),
        caption="Length-converted catch curve. The slope of the line, shown with its 95 % band, is "
        "the total mortality.",
        sample=deaths.animals.sample,
    )


def _sizes(deaths: Deaths) -> Figure:
    aged = deaths.aged
    marks = (
        Bars(
            aged.classes.midpoints,
            aged.counts,
            aged.classes.width,
            series="observed",
            label="Animals",
        ),
        Guide("x", aged.growth.l_infinity, text="L∞", series="final", label="L∞", colour=INK),
    )
    handles = tuple(Handle(own, x) for own, x in zip(_ENDS, deaths.span, strict=True))
    panel = Panel(
        "main", Axis("Size (mm)"), Axis("Animals", range=(0, None)), marks, handles=handles
    )
    return Figure(
        (panel,), caption="The sizes of all the samples together.", sample=deaths.animals.sample
    )


def _selection(deaths: Deaths) -> Figure:
    curve = deaths.curve
    assert curve
    middles, is_below = deaths.aged.classes.midpoints, ~np.isnan(curve.selected)
    x = np.linspace(middles[0], max(deaths.span[0], curve.selection[1]), 80)
    marks = (
        Line(x, 100 * logistic_share(x, curve.selection), series="fit", label="Fitted"),
        Points(
            middles[is_below], 100 * curve.selected[is_below], series="observed", label="Observed"
        ),
    )
    return Figure(
        (Panel("main", Axis("Size (mm)"), Axis("Caught (% of expected)", range=(0, None)), marks),),
        caption="Selection: the catch of small animals as a share of what the catch curve expects, "
        "with a logistic curve through the sizes at 50 and 95 %.",
        sample=deaths.animals.sample,
    )


def _guesses(deaths: Deaths) -> Figure:
    names = [GUESSES[name].replace(" (", " \n(") for name in deaths.guesses]
    x, guesses = np.arange(float(len(names))), Estimate.stack(deaths.guesses.values())
    marks = list(estimate_marks(x, guesses, series="guess", label="Guess"))
    if deaths.total.value > 0:
        marks.append(
            Guide("y", deaths.total.value, text="Z", series="total", label="Z", colour=INK)
        )
    axes = category_axis("From", names), Axis("Natural mortality (per year)", range=(0, None))
    return Figure(
        (Panel("main", *axes, tuple(marks)),),
        caption="Guesses at natural mortality from regressions over stocks of fish, with the range "
        "of 95 % of those stocks, beside the total mortality Z.",
        sample=deaths.animals.sample,
    )
