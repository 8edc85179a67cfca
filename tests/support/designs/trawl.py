"""Trawl surveys of stocks whose weight, numbers, eggs and past are known."""

from functools import partial

import numpy as np

from support import trawl
from support.coverage import Design, Sample

SWEPT_KM2, AREA_KM2 = 0.02, 500


def gamma(shape):
    """Each haul's catch over the mean catch, as are the two below."""
    return lambda random, hauls: random.gamma(shape, 1 / shape, hauls)


def lognormal(sd):
    return lambda random, hauls: random.lognormal(-(sd**2) / 2, sd, hauls)


def with_zeros(occupied, draw):
    return lambda random, hauls: draw(random, hauls) * (random.random(hauls) < occupied) / occupied


def catches(hauls, draw, random, **settings):
    columns = {"swept_km2": [SWEPT_KM2] * hauls, "catch_kg": 40 * draw(random, hauls)}
    truth = {"biomass_t": 0.04 / SWEPT_KM2 * AREA_KM2}
    return Sample({"hauls": columns}, truth, {"area_km2": AREA_KM2, **settings}, {"hauls": "swept"})


def stratified(hauls, draw, random):
    km2, mean_kg = np.array([100, 250, 400, 300]), np.array([90, 40, 15, 2])
    stratum = np.repeat(np.arange(4), hauls)
    names = np.array(["shelf", "edge", "slope", "deep"])
    sheets = {
        "hauls": {
            "stratum": names[stratum],
            "swept_km2": [SWEPT_KM2] * len(stratum),
            "catch_kg": mean_kg[stratum] * draw(random, len(stratum)),
        },
        "strata": {"stratum": names, "area_km2": km2},
    }
    return Sample(sheets, {"biomass_t": km2 @ mean_kg / 1000 / SWEPT_KM2}, {}, {"hauls": "swept"})


def traced(random):
    columns, tonnes = trawl.patchy(random)
    columns["swept_km2"] = np.full(len(columns["catch_kg"]), columns["swept_km2"])
    return Sample({"hauls": columns}, {"biomass_t": tonnes}, layouts={"hauls": "swept"})


SIZES = np.arange(18.0, 43, 2)
SIZE_SHARES = np.exp(-(((SIZES - 29) / 6) ** 2) / 2) / np.exp(-(((SIZES - 29) / 6) ** 2) / 2).sum()
L50, BERRIED_IF_MATURE = 28, 0.8


def _share_mature(sizes, shift):
    return 1 / (1 + np.exp(-(sizes - L50 - shift) / 2))


def measured(hauls, per_haul, draw, maturity_sd, random):
    """Every animal is measured. Half are females, whose size at maturity can differ by haul."""
    haul = np.repeat(np.arange(hauls), random.poisson(per_haul * draw(random, hauls)))
    length, female = random.choice(SIZES, len(haul), p=SIZE_SHARES), random.random(len(haul)) < 0.5
    shift = random.normal(0, maturity_sd, hauls)[haul]
    mature = random.random(len(haul)) < _share_mature(length, shift)
    bred = np.where(random.random(len(haul)) < BERRIED_IF_MATURE, "berried", "spent")
    sheets = {
        "hauls": {"haul": np.arange(hauls), "swept_km2": [SWEPT_KM2] * hauls},
        "specimens": {
            "haul": haul,
            "sex": np.where(female, "f", "m"),
            "length": length,
            "clutch": np.where(female, np.where(mature, bred, "none"), ""),
        },
    }
    shifts, weights = np.polynomial.hermite_e.hermegauss(21)
    by_size = _share_mature(SIZES[:, None], maturity_sd * shifts) @ weights / weights.sum()
    animals, berried = per_haul / SWEPT_KM2 * AREA_KM2, SIZE_SHARES * by_size * BERRIED_IF_MATURE
    truth = {
        "biomass_t": animals * SIZE_SHARES @ (0.0005 * SIZES**3) / 1e6,
        "abundance": animals,
        "eggs": animals / 2 * berried @ (0.2 * SIZES**3),
        "berried_share": berried.sum(),
        "maturity_l50": L50,
    }
    return sheets, truth, {"area_km2": AREA_KM2, "weight_a": 0.0005, "weight_b": 3}


def weighed(hauls, per_haul, draw, random):
    sheets, truth, settings = measured(hauls, per_haul, draw, 0, random)
    own = {name: truth[name] for name in ("biomass_t", "abundance")}
    return Sample(sheets, own, settings, {"hauls": "swept"})


def clutches(hauls, per_haul, draw, maturity_sd, random, **more):
    sheets, truth, settings = measured(hauls, per_haul, draw, maturity_sd, random)
    own = {name: truth[name] for name in ("eggs", "berried_share", "maturity_l50")}
    settings |= {"berried": "berried", "mature": "spent", "eggs_a": 0.2, "eggs_b": 3}
    return Sample(sheets, own, settings | more, {"hauls": "swept"})


def year_classes(hauls, draw, ages, random):
    """One survey's total, split by age, of year-classes that grew and died for three years."""
    k, mortality, b, ages = 0.3, 0.5, 3.05, np.array(ages, float)

    def tonnes(age):
        age = np.maximum(age, 0)
        return 1e5 * np.exp(-mortality * age) * (1 - np.exp(-k * age)) ** b

    relative = draw(random, hauls)
    sheet = {
        "age": ages,
        "biomass_t": tonnes(ages) * relative.mean(),
        "se_t": tonnes(ages) * relative.std(ddof=1) / np.sqrt(hauls),
    }
    increase = (tonnes(ages) - tonnes(ages - 3)).sum() / 3
    truth = {"increase_t_per_year": increase, "quota_t": 0.4 * max(increase, 0)}
    return Sample({"cohorts": sheet}, truth, {"k": k, "mortality": mortality, "b": b})


DESIGNS = {
    "biomass": [
        Design("6 patchy hauls", partial(catches, 6, lognormal(1.2))),
        Design("30 skewed hauls", partial(catches, 30, lognormal(1))),
        Design("80 hauls, most empty", partial(catches, 80, with_zeros(0.3, lognormal(1.5)))),
        Design("100 skewed hauls", partial(catches, 100, lognormal(1)), quick=60),
        Design("small, unequal strata", partial(stratified, [3, 12, 8, 2], gamma(0.7))),
        Design("250 hauls round traced beds", traced, quick=15),
        Design("200 hauls in strata", partial(stratified, [50, 70, 60, 20], gamma(1)), True, 60),
        Design("120 hauls, all measured", partial(weighed, 120, 10, gamma(2)), True, 40),
    ],
    "eggs": [
        Design("5 hauls", partial(clutches, 5, 10, gamma(1), 0), quick=15),
        Design(
            "40 hauls, half empty",
            partial(clutches, 40, 10, with_zeros(0.5, gamma(1)), 0),
            quick=15,
        ),
        Design("100 skewed hauls", partial(clutches, 100, 16, lognormal(0.9), 0), quick=20),
        Design("maturity differs by haul", partial(clutches, 70, 30, gamma(3), 2), quick=15),
        Design(
            "the same, allowed for",
            partial(clutches, 70, 30, gamma(3), 2, maturity_error="hauls"),
            quick=15,
        ),
        Design("80 even hauls", partial(clutches, 80, 24, gamma(4), 0), True, 20),
        Design("160 hauls", partial(clutches, 160, 14, gamma(2), 0), True, 20),
    ],
    "cohorts": [
        Design("8 patchy hauls", partial(year_classes, 8, gamma(0.3), [2, 3])),
        Design("30 patchy hauls", partial(year_classes, 30, gamma(0.5), [2, 3])),
        Design("an old year-class", partial(year_classes, 70, gamma(1), [2, 3, 7])),
        Design("70 skewed hauls", partial(year_classes, 70, lognormal(1), [1, 2, 3])),
        Design("70 even hauls", partial(year_classes, 70, gamma(2.5), [2, 3]), True, 60),
        Design("200 hauls", partial(year_classes, 200, gamma(1), [1, 2, 3]), True, 60),
    ],
}
