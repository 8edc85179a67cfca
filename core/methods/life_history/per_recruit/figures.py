"""The figures of `per-recruit`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    ColourScale,
    Figure,
    Guide,
    Handle,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.life_history.per_recruit import ROUGH, Outcome, follow_recruit
from crabwise.core.methods.life_history.per_recruit.rules import Fishery
from crabwise.core.methods.life_history.per_recruit.tables import name_rule
from crabwise.core.methods.shared.contour_marks import labelled_contours

TITLES = {
    "surfaces": "Over F and legal size",
    "rules": "Rules compared",
    "effort": "Over F, at today's legal size",
}
_CELLS = 32
_F, _EGGS = "Fishing mortality F (per year)", "Eggs left (%)"


def figures(fishery: Fishery) -> dict[str, LazyFigure]:
    drawn = {"surfaces": _surfaces, "rules": _rules, "effort": _effort}
    return {name: LazyFigure.of(draw, fishery) for name, draw in drawn.items()}


def _most_fishing(fishery: Fishery) -> float:
    """In doublings, so that the axis seldom moves while F is dragged."""
    usual = 4 * float(fishery.stock.mortality)
    return float(usual * 2 ** np.ceil(np.log2(max(1.05 * fishery.today.fishing / usual, 1))))


def _measures(fishery: Fishery, found: Outcome) -> dict[str, tuple[str, Floats]]:
    best = float(found.harvest.max()) or 1
    measures = {"yield": ("Yield (% of the greatest)", 100 * found.harvest / best)}
    return measures | {"eggs": (_EGGS, 100 * found.egg_share)} if fishery.has_eggs else measures


def _target(fishery: Fishery) -> Guide:
    share = 100 * fishery.settings.target
    return Guide("y", share, text="Target", series="target", label="Target", colour=INK)


def _surfaces(fishery: Fishery) -> Figure:
    today, (low, high) = fishery.today, fishery.size_range
    edges = (0.0, _most_fishing(fishery)), (low, max(high, 1.02 * today.legal_size))
    blank = Image(np.zeros((_CELLS, _CELLS)), *edges, colour_scale=ColourScale((0, 100)), series="")
    fishing, sizes = blank.centres()
    found = follow_recruit(fishery.stock, fishing, sizes[:, None], ROUGH)
    x, y = np.array([[today.fishing], [max(today.legal_size, low)]])
    handles = Handle("fishing_mortality", x=float(x[0])), Handle("legal_size", y=float(y[0]))
    panels = []
    for name, (label, values) in _measures(fishery, found).items():
        image = replace(blank, values=values, series=name, label=label)
        levels = (20, 40, 60, 80, 90, 95) if name == "yield" else (10, 20, 35, 50, 70)
        marks = (
            image,
            *labelled_contours(image, np.column_stack([x, y]), levels),
            Points(x, y, series="today", label="Today", keyed=True, colour=2, symbol="star"),
        )
        axes = Axis(_F, range=edges[0]), Axis("Legal size (mm)", range=edges[1])
        panels.append(Panel(name, *axes, marks, label, handles=handles))
    caption = "Contours of the yield of a recruit"
    caption += " (a), and of the share of its eggs that is left (b)," if fishery.has_eggs else ""
    caption += " over fishing mortality and legal size."
    if today.legal_size < low:
        caption += " A legal size below those shown makes next to no difference."
    return Figure(tuple(panels), columns=len(panels), caption=caption)


def _rules(fishery: Fishery) -> Figure:
    axis = category_axis("Rule", [name_rule(fishery, rule) for rule in fishery.rules])
    x, panels = np.arange(float(len(fishery.rules))), []
    if fishery.has_eggs:
        eggs = estimate_marks(x, fishery.egg_share.scaled(100), "bars", series="eggs", label="Eggs")
        panels.append(Panel("eggs", axis, Axis(_EGGS, range=(0, 100)), (*eggs, _target(fishery))))
    is_fished = fishery.outcome.harvest[0] > 0
    label = "Yield (% of today's)" if is_fished else "Relative yield"
    shares = fishery.of_todays_yield.scaled(100) if is_fished else fishery.relative_yield
    marks = estimate_marks(x, shares, "bars", series="yield", label="Yield", colour=1)
    panels.append(Panel("yield", axis, Axis(label, range=(0, None)), tuple(marks)))
    caption = (
        "Today's fishery beside other legal sizes at today's F, and other Fs at today's legal size."
    )
    limits = " Error bars are 95 % intervals, from the errors of the inputs." * fishery.has_errors
    return Figure(stack_panels(panels), caption=caption + limits)


def _effort(fishery: Fishery) -> Figure:
    x, today = np.linspace(0, _most_fishing(fishery), 120), fishery.today
    found = follow_recruit(fishery.stock, x, today.legal_size, ROUGH)
    marks: list[Mark] = [
        Line(x, values, series=name, label=label, keyed=True, colour=int(name == "yield"))
        for name, (label, values) in _measures(fishery, found).items()
    ]
    marks += [
        Guide("x", rule.fishing, text=name, series=rule.kind, label=name, colour=INK)
        for rule in fishery.rules
        if rule.kind != "size" and rule.fishing < x[-1]
        for name in [name_rule(fishery, rule)]
    ]
    axes = Axis(_F, range=(0, float(x[-1]))), Axis("Per cent", range=(0, 105))
    panel = Panel(
        "main", *axes, tuple(marks), handles=(Handle("fishing_mortality", today.fishing),)
    )
    return Figure(
        (panel,), caption="Yield and eggs against fishing mortality, at today's legal size."
    )
