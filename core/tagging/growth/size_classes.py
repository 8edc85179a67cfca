"""The classes of size that a transition matrix runs over."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.stats.bins import bin_index
from crabwise.core.tagging.growth.pairs import SizePairs

MOST_CLASSES = 100
_WIDTHS = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 50, 100])


@dataclass(frozen=True, eq=False)
class SizeClasses:
    midpoints: Floats
    width: float
    # The sizes were already these midpoints.
    is_given: bool

    def classify(self, pairs: SizePairs, error: float) -> tuple[Ints, Ints]:
        """The class at release and at recapture. Sizes beyond the ends are in the end classes.

        The second is that of the first's midpoint plus the growth. Classing both sizes apart would
        add width²/12 to σ², and make a moult of each measuring error that crosses an edge. Growth
        within ±`error` is none, unless the sizes came in classes too wide to show such errors.
        """
        top = len(self.midpoints) - 1
        first = bin_index(pairs.before, self.width, self.midpoints[0] - self.width / 2)
        is_error = (abs(pairs.growth) <= error) & (self.width <= 1 or not self.is_given)
        # Halves go to the even class, so that they lean neither way.
        second = np.round(first + np.round(np.where(is_error, 0, pairs.growth) / self.width, 6))
        return np.clip(first, 0, top).astype(np.int64), np.clip(second, 0, top).astype(np.int64)


def choose_classes(pairs: SizePairs, increment_sd: float, width: float | None) -> SizeClasses:
    """Centred on the sizes if those are midpoints, and otherwise starting at multiples of `width`.

    Without a width: that of the sizes' own classes, or a round one of at most 2σ, which still shows
    the scatter of increments. Any is widened to keep within `MOST_CLASSES`.
    """
    sizes, step = np.append(pairs.before, pairs.after), pairs.resolution
    # A misplaced decimal point must not stretch the classes.
    low, high = pairs.quantile(pairs.before, 0.05), pairs.quantile(pairs.after, 0.95)
    sizes = sizes[abs(sizes - (low + high) / 2) <= 2 * abs(high - low) + 10 * increment_sd]
    span = float(np.ptp(sizes))
    if width is None and step > 1:
        width = step
    elif width is None:
        # Whole millimetres in classes of 2 would fall on the edges half of the time.
        widths = _WIDTHS[(step <= _WIDTHS) & (2 * step != _WIDTHS)]
        most = min(max(2 * increment_sd, span / 50), span / 10)
        width = float(widths[widths <= most].max(initial=widths[0]))
    width *= max(float(np.ceil(span / width / (MOST_CLASSES - 2))), 1)
    is_given = bool(abs(step / width - round(step / width)) < 1e-6 and step > width / 2)
    start = sizes.min() if is_given else width * (bin_index(sizes, width).min() + 0.5)
    count = max(int(bin_index(sizes, width, start - width / 2).max()) + 1, 2)
    return SizeClasses(np.round(start + width * np.arange(count), 6), width, is_given)
