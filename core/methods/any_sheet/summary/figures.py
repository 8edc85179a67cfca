"""The figures of `summary`: histogram, boxes, bars, scatter plot and time series."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import error_bars, estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Bars, Figure, Line, Mark, Points
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.text import format_exact, format_significant, truncate
from crabwise.core.methods.any_sheet.summary.figure_layout import (
    GroupStyle,
    assign_groups,
    build_figure,
)
from crabwise.core.methods.any_sheet.summary.inputs import SummaryData
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.shared.placement import annotate
from crabwise.core.stats.bins import bin_index, period_starts
from crabwise.core.stats.descriptive import (
    MeanLimits,
    TrendCurve,
    describe_groups,
    describe_shares,
    fit_trend,
    tukey_whiskers,
)
from crabwise.core.stats.estimate import Estimate

TITLES = {
    "scatter": "Scatter plot",
    "histogram": "Histogram",
    "box": "Boxes and points",
    "bars": "Bars with errors",
    "series": "Time series",
}
_LIMITS: dict[MeanLimits, str] = {
    "interval": "95 % interval",
    "se": "standard error",
    "sd": "standard deviation",
}
_TRENDS = {
    "linear": "Least-squares lines y = a + bx, with 95 % bands.",
    "power": "Power curves y = axᵇ fitted to the logarithms, with 95 % bands.",
}
_WEIGHTED_TRENDS = {
    "linear": "Weighted least-squares lines y = a + bx.",
    "power": "Weighted power curves y = axᵇ fitted to the logarithms.",
}
_MOST_NAMED, _MANY_POINTS = 5000, 150
_MOST_FURTHER_DOTS = 20_000
_ROW_DOTS = "Each dot is a row, whatever its frequency."
_MOST_FITS_WRITTEN = 4
_GOLDEN_SECTION = (5**0.5 - 1) / 2


def figures(data: SummaryData, settings: SummarySettings, width: float) -> dict[str, LazyFigure]:
    """Of the rows that have a value."""
    if data.is_numeric:
        drawn = {
            "histogram": LazyFigure.of(_histogram, data, settings, width),
            "box": LazyFigure.of(_boxes, data, settings),
            "bars": LazyFigure.of(_means, data, settings),
        }
    else:
        drawn = {
            "histogram": LazyFigure.of(_tallies, data, settings, False),
            "bars": LazyFigure.of(_tallies, data, settings, True),
        }
    if len(with_x := data.subset(~np.isnan(data.x))):
        if data.has_two_numbers:
            drawn["scatter"] = LazyFigure.of(_scatter, with_x, settings)
        if data.is_dated or not (with_x.x % 1).any():
            drawn["series"] = LazyFigure.of(_time_series, with_x, settings)
    return drawn


def _records_per_dot(data: SummaryData) -> int:
    """One, unless the frequencies would add too many dots to those of the rows."""
    return max(math.ceil((data.sample.size - len(data)) / _MOST_FURTHER_DOTS), 1)


def _list_dots(data: SummaryData, rows: Mask) -> Ints:
    """The row of each dot. Every row has at least one."""
    at, counts = np.flatnonzero(rows), data.frequencies.counts
    if counts is None or data.is_raised:
        return at
    return at.repeat(np.ceil(counts[at] / _records_per_dot(data)).astype(int))


def _row_points(data: SummaryData, rows: Ints, x: Floats, style: GroupStyle) -> Points:
    numbers = data.row_numbers[rows]
    names = [f"Row {number}" for number in numbers] if len(numbers) <= _MOST_NAMED else []
    small = data.sample.size > _MANY_POINTS
    points = Points(x, data.values[rows], names, small=small, series="observed", label="Rows")
    return style.apply(points, keyed=True)


def _bars_with_errors(
    x: Floats, estimate: Estimate[Floats], width: float, series: str, style: GroupStyle
) -> tuple[Mark, Mark]:
    bars, errors = estimate_marks(
        x,
        estimate,
        "bars",
        series=series,
        group=style.group,
        interval_label=style.group,
        label=series.capitalize(),
        width=width,
    )
    return style.apply(bars, keyed=True), errors


def _count_axis(data: SummaryData) -> Axis:
    if data.is_raised:
        return Axis("Frequency", range=(0, None))
    return Axis("Number", range=(0, None), whole=True)


def _name_limits(data: SummaryData, settings: SummarySettings) -> str:
    """Blank if the means have none."""
    return "" if data.is_raised and settings.error_bars != "sd" else _LIMITS[settings.error_bars]


def _histogram(data: SummaryData, settings: SummarySettings, width: float) -> Figure:
    groups = assign_groups(data, settings, categories=False)
    values = groups.data.values
    classes = bin_index(values, width)
    first, size = classes.min(), int(np.ptp(classes)) + 1
    is_whole = width == 1 and not (values % 1).any()
    centres = (first + np.arange(size) + (0 if is_whole else 0.5)) * width

    def marks(panel: int) -> Iterator[Mark]:
        base = np.zeros(size)
        for style, rows in groups.series(panel):
            places = (classes[rows] - first).astype(int)
            counts = groups.data.frequencies[rows].group_counts(places, size)
            filled, top = counts > 0, base + counts
            bars = Bars(
                centres[filled], top[filled], width, base[filled], series="count", label="Number"
            )
            yield style.apply(bars, keyed=True)
            base = top

    name, step = data.header, format_exact(width)
    if is_whole:
        caption = f"Frequencies of {name}."
    else:
        caption = f"{name} in classes of {step}, each including its lower end."
    if groups.colours.labels:
        caption += " The bars are stacked."
    x, y = Axis(name, whole=is_whole), _count_axis(data)
    return build_figure(groups, x, y, marks, caption)


def _boxes(data: SummaryData, settings: SummarySettings) -> Figure:
    groups = assign_groups(data, settings, categories=True)
    width = groups.bar_width

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows in groups.category_series(panel):
            values, category = groups.data.values[rows], groups.categories.codes[rows]
            at = groups.positions(style)
            box = describe_groups(
                values, category, len(at), frequencies=groups.data.frequencies[rows]
            )
            q1, median, q3, filled = box.q1, box.median, box.q3, box.n > 0
            yield style.apply(
                Bars(
                    at[filled], q3[filled], width, q1[filled], pale=True, series="box", label="Box"
                )
            )
            dots = _list_dots(groups.data, rows)
            # Evenly spread and the same each time, where random scatter would clump.
            jitter = (np.arange(len(dots)) * _GOLDEN_SECTION + 0.5) % 1 - 0.5
            places = at[groups.categories.codes[dots]] + 0.7 * width * jitter
            yield _row_points(groups.data, dots, places, style)
            low, high = tukey_whiskers(values, category, q1, q3)
            left, right, gap = at - width / 2, at + width / 2, at * np.nan
            x = [left, right, right, left, left, gap, left, right, gap, at, at, gap, at, at, gap]
            y = [q1, q1, q3, q3, q1, gap, median, median, gap, low, q1, gap, q3, high, gap]
            outline = np.column_stack(x).ravel(), np.column_stack(y).ravel()
            label = style.group or "Box"
            yield Line(
                *outline, thin=True, series="box", group=style.group, colour=INK, label=label
            )

    caption = (
        f"{data.header}: every value, with the median and quartiles. "
        "Whiskers reach the furthest value within 1.5 times the box."
    )
    if data.is_raised:
        caption += f" {_ROW_DOTS}"
    elif (records := _records_per_dot(groups.data)) > 1:
        caption += f" A dot stands for up to {records:,} records."
    return build_figure(groups, groups.category_axis, Axis(data.header), marks, caption)


def _means(data: SummaryData, settings: SummarySettings) -> Figure:
    groups = assign_groups(data, settings, categories=True)

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows in groups.category_series(panel):
            at, category = groups.positions(style), groups.categories.codes[rows]
            values, frequencies = groups.data.values[rows], groups.data.frequencies[rows]
            statistics = describe_groups(values, category, len(at), data.bounds, frequencies)
            means, filled = statistics.mean_with(settings.error_bars), statistics.n > 0
            yield from _bars_with_errors(at[filled], means[filled], groups.bar_width, "mean", style)

    limits = _name_limits(data, settings)
    caption = f"Mean {data.header}, with its {limits}." if limits else f"Mean {data.header}."
    return build_figure(groups, groups.category_axis, Axis(f"Mean {data.header}"), marks, caption)


def _tallies(data: SummaryData, settings: SummarySettings, as_shares: bool) -> Figure:
    """Labels along the axis, as counts or as shares of each group."""
    groups = assign_groups(data.group_by_values(), settings, categories=True)
    # Shares are of all a group's rows, even if only the commonest labels are drawn.
    every, drawn = data.groups(), groups.data.groups(slice(1, None))
    totals = dict(zip(every.names, data.frequencies.group_counts(every.codes), strict=True))

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows in groups.series(panel):
            at, width = groups.positions(style), groups.bar_width
            counts = groups.data.count(groups.categories, rows)
            if as_shares:
                total = np.full(len(at), totals[drawn.names[drawn.codes[rows][0]]])
                shares = describe_shares(counts, total, data.frequencies)
                yield from _bars_with_errors(at, shares, width, "share", style)
            else:
                yield style.apply(
                    Bars(at, counts, width, series="count", label="Number"), keyed=True
                )

    if data.is_raised:
        caption = (
            f"Proportions of {data.header}." if as_shares else f"Frequencies of {data.header}."
        )
    elif as_shares:
        caption = f"Proportions, with exact 95 % intervals, of {data.header}."
    else:
        caption = f"Counts of {data.header}."
    y = Axis("Proportion", range=(0, None)) if as_shares else _count_axis(data)
    return build_figure(groups, groups.category_axis, y, marks, caption)


def _scatter(data: SummaryData, settings: SummarySettings) -> Figure:
    groups, kind = assign_groups(data, settings, categories=False), settings.fit
    # A band from three or four points can be so wide that the data would vanish.
    reach = np.ptp(data.values)
    limits = np.clip([data.values.min() - reach, data.values.max() + reach], *data.bounds)
    fitted: dict[int, list[str]] = {}

    def marks(panel: int) -> Iterator[Mark]:
        curves: list[Mark] = []
        for style, rows in groups.series(panel):
            x, y = groups.data.x[rows], groups.data.values[rows]
            # A row's records would all lie under one dot.
            yield _row_points(groups.data, np.flatnonzero(rows), x, style)
            if kind != "none" and (trend := fit_trend(x, y, kind, groups.data.frequencies[rows])):
                x = np.linspace(*trend.x_range, 80)
                curve = trend.predict(x).clipped(*limits)
                curves += map(
                    style.apply, estimate_marks(x, curve, "curve", series="fit", label="Fit")
                )
                fitted.setdefault(panel, []).append(
                    _describe_trend(trend, style.group, data.is_raised)
                )
        yield from curves

    caption = f"{data.header} against {data.x_header}."
    if data.is_raised:
        caption += f" {_ROW_DOTS}"
    if kind != "none":
        caption += " " + (_WEIGHTED_TRENDS if data.is_raised else _TRENDS)[kind]
    figure = build_figure(groups, Axis(data.x_header), Axis(data.header), marks, caption)
    if len(figure.panels) > 1 or not 0 < len(fitted.get(0, ())) <= _MOST_FITS_WRITTEN:
        return figure
    panel = annotate(figure.panels[0], fitted[0], series="fitted_values", label="Fitted values")
    return replace(figure, panels=(panel,))


def _describe_trend(trend: TrendCurve, group: str, is_raised: bool) -> str:
    a, b = map(format_significant, (trend.a, trend.line.slope.value))
    values = f"a = {a}, b = {b}" if is_raised else f"a = {a}, b = {b}, n = {trend.line.n:,}"
    values = values.replace("-", "−")
    return f"{truncate(group, 12)}: {values}" if group else values


def _time_series(data: SummaryData, settings: SummarySettings) -> Figure:
    statistic = settings.statistic if data.is_numeric else "n"
    groups = assign_groups(
        data if data.is_numeric else data.group_by_values(), settings, categories=False
    )
    counted = _count_axis(data)
    name = {"mean": f"Mean {data.header}", "sum": f"Total {data.header}", "n": counted.label}[
        statistic
    ]

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows in groups.series(panel):
            x = groups.data.x[rows]
            x = period_starts(x, settings.period) if data.is_dated else x
            times, time = np.unique(x, return_inverse=True)
            values = groups.data.values[rows] if data.is_numeric else np.ones(len(x))
            frequencies = groups.data.frequencies[rows]
            at_time = describe_groups(values, time, len(times), data.bounds, frequencies)
            y = {"mean": at_time.mean.value, "sum": at_time.total, "n": at_time.n}[statistic]
            if statistic == "mean":
                means = at_time.mean_with(settings.error_bars)
                yield style.apply(error_bars(times, means, series="statistic"))
            yield style.apply(Line(times, y, series="statistic", label=name))
            points = Points(times, y, small=len(times) > 40, series="statistic", label=name)
            yield style.apply(points, keyed=True)

    step = settings.period if data.is_dated else data.x_header
    limits = _name_limits(data, settings) if statistic == "mean" else ""
    caption = f"{name} by {step}, with its {limits}." if limits else f"{name} by {step}."
    if data.frequency_header:
        caption += " Times without rows, or with a frequency of zero, have no point."
    else:
        caption += " Times without rows have no point; they are not zeros."
    x = Axis(data.x_header, "date") if data.is_dated else Axis(data.x_header, whole=True)
    y = counted if statistic == "n" else Axis(name)
    return build_figure(groups, x, y, marks, caption)
