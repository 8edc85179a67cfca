"""The shape of a fitted curve, in words."""

import numpy as np

from crabwise.core.common.text import format_significant
from crabwise.core.methods.settlement.counts.regression import Regression
from crabwise.core.stats.intervals import Z

_ALPHA = 0.05


def shape_of(fit: Regression, name: str) -> tuple[str, str]:
    """One word, and a phrase that follows "settlement"."""
    rows = {row["term"]: row for row in fit.rows if row["term"].rstrip("²³") == name}
    p = [row["p"] if row["p_deviance"] is None else row["p_deviance"] for row in rows.values()]
    if np.isnan(p).any():
        return "untested", "cannot be tested, since these counts leave no error to estimate"
    x = np.linspace(fit.densities[name].min(), fit.densities[name].max(), 201)
    linear, design = fit.along(name, x)

    def change(start: int, end: int) -> float:
        """In standard errors."""
        contrast = design[end] - design[start]
        return float(
            (linear[end] - linear[start])
            / (np.sqrt(contrast @ fit.covariance @ contrast) or np.inf)
        )

    noun, top, bottom = name.lower(), int(linear.argmax()), int(linear.argmin())
    is_curved, trend = min(p[1:], default=1) <= _ALPHA, change(0, -1)
    if is_curved and change(0, top) > Z and change(top, -1) < -Z:
        return "peaks", f"peaks at about {format_significant(x[top], 2)} {noun}"
    if is_curved and change(0, bottom) < -Z and change(bottom, -1) > Z:
        return "dips", f"dips at about {format_significant(x[bottom], 2)} {noun}"
    # On the log scale a straight line already curves upward, so only counts can show levelling off.
    counts = fit.curve(name, x)[0]
    bends_down = counts[100] > (counts[0] + counts[-1]) / 2
    if is_curved and bends_down and change(0, top) > Z:
        return "saturates", f"rises with {noun} and then levels off (saturates)"
    if trend > Z or (np.isnan(trend) and p[0] <= _ALPHA and linear[-1] > linear[0]):
        tail = (
            ", ever faster" if is_curved else ", with no clear sign of levelling off" * (len(p) > 1)
        )
        return "rises", f"rises with {noun}{tail}"
    if trend < -Z or (np.isnan(trend) and p[0] <= _ALPHA):
        return "falls", f"falls as {noun} increase"
    return "no trend", f"shows no clear change with {noun}"
