"""Length samples of known year-classes, taken at random or in hauls."""

from functools import partial

import numpy as np

from support.coverage import Design, Sample

# The animals' own curve, so that no constant is borrowed.
GROWTH = {"l_infinity": 110, "k": 0.2, "t0": 0}


def _truth(shares, means):
    names = [f"year-class {at + 1}" for at in range(len(means))]
    truth = {("mean", name): mean for name, mean in zip(names, means, strict=True)}
    if len(means) > 1:
        truth |= {("proportion", name): share for name, share in zip(names, shares, strict=True)}
    return truth


def at_random(random, animals, shares, means, sds, strays=(), skewed=False):
    age = random.choice(len(shares), animals, p=shares)
    mean, sd = np.array(means)[age], np.array(sds)[age]
    drawn = random.gamma((mean / sd) ** 2, sd**2 / mean) if skewed else random.normal(mean, sd)
    lengths, counts = np.unique(np.append(drawn, strays).round(), return_counts=True)
    return Sample({"lengths": {"length": lengths, "count": counts}}, _truth(shares, means), GROWTH)


def in_hauls(random, hauls, measured, shares, means, sds, catch_sd):
    """Each haul has its own density, mix of ages and growth, and as many are measured in each."""
    rows = []
    for haul, density in enumerate(random.lognormal(0, catch_sd, hauls), 1):
        age = random.choice(len(shares), measured, p=random.dirichlet(8 * np.array(shares)))
        drawn = random.normal(np.array(means)[age] + random.normal(0, 0.7), np.array(sds)[age])
        lengths, counts = np.unique(drawn.round(), return_counts=True)
        rows += [(haul, *row, 10 * density) for row in zip(lengths, counts, strict=True)]
    specimens = dict(
        zip(("haul", "length", "count", "raising"), zip(*rows, strict=True), strict=True)
    )
    tows = {"haul": range(1, hauls + 1), "swept_km2": [0.02] * hauls}
    settings = GROWTH | {"area_km2": 100, "weight_a": 0.0005, "weight_b": 3}
    sheets = {"hauls": tows, "specimens": specimens}
    return Sample(sheets, _truth(shares, means), settings, {"hauls": "swept"})


def sexes_in_hauls(random, hauls, measured, catch_sd=0.5):
    """The sexes have the same year-classes, but each haul its own mix and growth for each.

    The truth is by the names of the fields in the table of components, for either sex.
    """
    shares, means, sds = (np.array(TWO[name]) for name in ("shares", "means", "sds"))
    rows = []
    for haul, density in enumerate(random.lognormal(-(catch_sd**2) / 2, catch_sd, hauls), 1):
        males, shift = random.binomial(measured, random.beta(3, 3)), random.normal(0, 0.5)
        for sex, count in (("m", males), ("f", measured - males)):
            age = random.choice(2, count, p=random.dirichlet(8 * shares))
            drawn = random.normal(means[age] + shift + random.normal(0, 0.5), sds[age])
            tallies = zip(*np.unique(drawn.round(), return_counts=True), strict=True)
            rows += [(haul, sex, *row, 10 * density) for row in tallies]
    names = ("haul", "sex", "length", "count", "raising")
    sheets = {
        "hauls": {"haul": range(1, hauls + 1), "swept_km2": [0.02] * hauls},
        "specimens": dict(zip(names, zip(*rows, strict=True), strict=True)),
    }
    grams = 0.0005 * (means**3 + 3 * means * (sds**2 + 0.5 + 1 / 12))
    tonnes = 100 / 0.02 * 10 * measured / 2 * shares * grams / 1e6
    truth = {"mean": means, "proportion": shares, "biomass_t": tonnes}
    settings = GROWTH | {"area_km2": 100, "weight_a": 0.0005, "weight_b": 3, "components": 2}
    return Sample(sheets, truth, settings, {"hauls": "swept"})


def _design(name, simulate, quick, is_ample=False, **facts):
    return Design(name, partial(simulate, **facts), is_ample, quick)


TWO = {"shares": (0.6, 0.4), "means": (20, 36), "sds": (2.5, 3.2)}
THREE = {"shares": (0.5, 0.3, 0.2), "means": (20, 36, 50), "sds": (2.2, 3, 3.5)}
FOUR = {"shares": (0.4, 0.3, 0.2, 0.1), "means": (20, 36, 50, 61), "sds": (2.2, 3.4, 4.2, 4.8)}
CLOSE = {"shares": (0.6, 0.4), "means": (36, 45), "sds": (3.2, 3.6)}

DESIGNS = {
    "mixture": [
        _design("40 animals of three ages", at_random, 2, animals=40, **THREE),
        _design("200 animals, two ages 2.6 SD apart", at_random, 3, animals=200, **CLOSE),
        _design("600 animals, four ages, the old ones merging", at_random, 2, animals=600, **FOUR),
        _design(
            "300 skewed lengths and a stray",
            at_random,
            6,
            animals=300,
            strays=[80],
            skewed=True,
            **TWO,
        ),
        _design(
            "10 hauls with patchy catches", in_hauls, 5, hauls=10, measured=60, catch_sd=0.8, **TWO
        ),
        _design(
            "40 hauls of 50 animals", in_hauls, 6, True, hauls=40, measured=50, catch_sd=0.5, **TWO
        ),
        _design("500 animals of two ages", at_random, 8, True, animals=500, **TWO),
        _design("2000 animals of three ages", at_random, 5, True, animals=2000, **THREE),
    ]
}
