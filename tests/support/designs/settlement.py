"""Plots with adults and settlers, whose mean count is a known curve of the adults."""

import numpy as np

from support.coverage import Design, Sample


def cages(random, plots):
    return np.resize([0.0, 5, 30, 60], plots)


def rocks(random, plots):
    return random.gamma(2, 10, plots).round()


def poisson(random, means):
    return random.poisson(means)


def in_groups(random, means):
    """The variance is three times the mean."""
    return random.poisson(random.gamma(means / 2, 2))


def patchy(k):
    """Plots differ by a factor, so the variance is μ + μ²/k."""
    return lambda random, means: random.poisson(random.gamma(k, means / k))


def study(draw_adults, draw_settlers, *pulses):
    """Each pulse is its plots, and the intercept, slope and curvature of its mean."""

    def simulate(random):
        adults = [draw_adults(random, plots) for plots, *_ in pulses]
        curves = [np.polynomial.Polynomial(terms) for _, *terms in pulses]
        counts = [draw_settlers(random, f(x)) for f, x in zip(curves, adults, strict=True)]
        columns = {
            "adults": np.concatenate(adults),
            "settlers": np.concatenate(counts),
            "pulse": [f"P{at}" for at, own in enumerate(adults) for _ in own],
        }
        slope = (sum(curves) / len(curves)).deriv()
        truth = {"change": slope(columns["adults"].mean())}
        for root in slope.roots():
            if 0 < root < columns["adults"].max():
                truth["turning_point"] = root
        return Sample({"counts": columns}, truth)

    return simulate


DESIGNS = {
    "settlement-counts": [
        Design("5 plots", study(rocks, in_groups, (5, 2, 0.2))),
        Design("12 patchy cages", study(cages, patchy(1.5), (12, 3, 0.5))),
        Design("28 patchy cages", study(cages, patchy(1.5), (28, 3, 0.5))),
        Design("150 plots, mostly zeros", study(rocks, patchy(0.4), (150, 0.15, 0.015))),
        Design(
            "a heavy pulse and a light one",
            study(rocks, patchy(2), (30, 20, 2), (60, 2, 0.05)),
        ),
        Design("150 patchy rocks", study(rocks, patchy(2), (150, 3, 0.5)), is_ample=True),
        Design(
            "two pulses of 40 cages",
            study(cages, in_groups, (40, 3, 0.15), (40, 8, 0.55, -0.002)),
            is_ample=True,
        ),
        Design("80 cages with a peak", study(cages, poisson, (80, 5, 2, -0.03)), is_ample=True),
    ]
}
