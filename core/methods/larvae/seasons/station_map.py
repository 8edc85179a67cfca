"""The map of the stations of `larvae`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import Figure, Points, Sample
from crabwise.core.common.text import join_words
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.larvae.stations import SeaStation
from crabwise.core.methods.shared.maps import MapView
from crabwise.core.methods.shared.placement import label_points

# Even a lone station is shown on a stretch of coast that can be recognised.
_LEAST_DEGREES = 1.0


def map_figure(stations: Sequence[SeaStation]) -> Figure:
    """At least one must have a position."""
    places = {station.name: station.position for station in stations if station.position}
    east, north = np.array(list(places.values())).T
    east = unwrap_longitudes(east, middle_longitude(east))
    points = Points(east, north, list(places), series="station", label="Station")
    caption = "The stations whose records were read."
    if unplaced := [station.name for station in stations if not station.position]:
        caption = f"{caption} No position is known for {join_words(unplaced, joint='or')}."
    view = MapView.around(np.column_stack([east, north]), _LEAST_DEGREES)
    figure = view.figure([points], (), "", caption, Sample(len(places), "station"))
    (panel,) = figure.panels
    names = label_points(panel, points, series="name", label="Name")
    return replace(figure, panels=(replace(panel, marks=(*panel.marks, *names)),))
