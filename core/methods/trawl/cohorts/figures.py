"""The figures of `cohorts`."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    Bars,
    Figure,
    Guide,
    Line,
    Mark,
    Panel,
    Points,
    Symbol,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import is_year
from crabwise.core.methods.trawl.cohorts.inputs import HarvestOptions, RateChange, vary_rates
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.trawl.cohorts import CohortProjection

TITLES = {
    "trajectory": "Rebuilding",
    "harvest": "Harvest options",
    "sensitivity": "If k and M are wrong",
}
_BIOMASS = Axis("Biomass (t)", range=(0, None))
_HINDCAST = (
    "Solid curves are worked back from the survey (dot and vertical line), and dashed curves "
    "forward from it with {fishing}."
)
# The colour and symbol of each change in a rate.
_CHANGES: dict[RateChange, tuple[int, Symbol]] = {"lower": (0, "wedge"), "higher": (2, "triangle")}
_MOST_SYMBOLS = 12


def figures(
    names: Array, options: HarvestOptions, settings: CohortSettings
) -> dict[str, LazyFigure]:
    span = settings.closure_years + settings.years_ahead
    # Every whole year is among them.
    steps = -(-240 // span)
    years = np.arange(span * steps + 1) / steps - settings.closure_years
    drawings = {"trajectory": LazyFigure.of(_trajectory, names, options, years, settings)}
    if len(options.every) > 1:
        drawings["harvest"] = LazyFigure.of(_harvest, options, years[years >= 0], settings)
    projection = options.main.forecast.projection
    return drawings | {"sensitivity": LazyFigure.of(_sensitivity, projection, years, settings)}


def _trajectory(
    names: Array, options: HarvestOptions, years: Floats, settings: CohortSettings
) -> Figure:
    forecast, projection = options.main.forecast, options.main.forecast.projection
    x, total = years + settings.year_at_survey, forecast.total(years)
    marks: list[Mark] = [
        Band(x, total.low, total.high, series="interval", colour=5, label="95 % interval")
    ]
    for at, name in enumerate(names):
        label = f"Year-class {name}" if is_year(name) else name
        style: dict[str, Any] = {"series": "cohort", "group": name, "colour": at, "label": label}
        tonnes = forecast.by_cohort(years)[at]
        marks += [
            *_lines(years, tonnes, settings, **style),
            _symbols(years, tonnes, settings, **style),
        ]
    marks += _total_lines(years, total.value, settings, "total")
    caption = "Biomass of each year-class (open symbols) and of all together. "
    caption += _describe_curves(_name_fishing(options), settings)
    if not np.isnan(total.low).all():
        caption += " The band is the 95 % interval of the total."
    return Figure((_panel("main", "", marks, projection, settings),), caption=caption)


def _describe_curves(fishing: str, settings: CohortSettings) -> str:
    if not settings.years_ahead:
        return "Curves are worked back from the survey (dot and vertical line)."
    if not settings.closure_years:
        return f"Curves run forward from the survey (dot and vertical line), with {fishing}."
    return _HINDCAST.format(fishing=fishing)


def _harvest(options: HarvestOptions, years: Floats, settings: CohortSettings) -> Figure:
    """Only one option has its interval drawn, since they all share the survey's error."""
    whole, now = np.arange(1.0, settings.years_ahead + 1), settings.year_at_survey
    limits, fished = options.main.forecast.total(years), len(options.every) - 1
    band = Band(
        years + now, limits.low, limits.high, series="interval", colour=5, label="95 % interval"
    )
    stocks, catches = list[Mark]([band]), list[Mark]()
    for at, option in enumerate(options.every):
        style: dict[str, Any] = {"series": option.key, "colour": at, "label": option.label}
        stocks.append(Line(years + now, option.forecast.total(years).value, **style))
        stocks.append(Points(whole + now, option.forecast.total(whole).value, keyed=True, **style))
        if at:
            middles = whole + now + 0.6 * ((at - 0.5) / fished - 0.5)
            catches.append(Bars(middles, option.forecast.catch.value, 0.6 / fished, **style))
    x = replace(_year_axis(settings), range=(now - 0.05, now + settings.years_ahead + 0.4))
    panels = (
        Panel("main", x, _BIOMASS, tuple(stocks)),
        Panel("catch", x, Axis("Catch (t a year)", range=(0, None)), tuple(catches)),
    )
    caption = (
        "(a) Biomass of the surveyed year-classes at each anniversary of the survey, and (b) the "
        "catch of the year up to it, under each harvest option. No new year-classes are added."
    )
    if np.isfinite(limits.low).any():
        caption += (
            f" The band is the 95 % interval for {_name_fishing(options)}, from the survey's error "
            "alone, which all the options share."
        )
    return Figure(stack_panels(panels), caption=caption)


def _name_fishing(options: HarvestOptions) -> str:
    return f"fishing at {options.main.label}" if options.is_asked else "no fishing"


def _year_axis(settings: CohortSettings) -> Axis:
    start = "the closure began" if settings.closure_years else "the survey"
    return Axis("Year" if settings.survey_year else f"Years since {start}", whole=True)


def _sensitivity(projection: CohortProjection, years: Floats, settings: CohortSettings) -> Figure:
    """A panel for each rate. Changes in both make a band, since their curves would tangle."""
    percent, x = settings.vary_percent, years + settings.year_at_survey
    totals = {key: each.total(years).value for key, each in vary_rates(projection, percent).items()}
    every, panels = np.array(list(totals.values())), []
    both = Band(
        x, every.min(0), every.max(0), series="both", colour=5, label="Both changed", keyed=True
    )
    for name, title in (("main", "Mortality M changed"), ("growth", "Growth k changed")):
        marks: list[Mark] = [both]
        for change, (colour, symbol) in _CHANGES.items():
            key: tuple[RateChange, RateChange] = (
                (change, "same") if name == "main" else ("same", change)
            )
            style: dict[str, Any] = {"series": "{}_m_{}_k".format(*key), "colour": colour}
            style["label"] = f"{percent:g} % {change}"
            marks += _lines(years, totals[key], settings, **style)
            marks.append(_symbols(years, totals[key], settings, symbol=symbol, **style))
        marks += _total_lines(years, totals["same", "same"], settings, "same_m_same_k")
        panels.append(_panel(name, title, marks, projection, settings))
    caption = (
        f"Total biomass with natural mortality M or growth rate k changed by {percent:g} %. The "
        f"band is the range with both changed at once. {_describe_curves('no fishing', settings)}"
    )
    return Figure(stack_panels(panels), caption=caption)


def _lines(years: Floats, tonnes: Floats, settings: CohortSettings, **style: Any) -> list[Line]:
    """Any hindcast and any forecast, which meet at the survey."""
    x = years + settings.year_at_survey
    lines = [Line(x[years <= 0], tonnes[years <= 0], **style)] if settings.closure_years else []
    if settings.years_ahead:
        lines.append(Line(x[years >= 0], tonnes[years >= 0], "dashed", **style))
    return lines


def _total_lines(
    years: Floats, tonnes: Floats, settings: CohortSettings, series: str
) -> list[Line]:
    lines = _lines(years, tonnes, settings, series=series, colour=INK, keyed=True)
    names = ((series, "Total, hindcast"), ("forecast", "Total, forecast"))
    return [
        replace(line, series=own, label=label)
        for line, (own, label) in zip(lines, names[not settings.closure_years :], strict=False)
    ]


def _symbols(years: Floats, tonnes: Floats, settings: CohortSettings, **style: Any) -> Points:
    """At whole years. They tell the curves apart in grey, since dashes mean the forecast."""
    whole = np.flatnonzero((years % 1 == 0) & (tonnes > 0))
    shown = whole[:: -(-len(whole) // _MOST_SYMBOLS) or 1]
    return Points(
        years[shown] + settings.year_at_survey, tonnes[shown], hollow=True, keyed=True, **style
    )


def _panel(
    name: str, title: str, marks: list[Mark], projection: CohortProjection, settings: CohortSettings
) -> Panel:
    x, y = np.array([[settings.year_at_survey], [projection.biomass.value.sum()]])
    now = Guide(
        "x",
        float(x[0]),
        text="Survey",
        series="survey_year",
        colour=INK,
        label="Time of the survey",
    )
    survey = Points(x, y, series="survey", colour=INK, label="Survey")
    # Without its curves, as when they are unsupported, the lone dot would set a range of centuries.
    ends = np.array([-settings.closure_years, settings.years_ahead], float)
    first, last = ends + x[0] + np.ptp(ends) * np.array([-0.04, 0.04])
    return Panel(
        name,
        replace(_year_axis(settings), range=(first, last)),
        _BIOMASS,
        (now, *marks, survey),
        title,
    )
