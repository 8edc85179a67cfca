"""A crowded figure is downsampled for the screen, and must still show all that it did."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from crabwise.core.analysis.downsampling import downsample_marks
from crabwise.core.analysis.figure import Axis, Line, Panel, Points


def downsample(marks, x_view, y_view, scale="linear"):
    panel = Panel("main", Axis("x", scale=scale), Axis("y", scale=scale), tuple(marks))
    return downsample_marks(panel, x_view, y_view)


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("view", [(0.001, 1000), (0.9, 1.1)])
def test_every_point_in_view_is_drawn_or_lies_under_one_that_is(scale, view):
    groups = np.random.default_rng(1).lognormal(size=(3, 2, 30_000))
    marks = downsample([Points(x, y, series="trial") for x, y in groups], view, view, scale)

    def to_screen(points):
        stretch = np.log if scale == "log" else np.asarray
        low, high = stretch(view)
        return (stretch(points.T) - low) / (high - low)

    every, drawn = to_screen(np.hstack(groups)), to_screen(np.hstack([(m.x, m.y) for m in marks]))
    in_view = every[((every >= 0) & (every <= 1)).all(axis=1)]
    assert len(drawn) < len(every) / 5
    assert KDTree(drawn).query(in_view, p=np.inf)[0].max() < 0.01


def test_a_small_group_under_a_crowd_is_kept_whole():
    x, y = np.random.default_rng(2).random((2, 50_000))
    few, _ = downsample(
        [Points(x[:40], y[:40], series="trial"), Points(x, y, series="trial")], (0, 1), (0, 1)
    )
    assert few.x.tolist() == x[:40].tolist()


def test_a_long_record_keeps_a_single_days_spike_and_gap():
    days = np.arange(40_000.0)
    values = np.sin(days / 58)
    values[[7_001, 23_456, 30_003]] = 9, -9, np.nan
    (line,) = downsample([Line(days, values, series="trial")], (0, 40_000), (-10, 10))
    assert len(line.x) < 4_000
    assert line.x[[np.nanargmax(line.y), np.nanargmin(line.y)]] == pytest.approx(
        [7_001, 23_456], abs=45
    )
    assert (np.nanmax(line.y), np.nanmin(line.y)) == (9, -9)
    assert set(line.x[np.isnan(line.y)]) == {30_003}
