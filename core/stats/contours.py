"""Contours of a surface, as lines that a figure can hold."""

import numpy as np

from crabwise.core.common.arrays import Floats


def contour(x: Floats, y: Floats, z: Floats, level: float) -> tuple[Floats, Floats]:
    """Every line at the level, with NaN between them. `z` has a row for each y."""
    import contourpy

    lines = contourpy.contour_generator(x, y, z, line_type="ChunkCombinedNan").lines(level)[0][0]
    points = np.zeros((0, 2)) if lines is None else np.asarray(lines, dtype=float)
    return points[:, 0], points[:, 1]


def credible_level(density: Floats, mass: float) -> float:
    """The height whose contour encloses this much of a density on equal cells."""
    heights = np.sort(density, axis=None)[::-1]
    return float(np.interp(mass * heights.sum(), np.cumsum(heights), heights))
