"""Each station's figure joined into one: overlaid while that can be read, and else as panels."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from crabwise.core.analysis.figure import (
    INK,
    Annotation,
    Axis,
    Band,
    ErrorBars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    stack_panels,
)
from crabwise.core.analysis.grids import (
    MOST_PANELS,
    choose_columns,
    drop_letters,
    share_scales,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.text import split_sentences, unique_name, with_subject
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.methods.larvae.seasons.figure_parts import with_log_note

T = TypeVar("T")
ALL_STATIONS = "All stations"
# More lines than this tangle, and more rows than this are too low to read.
MOST_OVERLAID, _MOST_ROWS = 4, 8
_OWN_SCALES = "The vertical scales differ."
_NOTHING = Annotation("No data", 0.5, 0.5, series="none", label="No data", colour=INK, scenery=True)


def north_to_south(items: Sequence[T], station_of: Callable[[T], SeaStation]) -> list[T]:
    """As they came, unless every station has a position."""
    north = [position[1] for item in items if (position := station_of(item).position)]
    if len(north) < len(items):
        return list(items)
    return [items[at] for at in sorted(range(len(items)), key=lambda at: -north[at])]


def with_all_stations(alone: LazyFigure, draw_all: Callable[[], Figure]) -> LazyFigure:
    """With one more subject, which comes first. A lone station needs none."""
    if not alone.subjects:
        return alone
    pooled = unique_name(ALL_STATIONS, alone.subjects)
    return alone.with_pooled(pooled, lambda: replace(draw_all(), not_about=(pooled,)))


@dataclass(frozen=True)
class Together:
    """How one kind of figure shows all the stations."""

    # Whether colour is free to tell the stations apart.
    can_overlay: bool = False
    # Whether panels share their vertical scales.
    shares_y: bool = False
    # The scenario, where all are drawn under one.
    title: str = ""
    # The names of the panels that are logarithmic when overlaid.
    log_panels: Collection[str] = ()

    def each(
        self, draw: Callable[..., Figure], names: Sequence[str], items: Sequence[Any], *more: Any
    ) -> LazyFigure:
        """A figure for each station, after one of them all if there are several."""
        alone = LazyFigure.each(draw, names, items, *more)

        def draw_all() -> Figure:
            most = max(MOST_PANELS // len(alone.draw(0).panels), 1) if names[_MOST_ROWS:] else None
            joined = self.join({name: alone.draw(at) for at, name in enumerate(names[:most])})
            if most and most < len(names):
                left_out = f"Only the first {most} of the {len(names)} stations are shown."
                return replace(joined, caption=f"{joined.caption} {left_out}")
            return joined

        is_overlaid = self.can_overlay and len(names) <= MOST_OVERLAID
        return replace(with_all_stations(alone, draw_all), pooled_has_panels=not is_overlaid)

    def join(self, figures: Mapping[str, Figure]) -> Figure:
        """`figures` are by their stations' names."""
        caption = _join_captions([figure.caption for figure in figures.values()])
        if self.can_overlay and len(figures) <= MOST_OVERLAID:
            caption = with_log_note(caption, bool(self.log_panels))
            joined = Figure(stack_panels(self._overlay(figures)), caption=caption)
        else:
            joined = self._grid(figures, drop_letters(caption))
        return replace(joined, title=self.title, sample=_add_samples(figures))

    def _overlay(self, figures: Mapping[str, Figure]) -> list[Panel]:
        panels = []
        for name, model in _list_kinds(figures).items():
            marks = [
                mark
                for at, (station, figure) in enumerate(figures.items())
                for panel in figure.panels
                if panel.name == name
                for mark in _as_station(panel.marks, station, at)
            ]
            marks.sort(key=lambda mark: not isinstance(mark, Band))
            y = Axis(model.y.label, "log") if name in self.log_panels else model.y
            panels.append(replace(model, y=y, marks=tuple(marks)))
        return panels

    def _grid(self, figures: Mapping[str, Figure], caption: str) -> Figure:
        """A row for each station if it has several panels."""
        kinds = _list_kinds(figures)
        cells = [cell for each in figures.items() for cell in _list_cells(*each, kinds)]
        shared = share_scales(cells)
        if not self.shares_y:
            shared = tuple(replace(a, y=b.y) for a, b in zip(shared, cells, strict=True))
            caption = f"{caption} {_OWN_SCALES}"
        columns = len(kinds) * math.ceil(len(figures) / _MOST_ROWS)
        if len(kinds) == 1 and len(figures) <= MOST_OVERLAID:
            # Maps of colour stand side by side, and lines one above the other.
            if not shared[0].colour_bar:
                return Figure(stack_panels(shared), caption=caption)
            columns = 2 if len(figures) == 4 else len(figures)
        elif len(kinds) == 1:
            columns = max(min(choose_columns(shared), 3), columns)
        return Figure(shared, columns, caption=caption, is_grid=True)


def _list_kinds(figures: Mapping[str, Figure]) -> dict[str, Panel]:
    """A panel of each name, with its whole x axis."""
    return {
        panel.name: replace(panel, x=figure.panels[-1].x if panel.x.bare else panel.x)
        for figure in sorted(figures.values(), key=lambda figure: -len(figure.panels))
        for panel in figure.panels
    }


def _as_station(marks: Sequence[Mark], station: str, colour: int) -> Iterator[Mark]:
    key = Points if any(isinstance(m, Points) and not m.hollow for m in marks) else Line
    for mark in marks:
        label = mark.label if isinstance(mark, Band | ErrorBars) else station
        keyed = isinstance(mark, key) and not getattr(mark, "hollow", False)
        yield replace(mark, group=station, colour=colour, label=label, keyed=keyed)


def _list_cells(station: str, figure: Figure, kinds: Mapping[str, Panel]) -> Iterator[Panel]:
    own, sample = _list_kinds({station: figure}), figure.sample
    is_counted = sample and sample.noun == "season" and not any(p.title for p in kinds.values())
    heading = f"{station} (n = {sample.size:,})" if sample and is_counted else station
    for name, model in kinds.items():
        panel = own.get(name) or replace(model, marks=(_NOTHING,))
        title = with_subject(heading, panel.title) if panel.title else heading
        yield replace(panel, name=f"{name}/{station}", group=station, title=title)


def _join_captions(captions: Sequence[str]) -> str:
    """Every sentence once: a station may add one of its own."""
    sentences = (each for caption in captions for each in split_sentences(caption))
    return " ".join(dict.fromkeys(sentences))


def _add_samples(figures: Mapping[str, Figure]) -> Sample | None:
    samples = [figure.sample for figure in figures.values() if figure.sample]
    if not samples:
        return None
    noun = "station-season" if samples[0].noun == "season" else samples[0].noun
    return Sample(sum(sample.size for sample in samples), noun)
