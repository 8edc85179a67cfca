"""Samples of measurements and counts, for `summary` and `compare`."""

import numpy as np

from support.coverage import Design, Sample
from support.designs.square import experiment


def normal(mean, sd):
    return mean, lambda random, n: random.normal(mean, sd, n)


def lognormal(mean, sigma):
    return mean, lambda random, n: mean * random.lognormal(-(sigma**2) / 2, sigma, n)


def clumped(mean, k):
    return mean, lambda random, n: random.poisson(random.gamma(k, mean / k, n))


def groups(field, *samples, slope=0.0):
    """Each sample is a size and a distribution. With a `slope`, a covariate adds to the values."""

    def simulate(random):
        names = "abcdef"[: len(samples)] if len(samples) > 1 else [""]
        values = np.concatenate([draw(random, n) for n, (_, draw) in samples])
        columns = {"group": np.repeat(list(names), [n for n, _ in samples]), "value": values}
        truth = {(field, name): mean for name, (_, (mean, _)) in zip(names, samples, strict=True)}
        if not slope:
            return Sample({"data": columns}, truth)
        width = random.normal(50, 8, len(values))
        columns |= {"width": width, "value": values + slope * (width - width.mean())}
        return Sample({"data": columns}, truth, {"covariates": ["width"]})

    return simulate


def line_with_fanning_scatter(random):
    x = random.uniform(10, 100, 40)
    columns = {"x": x, "value": 20 + 2 * x + random.normal(0, 0.3 * x)}
    return Sample({"data": columns}, {"mean": 130, "b": 2}, {"against": ["x"], "fit": "linear"})


def square_plots(random):
    sample = experiment(8, 16, {"mud": (0.5, 0.3), "shell": (0.25, 0.3)}, 0.5)(random)
    # The rates are tested from the counts, so the plots' own estimates play no part.
    columns = sample.sheets["plots"] | {"mortality": [0.5] * 16}
    truth = {key: value for key, value in sample.truth.items() if key[0] == "mortality"}
    settings = {"response": ["mortality"], "factors": ["bed"]}
    return Sample({"data": columns}, truth, settings, {"data": "square"})


DESIGNS = {
    "summary": [
        Design("3 weights", groups("mean", (3, lognormal(200, 1)))),
        Design("8 weights", groups("mean", (8, lognormal(200, 0.75)))),
        Design("20 very skewed weights", groups("mean", (20, lognormal(200, 1)))),
        Design("15 catches, mostly none", groups("mean", (15, clumped(3, 0.3)))),
        Design("unequal groups", groups("mean", (6, normal(80, 25)), (30, clumped(8, 1)))),
        Design("a line with fanning scatter", line_with_fanning_scatter),
        Design("150 catches", groups("mean", (150, clumped(6, 1))), is_ample=True),
        Design(
            "widths at three sites",
            groups("mean", *((60, normal(mean, 15)) for mean in (110, 120, 135))),
            is_ample=True,
        ),
    ],
    "compare": [
        Design("two of each", groups("value", (2, normal(10, 3)), (2, normal(12, 3)))),
        Design("skewed weights", groups("value", *((12, lognormal(m, 0.9)) for m in (20, 26)))),
        Design("clumped counts", groups("value", *((15, clumped(m, 0.5)) for m in (2, 3, 4)))),
        Design("unequal spreads", groups("value", (6, normal(50, 10)), (20, normal(55, 5)))),
        Design(
            "unequal spreads and a covariate",
            groups("value", (8, normal(50, 8)), (20, normal(55, 5)), slope=0.5),
        ),
        Design("square plots that vary", square_plots, quick=15),
        Design(
            "three treatments of 25",
            groups("value", *((25, normal(mean, 6)) for mean in (40, 44, 50))),
            is_ample=True,
        ),
        Design(
            "two treatments of 40 and a covariate",
            groups("value", (40, normal(50, 5)), (40, normal(55, 5)), slope=0.5),
            is_ample=True,
        ),
    ],
}
