"""Measured animals of a fished population. ELEFAN never passes its checks, so it has none."""

from functools import partial

import numpy as np

from support.coverage import Design, Sample
from support.fished_population import Stock, claws, logistic


def weighed(count, least, most, random, scatter=0.12):
    size = random.uniform(least, most, count).round()
    weight = (1.5e-4 * size**3.1 * np.exp(random.normal(0, scatter, count))).round(1)
    return Sample({"animals": {"size": size, "weight_g": weight}}, {"b": 3.1})


def staged(count, least, most, random, missed=0.0):
    size = random.uniform(least, most, count).round()
    mature = random.random(count) < logistic(size, 100, 120) * (1 - missed)
    return Sample({"animals": {"size": size, "mature": np.where(mature, "y", "n")}}, {"l50": 100})


def clawed(count, gap, random):
    return Sample({"animals": claws(random, count, gap=gap)}, {"l50": 100})


def caught(stock, count, random, months=range(12)):
    growth = {"l_infinity": stock.l_infinity, "k": stock.k, "mortality": stock.mortality}
    return Sample({"lengths": stock.lengths(random, count, months)}, {"z": stock.z}, growth)


def _design(name, simulate, *arguments, is_ample=False, quick=8, **options):
    return Design(name, partial(simulate, *arguments, **options), is_ample, quick)


DESIGNS = {
    "size-weight": [
        _design("15 animals", weighed, 15, 50, 150, quick=3),
        _design("of one size", weighed, 200, 100, 112, quick=3),
        _design("40 animals", weighed, 40, 60, 140),
        _design("ample", weighed, 300, 50, 160, is_ample=True, quick=30),
    ],
    "maturity": [
        _design("20 animals", staged, 20, 60, 140, quick=4),
        _design("80 animals", staged, 80, 60, 140),
        _design("no small ones", staged, 300, 98, 150, quick=4),
        _design("a fifth of the mature missed", staged, 600, 60, 160, missed=0.2, quick=4),
        _design("claws that hardly differ", clawed, 200, 0.1, quick=3),
        _design("ample", staged, 400, 50, 150, is_ample=True, quick=25),
        _design("ample, by claws", clawed, 400, 0.22, is_ample=True),
    ],
    "catch-curve": [
        _design("120 animals", caught, Stock(), 10, quick=3),
        _design("one season", caught, Stock(), 600, months=(4, 5), quick=2),
        _design("600 animals", caught, Stock(), 50),
        _design("heavy fishing", caught, Stock(fishing=1.5), 200, quick=4),
        _design("sizes at age that vary", caught, Stock(spread=0.1, season=0.2), 200, quick=4),
        _design("ample", caught, Stock(), 200, is_ample=True, quick=15),
    ],
}
