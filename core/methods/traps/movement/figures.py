"""The figures of `movement`."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    ColourScale,
    Figure,
    Image,
    Panel,
    Points,
    Sample,
    Text,
    category_axis,
)
from crabwise.core.analysis.prose import distinct_labels
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.traps.movement.arrows import map_moves, style_of_sex
from crabwise.core.methods.traps.movement.inputs import Movement
from crabwise.core.methods.traps.movement.rose import draw_rose
from crabwise.core.methods.traps.movement.wording import has_sites
from crabwise.core.tagging.movement import SiteExchange

TITLES = {
    "map": "Map of the moves",
    "rose": "Directions",
    "days": "Distance and time at liberty",
    "sizes": "Distance and size",
    "sites": "From site to site",
}
_ALL = "All animals"
_MOST_SITES, _MOST_NUMBERED = 30, 12


def figures(movement: Movement, overlay: Sequence[Any]) -> dict[str, LazyFigure]:
    """Those that the data can support."""
    records, found = movement.records, {}
    if movement.has_distances:
        found["map"] = LazyFigure.of(map_moves, movement, overlay)
    if movement.overall.direction.animals:
        found["rose"] = _roses(movement)
    for name, x, label, what in (
        ("days", records.moves.days, "Days at liberty", "the time between the two captures"),
        ("sizes", records.size, "Size at release (mm)", "the animal's size at release"),
    ):
        if not np.isnan(x + records.moves.km).all():
            found[name] = LazyFigure.of(_distances, movement, x, Axis(label), what)
    if has_sites(movement):
        found["sites"] = LazyFigure.of(_site_matrix, movement.sites)
    return found


def _roses(movement: Movement) -> LazyFigure:
    roses = {_ALL: (movement.bearings, movement.overall.direction, "")}
    for sex, summary in movement.by_sex.items() if len(movement.by_sex) > 1 else ():
        if summary.direction.animals:
            bearings = movement.bearings[movement.records.sexes[sex]]
            roses[sex.capitalize()] = bearings, summary.direction, sex
    drawn = list(roses.values())
    subjects = list(roses) if len(roses) > 1 else []
    return LazyFigure(lambda at: draw_rose(*drawn[at]), subjects, pooled=_ALL)


def _distances(movement: Movement, x: Floats, axis: Axis, what: str) -> Figure:
    records, km = movement.records, movement.records.moves.km
    known = ~np.isnan(x + km)
    scale, unit = (1000, "m") if np.nanmax(km) < 1 else (1, "km")
    marks = tuple(
        Points(x[rows], scale * km[rows], records.tag[rows].tolist(), series="observed", **style)
        for sex, of_sex in records.sexes.items()
        for rows, style in [(of_sex & known, style_of_sex(movement, sex))]
        if rows.any()
    )
    return Figure(
        (Panel("main", axis, Axis(f"Distance ({unit})", range=(0, None)), marks),),
        caption=f"The straight-line distance of each move, against {what}.",
        sample=Sample(int(known.sum()), "move"),
    )


def _site_matrix(sites: SiteExchange) -> Figure:
    pairs, busy = list(zip(sites.from_site, sites.to_site, strict=True)), Counter[str]()
    for pair, count in zip(pairs, sites.moves, strict=True):
        busy.update(dict.fromkeys(pair, int(count)))
    names = distinct_labels(name for name, _ in busy.most_common(_MOST_SITES))
    # The first site is at the top, as in a table.
    shares, numbers = np.zeros((len(names), len(names))), []
    for (start, end), count, share in zip(pairs, sites.moves, sites.share.value, strict=True):
        if start in names and end in names:
            x, y = names.index(end), len(names) - 1 - names.index(start)
            shares[y, x] = 100 * share
            numbers.append(Text(x, y, f"{count:.0f}", series="moves", label="Moves", colour=INK))
    edges, label = (-0.5, len(names) - 0.5), "Share of the row (%)"
    scale = ColourScale((0, 100))
    image = Image(shares, edges, edges, colour_scale=scale, series="share", label=label)
    sentences = ["Where the animals that were released at each site were next caught."]
    if is_numbered := len(names) <= _MOST_NUMBERED:
        sentences.append("The numbers are recaptures.")
    if len(busy) > len(names):
        sentences.append(f"Only the {len(names)} sites with the most recaptures are shown.")
    panel = Panel(
        "main",
        category_axis("Recaught at", names),
        category_axis("Released at", names[::-1]),
        (image, *(numbers if is_numbered else ())),
        colour_bar=label,
    )
    sample = Sample(int(sites.moves.sum()), "move")
    return Figure((panel,), caption=" ".join(sentences), sample=sample)
