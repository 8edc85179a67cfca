"""Marking, removal and trapping studies, simulated animal by animal or trap by trap."""

from functools import partial

import numpy as np

from support.coverage import Design, Sample

FIRST_DAY = np.datetime64("2024-05-01")


def two_visits(random, sizes, marked, caught, **settings):
    """A sample for each size of population. Each animal is caught with the given chances."""
    first = [random.random(size) < marked for size in sizes]
    second = [random.random(size) < caught for size in sizes]
    names = [f"Site {letter}" for letter in "ABCDEF"[: len(sizes)]]
    sheet = {
        "sample": names,
        "marked": [each.sum() for each in first],
        "caught": [each.sum() for each in second],
        "recaptured": [(a & b).sum() for a, b in zip(first, second, strict=True)],
    }
    keys = [("population", name) for name in names] if len(sizes) > 1 else ["population"]
    return Sample({"samples": sheet}, dict(zip(keys, sizes, strict=True)), settings)


def captures(random, size, visits, chance, spread=0.0, turnover=0.0):
    """Who was caught when. `spread` varies the animals, and `turnover` replaces some each visit."""
    here, rows = np.arange(size), np.zeros((size * (visits + 1), visits), bool)
    ease = random.lognormal(-(spread**2) / 2, spread, len(rows))
    for visit in range(visits):
        rows[here, visit] = random.random(size) < chance * random.uniform(0.6, 1.4) * ease[here]
        here = np.where(random.random(size) < turnover, size * (visit + 1) + np.arange(size), here)
    return rows[rows.any(axis=1)]


def as_histories(random, sheet, size, **design):
    histories, counts = np.unique(captures(random, size, **design), axis=0, return_counts=True)
    texts = ["".join("01"[int(seen)] for seen in history) for history in histories]
    columns = {"history": texts, "frequency": counts}
    return Sample({sheet: columns}, {"population": size}, layouts={sheet: "histories"})


def visit_sheet(caught):
    seen_before = np.cumsum(caught, axis=1) > caught
    totals = caught.sum(axis=0)
    return {"caught": totals, "recaptured": (caught & seen_before).sum(axis=0), "released": totals}


def as_visits(random, size, estimator="schnabel", **design):
    sheet = visit_sheet(captures(random, size, **design))
    return Sample({"occasions": sheet}, {"population": size}, {"estimator": estimator})


def in_pairs(random, size, **design):
    """Half of the animals go about in pairs, which are caught together."""
    alone, paired = captures(random, size // 2, **design), captures(random, size // 4, **design)
    sheet = visit_sheet(np.vstack([alone, paired, paired]))
    return Sample({"occasions": sheet}, {"population": size})


def removals(random, size, passes, chance, weather=0.0, estimator="leslie"):
    """A pass of average effort takes `chance` of what is left, more or less with the weather."""
    effort, left, catches = random.integers(16, 25, passes), size, []
    for each in effort:
        rate = -np.log1p(-chance) * each / 20 * random.lognormal(-(weather**2) / 2, weather)
        catches.append(random.binomial(left, -np.expm1(-rate)))
        left -= catches[-1]
    sheet = {"catch": catches, "effort": effort}
    return Sample({"passes": sheet}, {"population": size}, {"estimator": estimator})


def trapping(random, days, traps, rate, clumping=np.inf, weather=0.0, segregation=0.0):
    """Negative binomial catches, 60 % male. With `segregation`, a trap draws mostly one sex."""
    hauls = days * traps
    mean = rate * random.lognormal(-(weather**2) / 2, weather, days).repeat(traps)
    if np.isfinite(clumping):
        mean = mean * random.gamma(clumping, 1 / clumping, hauls)
    nights = random.integers(1, 3, hauls)
    catch = random.poisson(mean * nights)
    share = random.beta(0.6 / segregation, 0.4 / segregation, hauls) if segregation else 0.6
    males = random.binomial(catch, share)
    sheet = {
        "date": (FIRST_DAY + 3 * np.arange(days)).repeat(2 * traps),
        "trap": np.tile(np.arange(1, traps + 1).repeat(2), days),
        "nights": nights.repeat(2),
        "sex": ["male", "female"] * hauls,
        "count": np.column_stack([males, catch - males]).ravel(),
    }
    return Sample({"captures": sheet}, {"rate": rate, "male_share": 0.6})


def sorting(random, days, traps, rate, by_haul, by_day):
    """Females, of which half are legal, 20 % berried and 10 % soft, in like company."""
    haul = np.arange(days * traps).repeat(1 + random.poisson(rate - 1, days * traps))

    def draw(share):
        daily = random.beta(share / by_day, (1 - share) / by_day, days).repeat(traps)
        chance = random.beta(daily / by_haul, (1 - daily) / by_haul)
        return random.random(len(haul)) < chance[haul]

    sheet = {
        "date": FIRST_DAY + 3 * (haul // traps),
        "trap": haul % traps + 1,
        "sex": ["female"] * len(haul),
        "size": np.where(draw(0.5), 150, 120),
        "eggs": np.where(draw(0.2), "yes", "no"),
        "shell": np.where(draw(0.1), "soft", "hard"),
    }
    truth = {"legal_share": 0.5, "berried_share": 0.2, "soft_share": 0.1}
    return Sample({"captures": sheet}, truth, {"legal_size_mm": 140})


def design(name, simulate, is_ample=False, quick=30, **arguments):
    return Design(name, partial(simulate, **arguments), is_ample, quick)


DESIGNS = {
    "petersen": [
        design("2 recaptures expected", two_visits, sizes=[2000], marked=0.03, caught=0.03),
        design("8 recaptures expected", two_visits, sizes=[800], marked=0.1, caught=0.1),
        design("unequal sites", two_visits, sizes=[200, 600, 3000], marked=0.25, caught=0.25),
        design("nearly a census", two_visits, sizes=[40], marked=0.8, caught=0.8),
        design(
            "some trap-happy",
            as_histories,
            sheet="samples",
            size=500,
            visits=8,
            chance=0.15,
            spread=0.7,
        ),
        design(
            "normal interval", two_visits, sizes=[1500], marked=0.2, caught=0.2, interval="normal"
        ),
        design("ample counts", two_visits, True, sizes=[2000], marked=0.2, caught=0.15),
        design(
            "ample histories", as_histories, True, sheet="samples", size=600, visits=6, chance=0.15
        ),
    ],
    "schnabel": [
        design("3 recaptures expected", as_visits, size=3000, visits=4, chance=0.013),
        design("12 recaptures expected", as_visits, size=300, visits=5, chance=0.065),
        design("in pairs", in_pairs, size=600, visits=8, chance=0.08),
        design(
            "open", as_histories, sheet="occasions", size=500, visits=8, chance=0.2, turnover=0.12
        ),
        design(
            "some trap-happy",
            as_histories,
            sheet="occasions",
            size=500,
            visits=8,
            chance=0.15,
            spread=0.7,
        ),
        design(
            "Schumacher–Eschmeyer",
            as_visits,
            size=600,
            visits=10,
            chance=0.07,
            estimator="schumacher",
        ),
        design("ample counts", as_visits, True, size=1000, visits=8, chance=0.08),
        design(
            "ample histories",
            as_histories,
            True,
            sheet="occasions",
            size=600,
            visits=6,
            chance=0.15,
        ),
    ],
    "depletion": [
        design("a twentieth removed", removals, size=5000, passes=5, chance=0.01, weather=0.15),
        design("a third removed", removals, size=1500, passes=8, chance=0.05, weather=0.1),
        design("three passes", removals, size=200, passes=3, chance=0.45),
        design("small catches", removals, size=100, passes=5, chance=0.3),
        design("changing weather", removals, size=2000, passes=10, chance=0.12, weather=0.25),
        design(
            "DeLury", removals, size=5000, passes=15, chance=0.06, weather=0.05, estimator="delury"
        ),
        design("ample, 10 passes", removals, True, size=3000, passes=10, chance=0.12, weather=0.05),
        design("ample, 6 passes", removals, True, size=2000, passes=6, chance=0.25),
    ],
    "catch-rate": [
        design("two hauls", trapping, quick=10, days=1, traps=2, rate=5, clumping=1),
        design("mostly empty", trapping, days=6, traps=10, rate=0.2, clumping=0.3),
        design("three days", trapping, days=3, traps=12, rate=4, clumping=2, weather=0.3),
        design("very patchy", trapping, days=8, traps=6, rate=6, clumping=0.3, weather=0.5),
        design("sexes apart", trapping, days=8, traps=8, rate=6, clumping=2, segregation=0.3),
        design("kinds apart", sorting, days=8, traps=6, rate=8, by_haul=0.3, by_day=0.05),
        design("ample, even", trapping, True, days=12, traps=10, rate=3),
        design(
            "ample, clumped", trapping, True, days=20, traps=10, rate=4, clumping=2, weather=0.3
        ),
    ],
}
