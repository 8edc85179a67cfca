"""The figures of `settlement-counts`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points, Sample
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.settlement.counts.inputs import DENSITY_LABELS, PulseRegressions
from crabwise.core.methods.settlement.wording import name_pulse, sort_pulses
from crabwise.core.methods.shared.figure_parts import label_outer_axes
from crabwise.core.methods.shared.group_names import label_sort_key
from crabwise.core.settlement.density_regression import DensityRegression, SettlerCounts

_ALL_PULSES = "over all pulses"
# A pulse whose largest count is so many times below another's is squeezed against the axis.
_FLATTENED, _MOST_PANELS = 4, 24
TITLES = {"counts": "Settlers against adults", "pulse": "One pulse", "residuals": "Residuals"}
DATA_SERIES = {"counts": ("observed",)}


def figures(counts: SettlerCounts, fits: PulseRegressions | None) -> dict[str, LazyFigure]:
    """Every pulse has its points, and those that could be tested have a curve."""
    if fits is None:
        return {"counts": LazyFigure.of(_curves, counts, {})} if counts.pulses else {}
    curves = {name: fits.by_pulse[name] for name in fits.tested_pulses}
    if not fits.by_pulse:
        curves = {fits.together.counts.pulses[0]: fits.together}
    pulses = sort_pulses(counts.pulses)
    drawn = {
        "counts": LazyFigure.of(_curves, counts, curves or {_ALL_PULSES: fits.together}),
        "residuals": LazyFigure.of(_residuals, fits.together, pulses),
    }
    if len(pulses) > 1:
        listed = sorted(pulses, key=label_sort_key)
        names = list(map(name_pulse, listed))
        drawn["pulse"] = LazyFigure.each(_one_pulse, names, listed, counts, curves)
    return drawn


def _one_pulse(
    pulse: str, counts: SettlerCounts, regressions: Mapping[str, DensityRegression]
) -> Figure:
    """In a split, this sets the groups side by side on the pulse's own scale."""
    own = {name: each for name, each in regressions.items() if name == pulse}
    figure = _curves(counts.subset(counts.pulse == pulse), own)
    return replace(figure, title=f"Pulse {name_pulse(pulse)}", legend_place="none")


def _pulse_points(x: Floats, y: Floats, series: str, pulse: str, colour: int, label: str) -> Points:
    """`label` stands in for the name of a pulse that has none."""
    label, keyed = pulse or label, bool(pulse)
    return Points(
        x, y, hollow=True, series=series, group=pulse, colour=colour, label=label, keyed=keyed
    )


def _curves(counts: SettlerCounts, regressions: Mapping[str, DensityRegression]) -> Figure:
    top, panels, pulses = 1.1 * max(counts.settlers.max(), 1), [], sort_pulses(counts.pulses)
    for density, values in counts.densities.items():
        under, over = list[Mark](), list[Mark]()
        for at, pulse in enumerate(dict.fromkeys([*pulses, *regressions])):
            if (rows := counts.pulse == pulse).any():
                x, y = values[rows], counts.settlers[rows]
                over.append(_pulse_points(x, y, "observed", pulse, at, "Counted"))
            if regression := regressions.get(pulse):
                own = regression.counts.densities[density]
                x = np.linspace(own.min(), own.max(), 120)
                curve, label = regression.curve(density, x), f"Fitted {pulse}".strip()
                band, line = estimate_marks(
                    x, curve, "curve", series="fit", group=pulse, colour=at, label=label
                )
                under.append(band)
                over.append(line)
        axes = Axis(DENSITY_LABELS[density]), Axis("Settlers", range=(-0.03 * top, top))
        panels.append(Panel(density, *axes, (*under, *over)))
    sentences = ["Settlers on each plot against the density there."]
    if regressions:
        sentences.append("Lines are the fitted curves, with their 95 % bands.")
    if regressions and len(panels) > 1:
        sentences.append("Each curve holds the other density at its mean.")
    sample, columns, cell = Sample(len(counts.settlers), "count"), len(panels), None
    tops = {p: max(counts.settlers[counts.pulse == p].max(), 1) for p in pulses}
    can_split = _ALL_PULSES not in regressions and len(tops) * len(panels) <= _MOST_PANELS
    if can_split and max(tops.values()) > _FLATTENED * min(tops.values()):
        cell = panels[0] if len(panels) == 1 else None
        panels = [_for_pulse(panel, *pulse) for pulse in tops.items() for panel in panels]
        columns = columns if columns > 1 else 1 if len(panels) < 4 else 2 if len(panels) < 9 else 3
        panels = [
            replace(panel, y=replace(panel.y, label="")) if at % columns else panel
            for at, panel in enumerate(label_outer_axes(panels, columns))
        ]
    return Figure(tuple(panels), columns, caption=" ".join(sentences), sample=sample, cell=cell)


def _for_pulse(panel: Panel, pulse: str, most: float) -> Panel:
    """One pulse's part of the panel, on a scale of its own."""
    marks = tuple(replace(mark, keyed=False) for mark in panel.marks if mark.group == pulse)
    x = replace(panel.x, range=compute_axis_range(panel, "x"))
    y = replace(panel.y, range=(-0.04 * most, 1.1 * most), whole=True)
    return Panel(f"{panel.name}/{pulse}", x, y, marks, pulse or "No pulse")


def _residuals(regression: DensityRegression, pulses: list[str]) -> Figure:
    x, y, counts = regression.means, regression.residuals, regression.counts
    ends = np.array([0, x.max()])
    marks: list[Mark] = [
        Line(ends, np.zeros(2), "dotted", series="reference", colour=INK, label="Zero")
    ]
    for pulse in sorted(counts.pulses, key=pulses.index):
        rows, colour = counts.pulse == pulse, pulses.index(pulse)
        marks.append(_pulse_points(x[rows], y[rows], "residual", pulse, colour, "Residual"))
    return Figure(
        (
            Panel(
                "main",
                Axis("Fitted settlers"),
                Axis("Scaled deviance residual"),
                tuple(marks),
            ),
        ),
        caption="Residuals against the fitted number of settlers. Most should lie within ± 2, with "
        "no trend or funnel.",
        sample=Sample(len(x), "count"),
    )
