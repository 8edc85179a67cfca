"""Adding a corner to an outline, and taking one away."""

from typing import Any

import numpy as np

from crabwise.core.analysis.settings import replace_nested


def insert_corner(outline: Any, corner: tuple[float, float], aspect: float) -> Any:
    """The corner goes into the side that it lengthens least."""
    detours = []
    for patch, rings in enumerate(outline):
        for ring, corners in enumerate(rings):
            start = (np.array(corners) - corner) * (1, aspect)
            end = np.roll(start, -1, axis=0)
            detour = np.hypot(*start.T) + np.hypot(*end.T) - np.hypot(*(end - start).T)
            detours.append((detour.min(), patch, ring, int(detour.argmin()) + 1))
    _, patch, ring, at = min(detours)
    corners = outline[patch][ring]
    return replace_nested(outline, (patch, ring), (*corners[:at], corner, *corners[at:]))


def remove_corner(outline: Any, path: tuple[int, ...]) -> Any:
    """A triangle goes altogether, be it a hole or a patch."""
    patch, ring, _ = path
    depth = 2 if len(outline[patch][ring]) > 3 else 1 if ring else 0
    holder = outline
    for index in path[:depth]:
        holder = holder[index]
    return replace_nested(
        outline, path[:depth], (*holder[: path[depth]], *holder[path[depth] + 1 :])
    )
