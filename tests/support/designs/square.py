"""Square-within-a-square experiments, walked animal by animal."""

from functools import cache

import numpy as np
from scipy import special

from support.coverage import Design, Sample
from support.simulation import field_plot

_COUNTS = ("released", "stayed", "adjacent_1", "diagonal", "adjacent_2", "others")


@cache
def _emigration(sigma):
    """The share of two million walkers that end outside their square."""
    random = np.random.default_rng(0)
    ends = random.random((2, 2_000_000)) + random.normal(0, sigma, (2, 2_000_000))
    return float((np.floor(ends) != 0).any(axis=0).mean())


def _mean_mortality(mortality, variation):
    nodes, weights = np.polynomial.hermite_e.hermegauss(20)
    return weights @ special.expit(special.logit(mortality) + variation * nodes) / weights.sum()


def experiment(plots, released, treatments, variation=0.0):
    """`treatments` gives each one's mortality and step; `variation` is the plots' SD in logits."""

    def simulate(random):
        rows, truth = [], {}
        for name, (mortality, sigma) in treatments.items():
            for logit in random.normal(special.logit(mortality), variation, plots):
                home, others, _ = field_plot(random, released, special.expit(-logit), sigma)
                rows.append((released, *home, others.sum(), name))
            truth["mortality", name] = _mean_mortality(mortality, variation)
            truth["emigration", name] = _emigration(sigma)
        columns = dict(zip((*_COUNTS, "bed"), zip(*rows, strict=True), strict=True))
        settings = {"pool_by": ["bed"]} if len(treatments) > 1 else {}
        return Sample({"plots": columns}, truth, settings, {"plots": "home"})

    return simulate


_BEDS = {"mud": (0.46, 0.35), "shell": (0.24, 0.35)}
DESIGNS = {
    "square": [
        Design("one plot of 4", experiment(1, 4, {"": (0.45, 0.4)})),
        Design("6 plots of 4, few deaths", experiment(6, 4, {"": (0.15, 0.35)})),
        Design("6 plots of 16, most leave", experiment(6, 16, {"": (0.2, 1.0)})),
        Design("6 plots of 16, most die", experiment(6, 16, {"": (0.8, 0.15)})),
        Design("8 plots of 16 that vary", experiment(8, 16, {"": (0.4, 0.3)}, 0.4)),
        Design("4 plots of 60 that vary", experiment(4, 60, {"": (0.5, 0.15)}, 0.3)),
        Design("12 plots of 32", experiment(12, 32, {"": (0.4, 0.35)}), is_ample=True),
        Design("two beds, 10 plots of 16 each", experiment(10, 16, _BEDS), is_ample=True),
    ]
}
