"""The figures of `catch-rate` that run through the months and years."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    stack_panels,
)
from crabwise.core.analysis.grids import choose_columns, share_scales
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.methods.shared.figure_parts import MOST_COLOURED
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary
from crabwise.core.methods.traps.catch_rate.periods import CatchSeries, Periods
from crabwise.core.methods.traps.catch_rate.tables import KIND_LABELS
from crabwise.core.stats.estimate import Estimate

RATE_AXIS = Axis("Animals per trap-night", range=(0, None))
_BARS = "Error bars are 95 % intervals."
_SITES_ON_A_PAGE = 12


def draw_periods(summary: CatchSummary) -> dict[str, LazyFigure]:
    periods, hauls = summary.periods, Sample(round(summary.overall.hauls), "trap haul")
    if len(periods.months) < 2:
        return {}
    found = {"months": LazyFigure.of(_months, periods, hauls)}
    if periods.spans_years:
        found["years"] = LazyFigure.of(_years, periods, hauls)
    if series := periods.site_months:
        sites = list(dict.fromkeys(series.site))
        pages = [sites[at : at + _SITES_ON_A_PAGE] for at in range(0, len(sites), _SITES_ON_A_PAGE)]
        names = [f"{page[0]} to {page[-1]}" for page in pages]
        found["site-months"] = LazyFigure.each(_sites, names, pages, series)
    if summary.kinds:
        found["shares"] = LazyFigure.of(_shares, periods.months, round(summary.overall.catch))
    return found


def _first_days(months: Array) -> Floats:
    """Where the axis names each month."""
    return np.asarray(np.array(months, "M8[M]").astype("M8[D]"), float)


def _month_axis(series: CatchSeries) -> Axis:
    days = _first_days(series.period)
    return Axis("Month", "date", (days.min() - 30, days.max() + 30))


def _monthly_marks(months: Array, estimate: Estimate[Floats], **style: Any) -> tuple[Mark, ...]:
    """Points, joined only where one month follows another."""
    x = _first_days(months)
    gaps = np.flatnonzero(np.diff(x) > 31) + 1
    across, up = (np.insert(each, gaps, np.nan) for each in (x, estimate.value))
    line = replace(Line(across, up, thin=True, **style), keyed=False)
    return line, *estimate_marks(x, estimate, **style)


def _months(periods: Periods, hauls: Sample) -> Figure:
    months, caption = periods.months, f"Catch per trap-night in each month. {_BARS}"
    style = {"series": "rate", "label": "Month", "keyed": periods.spans_years}
    marks = _monthly_marks(months.period, months.rates.rate, **style)
    if periods.spans_years:
        days, year = _first_days(months.period), months.period.astype("U4")
        x = [(*days[year == each][[0, -1]] + [-15, 15], np.nan) for each in periods.years.period]
        y = np.repeat(periods.years.rates.rate.value, 3)
        mean = Line(np.ravel(x), y, "dashed", series="year", label="Whole year", keyed=True)
        marks = (replace(mean, colour=INK), *marks)
    panel = Panel("main", _month_axis(months), RATE_AXIS, marks)
    return Figure((panel,), caption=caption, sample=hauls)


def _years(periods: Periods, hauls: Sample) -> Figure:
    years, by_site = periods.years.period.astype(float), periods.site_years
    sites = list(dict.fromkeys(by_site.site)) if by_site else []
    sites = sites if len(sites) <= MOST_COLOURED else []
    rate, label = periods.years.rates.rate, "All sites" if sites else "Catch rate"
    marks = list(estimate_marks(years, rate, "bars", series="rate", label=label, keyed=bool(sites)))
    if by_site and sites:
        # The whole is a pale ground for the sites, whose error bars would tangle with its own.
        marks = [
            Bars(
                years,
                rate.value,
                0.8,
                pale=True,
                series="rate",
                label=label,
                keyed=True,
                colour=INK,
            )
        ]
        for at, site in enumerate(sites):
            rows, shift = by_site.site == site, 0.7 * ((at + 0.5) / len(sites) - 0.5)
            x = by_site.period[rows].astype(float) + shift
            style: dict[str, Any] = {"group": site, "label": site, "colour": at, "keyed": True}
            marks += estimate_marks(x, by_site.rates.rate[rows], series="site", **style)
    axis = Axis("Year", range=(years.min() - 0.6, years.max() + 0.6), whole=True)
    caption = f"Catch per trap-night in each year. {_BARS}"
    return Figure((Panel("main", axis, RATE_AXIS, tuple(marks)),), caption=caption, sample=hauls)


def _sites(sites: list[str], series: CatchSeries) -> Figure:
    panels, axis = [], _month_axis(series)
    for at, site in enumerate(sites):
        rows = series.site == site
        style = {"series": "rate", "group": site, "label": site, "colour": at}
        marks = _monthly_marks(series.period[rows], series.rates.rate[rows], **style)
        panels.append(Panel(site, axis, RATE_AXIS, marks, title=site, group=site))
    keyed = (replace(m, keyed=isinstance(m, Points)) for panel in panels for m in panel.marks)
    is_grid, shared = len(panels) > 3, share_scales(panels)
    return Figure(
        shared if is_grid else stack_panels(shared),
        choose_columns(panels) if is_grid else 1,
        caption=f"Catch per trap-night at each site in each month. {_BARS}",
        sample=Sample(round(series.rates.hauls[np.isin(series.site, sites)].sum()), "trap haul"),
        is_grid=is_grid,
        cell=Panel("main", axis, RATE_AXIS, tuple(keyed)),
    )


def _shares(months: CatchSeries, catch: int) -> Figure:
    panels = [
        Panel(
            name,
            _month_axis(months),
            Axis("Share (%)", range=(0, None)),
            _monthly_marks(months.period, share.scaled(100), series=name, label=KIND_LABELS[name]),
            title=KIND_LABELS[name],
        )
        for name, share in months.shares.items()
    ]
    caption = (
        "The make-up of each month's catch, among the animals in which each thing was recorded. "
        f"Only females count towards a share berried. {_BARS}"
    )
    return Figure(stack_panels(panels), caption=caption, sample=Sample(catch, "capture"))
