"""The moves, as arrows between the sites."""

from typing import Any

import numpy as np

from crabwise.core.analysis.figure import INK, Align, Axis, Figure, Line, Mark, Panel, Points, Text
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_percent, truncate
from crabwise.core.methods.recapture.models.figures import sample_of
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.stats.estimate import Estimate

_MOST_ARROWS, _LEAST_DRAWN, _THIN_BELOW = 16, 0.005, 0.1
# On a circle of radius 1: how far an arrow keeps from its sites and from its twin, and its head.
_CLEARANCE, _APART, _HEAD = 0.26, 0.075, 0.08


def moves_figure(fitted: Fitted, moves: Estimate[Floats]) -> Figure:
    """Points in the plane are complex numbers here."""
    sites, chances = fitted.study.sites, np.nan_to_num(moves.value)
    places = np.exp(1j * np.pi * (0.5 + (1 - 2 * np.arange(len(sites))) / len(sites)))
    marks: list[Mark] = [
        Points(places.real, places.imag, sites, series="sites", label="Site", colour=INK)
    ]
    for site, place, staying in zip(sites, places, moves.value.diagonal(), strict=True):
        text = truncate(site, 24) + (f"\n{format_percent(staying)} % stay" if staying >= 0 else "")
        at = place + 0.1 * np.sign(place.real.round(6)) + 0.22j * place.imag
        align: Align = "center" if abs(place.real) < 1e-6 else "left" if place.real > 0 else "right"
        marks.append(Text(at.real, at.imag, text, align, series="names", label="Names", colour=INK))
    np.fill_diagonal(chances, 0)
    largest = np.argsort(-chances, axis=None, kind="stable")[:_MOST_ARROWS]
    pairs = [
        pair
        for pair in zip(*np.divmod(largest, len(sites)), strict=True)
        if chances[pair] >= _LEAST_DRAWN
    ]
    labels: list[Mark] = []
    for start, end in sorted(pairs):
        along = (places[end] - places[start]) / abs(places[end] - places[start])
        tail, tip = places[[start, end]] + along * (
            np.array([_CLEARANCE, -_CLEARANCE]) - 1j * _APART
        )
        barbs = tip - _HEAD * along * np.exp([0.4j, -0.4j])
        stroke, chance = np.array([tail, tip, barbs[0], tip, barbs[1]]), chances[start, end]
        own: dict[str, Any] = {"group": sites[start], "colour": int(start), "label": sites[start]}
        marks.append(
            Line(stroke.real, stroke.imag, thin=chance < _THIN_BELOW, series="moves", **own)
        )
        at, text = tail + 0.3 * (tip - tail), f"{format_percent(chance)} %"
        labels.append(
            Text(at.real, at.imag, text, boxed=True, series="chances", label="Chances", colour=INK)
        )
    x = Axis("", "category", (-2.1, 2.1))
    y = Axis("", "category", (float(places.imag.min()) - 0.5, float(places.imag.max()) + 0.5))
    caption = (
        "The chance that an animal which survives from one occasion to the next moves (arrows) or "
        "stays, averaged over the models. The sites are not drawn where they lie."
    )
    if len(pairs) < len(sites) * (len(sites) - 1):
        caption += " The rarest moves have no arrow."
    panel = Panel("main", x, y, (*marks, *labels), aspect=1)
    return Figure((panel,), caption=caption, sample=sample_of(fitted.study))
