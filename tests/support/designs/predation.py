"""Stomachs clustered by haul, and estimates of diet, biomass and stock with known errors."""

from functools import partial

import numpy as np

from support.coverage import Design, Sample


def lognormal(random, mean, sigma, size=None):
    return mean * random.lognormal(-(sigma**2) / 2, sigma, size)


def stomachs(random, hauls, fish, chance, sigma, years=1, sizes=1, squares=0):
    """Hauls differ in how often crabs are eaten and in how full the fish are; a tenth are empty.

    A meal of crab averages 20 g, with `sigma` the SD of its log, and the other food 12 g. Each
    later year and larger size eats crabs more often. With `squares`, the hauls share that many.
    """
    haul = np.arange(hauls * years).repeat(1 + random.poisson(fish - 1, hauls * years))
    year, size = haul // hauls, random.integers(0, sizes, len(haul))
    more = 1 + 0.25 * np.arange(years)[:, None] + 0.25 * np.arange(sizes)
    patch = random.beta(3 * chance, 3 * (1 - chance), hauls * years)[haul] / more.max()
    has_food = random.random(len(haul)) < 0.9
    ate = has_food & (random.random(len(haul)) < patch * more[year, size])
    fullness = lognormal(random, 1, 0.4, hauls * years)[haul]
    crab = fullness * lognormal(random, 20, sigma, len(haul))
    other = has_food * fullness * lognormal(random, 12, 1.2, len(haul))
    row = np.concatenate([np.arange(len(haul)), np.flatnonzero(ate)])
    sheet = {
        "year": 2020 + year[row],
        "haul": haul[row],
        "stomach": row,
        "predator_length": 45 + 30 * size[row],
        "predator_weight": 1000 + 3000 * size[row],
        "prey": [*np.where(has_food, "Other", "Empty"), *["Crab"] * ate.sum()],
        "prey_weight": np.concatenate([other, crab[ate]]),
    }
    if squares:
        square = haul[row] % squares
        sheet |= {"latitude": 55.1 + square // 8, "longitude": -165.0 - square % 8}
    eats = chance * more / more.max()

    def percent(chances):
        return 100 * 20 * chances.mean() / (20 * chances.mean() + 12)

    truth = {"percent_weight": percent(eats), "percent_occurrence": 90 * eats.mean()}
    if years > 1:
        truth |= {("percent_weight", str(2020 + at)): percent(eats[at]) for at in range(years)}
    if sizes > 1:
        for at, name in enumerate(("30-59", "60+")):
            truth["percent_weight", f"{name} cm"] = percent(eats[:, at])
    return Sample({"stomachs": sheet}, truth, {"prey": ("Crab",), "replicates": 500})


def whole_diet(random, hauls, fish, sigma):
    """Twelve prey, each a little rarer than the last and patchy by haul. None is followed."""
    chances, haul = 0.5 * 0.8 ** np.arange(12), np.arange(hauls).repeat(fish)
    patch = random.beta(3 * chances, 3 * (1 - chances), (hauls, 12))[haul]
    stomach, prey = np.nonzero(random.random(patch.shape) < patch)
    sheet = {
        "haul": haul[stomach],
        "stomach": stomach,
        "predator_length": [45] * len(prey),
        "prey": [f"Prey {at}" for at in prey],
        "prey_weight": lognormal(random, 10, sigma, len(prey)),
    }
    shares = 100 * chances / chances.sum()
    # The answer gives the three that were heaviest in the sample.
    leaders = np.argsort(-np.bincount(prey, sheet["prey_weight"]))[:3]
    return Sample(
        {"stomachs": sheet}, {("percent_weight", f"Prey {at}"): shares[at] for at in leaders}
    )


def measure(random, truth, cv):
    """An unbiased estimate with gamma errors, and a standard error that is itself estimated."""
    value = truth * random.gamma(cv**-2, cv**2, np.shape(truth))
    return value, value * cv * np.sqrt(random.chisquare(30, np.shape(truth)) / 30)


def predator_groups(random, diet_cv, biomass_cv, years=1, measured=0, stated=True):
    """Two sizes of predator a year. One survey gives both biomasses, and all rations err alike."""
    biomass, percent = np.tile([120_000.0, 60_000.0], years), np.tile([8.0, 14.0], years)
    ration = np.tile([0.8, 0.6], years)
    survey, survey_se = (each.repeat(2) for each in measure(random, np.ones(years), biomass_cv))
    diet, diet_se = measure(random, percent, diet_cv)
    groups = {
        "year": np.arange(2020, 2020 + years).repeat(2),
        "size_group": ["30-59", "60+"] * years,
        "biomass_t": biomass * survey,
        "percent_weight": np.minimum(diet, 100),
        "days": [150] * 2 * years,
        "ration_percent": ration * measure(random, 1.0, 0.25)[0],
    }
    if stated:
        groups |= {"biomass_se_t": biomass * survey_se, "percent_weight_se": diet_se}
    tonnes = (ration / 100 * 150 * biomass * percent / 100)[:2].sum()
    names = [str(2020 + at) for at in range(years)] if years > 1 else [""]
    sheets, truth = {"groups": groups}, {("consumed_t", name): tonnes for name in names}
    settings = {"weight_a": 0.0003, "weight_b": 3.0}
    if measured:
        sheets["prey_sizes"] = {
            "predator_length": [45, 75] * measured,
            "width": 20 * random.lognormal(0, 0.4, 2 * measured),
        }
        grams = 0.0003 * 20**3 * np.exp(9 * 0.4**2 / 2)
        truth |= {("eaten", name): tonnes * 1e6 / grams for name in names}
    return Sample(sheets, truth, settings, {"groups": "rations"})


def stock_years(random, years, share, eaten_cv, stock_cv, stated=("eaten_se", "stock_se"), unit=1):
    stock = lognormal(random, 1e8, 0.7, years)
    eaten, eaten_se = measure(random, stock * share / 100, eaten_cv)
    surveyed, stock_se = measure(random, stock / unit, stock_cv)
    errors = {"eaten_se": eaten_se, "stock_se": stock_se}
    sheet = {"year": 2001 + np.arange(years), "eaten": eaten, "stock": surveyed}
    names = list(map(str, sheet["year"])) if years > 1 else [""]
    truth = {("percent_removed", name): share for name in names}
    return Sample({"years": sheet | {name: errors[name] for name in stated}}, truth)


def design(name, simulate, *arguments, is_ample=False, quick=30, **options):
    return Design(name, lambda random: simulate(random, *arguments, **options), is_ample, quick)


ample = partial(design, is_ample=True)
DESIGNS = {
    "diet": [
        design("4 hauls", stomachs, 4, 10, 0.15, 1.2, quick=10),
        design("20 hauls, common prey", stomachs, 20, 10, 0.3, 1.2),
        design("100 hauls, rare and heavy prey", stomachs, 100, 5, 0.06, 1.5),
        design("48 squares of one small haul", stomachs, 48, 5, 0.3, 1.0, squares=48, quick=10),
        design("40 squares of 22 stomachs", stomachs, 80, 11, 0.25, 1.0, squares=40, quick=10),
        ample("24 squares of 3 hauls", stomachs, 72, 15, 0.4, 0.8, squares=24, quick=10),
        ample("100 hauls", stomachs, 100, 8, 0.2, 1.0, quick=20),
        ample("3 years of 60 hauls", stomachs, 60, 8, 0.35, 1.0, years=3, sizes=2, quick=10),
        design("whole diet, 25 hauls", whole_diet, 25, 6, 1.5, quick=15),
        ample("whole diet, 80 hauls", whole_diet, 80, 6, 1.0, quick=10),
    ],
    "consumption": [
        design("diet barely known", predator_groups, 1.2, 0.6),
        design("no standard errors", predator_groups, 0.6, 0.3, stated=False, quick=10),
        design("rough diet and biomass", predator_groups, 0.5, 0.3),
        design("8 prey measured", predator_groups, 0.2, 0.1, measured=8, quick=10),
        design("15 prey measured", predator_groups, 0.2, 0.1, measured=15),
        ample("200 prey measured", predator_groups, 0.15, 0.08, measured=200),
        ample("4 years", predator_groups, 0.2, 0.1, years=4, quick=60),
    ],
    "impact": [
        design("stock in tonnes", stock_years, 3, 10, 0.3, 0.2, unit=50_000),
        design("no error of the stock", stock_years, 3, 10, 0.2, 0.4, stated=("eaten_se",)),
        design("both barely known", stock_years, 3, 10, 0.8, 0.6),
        design("one rough year", stock_years, 1, 10, 0.55, 0.4, quick=60),
        design("most of the stock eaten", stock_years, 3, 70, 0.35, 0.25),
        ample("3 years", stock_years, 3, 4, 0.3, 0.15),
        ample("12 years", stock_years, 12, 15, 0.35, 0.1),
    ],
}
