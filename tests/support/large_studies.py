"""Simulated studies of awkward shapes: many rows, many groups, or a position far from the rest.

`STUDIES` has, by "method/shape", a function that makes a `Sample`. Where it takes `groups`, that
sets their number and leaves the rows as they are.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from support import growth, tag_loss
from support.coverage import Sample
from support.designs import capture_models, larvae, life_history, predation, settlement
from support.designs.trawl import clutches, gamma
from support.fished_population import Stock

FIRST_DAY = np.datetime64("2001-05-01")


def _random():
    return np.random.default_rng(1)


def _names(stem, codes):
    return [f"{stem}{code}" for code in np.asarray(codes).tolist()]


def _positions(random, count, is_misplaced=False):
    """In the Bering Sea. A misplaced one has lost the minus of its longitude."""
    latitude, longitude = random.uniform(56, 59, count), random.uniform(-170, -163, count)
    longitude[0] *= -1 if is_misplaced else 1
    latitude[1] *= -1 if is_misplaced else 1
    return {"latitude": latitude.round(4), "longitude": longitude.round(4)}


def _with(sample, **settings):
    return replace(sample, settings={**sample.settings, **settings})


def measurements(rows=30_000, groups=300, crossed=1, **settings):
    random = _random()
    group, width = random.integers(0, groups, rows), random.normal(120, 20, rows).round(1)
    columns = {
        "group": _names("G", group),
        "value": (width * 2 + group % 7 + random.normal(0, 9, rows)).round(1),
        "width": width,
        "bed": _names("B", random.integers(0, crossed, rows)),
    }
    return Sample({"data": columns}, {}, settings)


def plots(rows=2000, groups=100):
    random = _random()
    counts = random.multinomial(16, [0.3, 0.08, 0.04, 0.08, 0.5], rows).T
    columns = dict(zip(("stayed", "adjacent_1", "diagonal", "adjacent_2"), counts, strict=False))
    columns |= {"released": [16] * rows, "others": random.binomial(48, 0.16, rows)}
    columns["bed"] = _names("B", np.arange(rows) % groups)
    return Sample({"plots": columns}, {}, {"pool_by": ["bed"]}, {"plots": "home"})


def compared_plots(rows=2000, groups=100):
    columns = plots(rows, groups).sheets["plots"] | {"mortality": [0.5] * rows}
    settings = {"response": ["mortality"], "factors": ["bed"]}
    return Sample({"data": columns}, {}, settings, {"data": "square"})


def log(sheet="captures", rows=100_000, days=20, sites=5, traps=40, gap=3, is_misplaced=False):
    """Tagged animals, each caught about twice."""
    random = _random()
    animal, day = np.divmod(random.choice(rows // 2 * days, rows, replace=False), days)
    animal, day = animal[np.argsort(day, kind="stable")], np.sort(day)
    trap = random.integers(0, traps, rows)
    columns = {
        "date": FIRST_DAY + gap * day,
        "site": _names("S", trap % sites),
        "trap": _names("P", trap),
        "tag": _names("T", animal),
        "sex": np.where(animal % 2, "m", "f"),
        "size": 90 + animal % 70,
        **{name: own[trap] for name, own in _positions(random, traps, is_misplaced).items()},
    }
    return Sample({sheet: columns}, {}, layouts={sheet: "log"})


def trap_log(groups=300, **shape):
    return log(sites=groups, traps=4 * groups, **shape)


def samples(rows=3000):
    random = _random()
    marked, caught = random.integers(100, 900, (2, rows))
    columns = {"sample": _names("S", range(rows)), "marked": marked, "caught": caught}
    return Sample({"samples": columns | {"recaptured": random.binomial(caught, 0.08)}}, {})


def passes(rows=5000):
    catch = _random().poisson(200 * np.exp(-np.arange(rows) / rows))
    return Sample({"passes": {"catch": catch, "effort": [20] * rows}}, {})


def catches(rows=30_000, groups=100, years=10, days=30):
    random = _random()
    site, day = random.integers(0, groups, rows), random.integers(0, days, rows)
    columns = {
        "date": FIRST_DAY + 365 * random.integers(0, years, rows) + day,
        "site": _names("S", site),
        "soak": 1 + (site + day) % 4,
        "catch": random.negative_binomial(3, 3 / (5 + site % 5)),
    }
    return Sample({"hauls": columns}, {}, {"factors": ["site"]})


def survey(hauls=10_000, groups=0, surveys=1, per_haul=0, is_misplaced=False, **settings):
    """`groups` are strata. Without them, the area is traced round the hauls."""
    random, haul = _random(), np.arange(hauls)
    sample = clutches(hauls, per_haul, gamma(2), 0, random)
    sheets = dict(sample.sheets) if per_haul else {"hauls": sample.sheets["hauls"]}
    sheets["hauls"] |= _positions(random, hauls, is_misplaced)
    sheets["hauls"]["depth_m"] = random.integers(30, 200, hauls)
    if not per_haul:
        sheets["hauls"]["catch_kg"] = random.gamma(0.7, 40, hauls).round(1)
    if groups:
        sheets["hauls"]["stratum"] = _names("Z", haul // surveys % groups)
        sheets["strata"] = {"stratum": _names("Z", range(groups)), "area_km2": [900] * groups}
    if surveys > 1:
        for name in sheets.keys() - {"strata"}:
            sheets[name]["survey"] = 1900 + sheets[name]["haul"] % surveys
    return Sample(sheets, {}, {"weight_a": 0.0005, "weight_b": 3, **settings}, {"hauls": "swept"})


def lengths(rows=100_000, groups=1, **settings):
    random = _random()
    length = random.normal(random.choice([24, 34, 43], rows), 2.5).round(1)
    columns = {"length": length, "group": _names("G", np.arange(rows) % groups)}
    return Sample({"lengths": columns}, {}, settings)


def cohorts(rows=40):
    age = np.arange(1, rows + 1)
    tonnes = 1e4 * np.exp(-0.1 * age) * _random().uniform(1, 2, rows)
    return Sample({"cohorts": {"age": age, "biomass_t": tonnes, "se_t": tonnes / 5}}, {})


def stomachs(rows=100_000, groups=300, hauls=3000, years=5, is_misplaced=False, **settings):
    """`groups` are prey."""
    random, stomach = _random(), np.arange(rows) // 3
    haul, prey = stomach % hauls, random.integers(0, groups, rows)
    columns = {
        "year": 1980 + haul % years,
        "haul": haul,
        "stomach": stomach,
        "predator_length": 31 + stomach % 59,
        "prey": np.where(
            random.random(rows) < 0.05 + 0.05 * (haul % years % 3), "Crab", _names("Prey ", prey)
        ),
        "prey_weight": random.lognormal(1, 1, rows).round(2) + 0.01,
        **{name: own[haul] for name, own in _positions(random, hauls, is_misplaced).items()},
    }
    return Sample({"stomachs": columns}, {}, {"prey": ("Crab",), **settings})


def pulses(rows=30_000, groups=30, least=3, adults=settlement.rocks):
    each = [(rows // groups, least, 0.5)] * groups
    return settlement.study(adults, settlement.patchy(2), *each)(_random())


def patches(rows=10_000, **settings):
    random = _random()
    columns = {"adults": settlement.rocks(random, rows), "kappa": random.uniform(0.01, 0.02, rows)}
    return Sample({"patches": columns}, {}, settings)


def stations(groups=40, years=8):
    random, day = _random(), np.tile(np.arange(365 * years), groups)
    station = np.arange(groups).repeat(len(day) // groups)
    columns = {
        "date": np.datetime64("1900-01-01") + day,
        "temperature": (12 + 3 * np.sin(day / 58.1) + random.normal(0, 0.5, len(day))).round(1),
        "station": _names("Station ", station),
        **{name: own[station] for name, own in _positions(random, groups + 1, True).items()},
    }
    return Sample({"temperature": columns}, {}, {"constant_salinity": 30})


def dated_lengths(rows=100_000, days=120, **settings):
    sizes = life_history.caught(Stock(), rows // 12, _random())
    columns = dict(sizes.sheets["lengths"])
    columns["date"] = FIRST_DAY + 30 * _random().integers(0, days, len(columns["length"]))
    return Sample({"lengths": columns}, {}, settings)


def _simulated(simulate, *arguments, **options):
    return lambda: simulate(*arguments, random=_random(), **options)


def _grown(simulate, rows=30_000, **settings):
    return Sample({"pairs": simulate(_random(), rows)}, {}, settings)


_ANCOVA = {"response": ["value"], "factors": ["group"], "covariates": ["width"]}
_SCATTER = {"value": ["value"], "by": ["group"], "against": ["width"], "fit": "linear"}
_EGGS = {"berried": "berried", "mature": "spent"}
_PER_RECRUIT = {"l_infinity": 170, "k": 0.3, "mortality": 0.3, "fishing_mortality": 0.6}
_PER_RECRUIT |= {"legal_size": 120, "maturity": (100, 120), "weight_a": 0.0002, "weight_b": 3}
STUDIES = {
    "square/plots": plots,
    "square-plan/large": lambda: Sample({}, {}, {"plots": (200,), "released": (100,)}),
    "compare/ancova": partial(measurements, **_ANCOVA),
    "compare/rows": partial(measurements, 100_000, 4, **_ANCOVA),
    "compare/crossed": partial(
        measurements, groups=40, crossed=10, **_ANCOVA | {"factors": ["group", "bed"]}
    ),
    "compare/plain": partial(measurements, 100_000, 1, response=["value"], covariates=["width"]),
    "compare/one-way": partial(measurements, response=["value"], factors=["group"]),
    "compare/letters": partial(measurements, 30_000, 30, response=["value"], factors=["group"]),
    "compare/plots": compared_plots,
    "summary/groups": partial(measurements, 100_000, groups=3000, value=["value"], by=["group"]),
    "summary/panels": partial(measurements, 100_000, 12, **_SCATTER, split="panels"),
    "summary/scatter": partial(measurements, 100_000, groups=300, **_SCATTER),
    "petersen/samples": samples,
    "petersen/log": partial(log, "samples"),
    "schnabel/log": partial(log, "occasions"),
    "schnabel/occasions": lambda groups=1000: log("occasions", days=groups),
    "depletion/passes": passes,
    "depletion/log": partial(log, "passes", days=1000),
    "jolly-seber/log": log,
    "jolly-seber/occasions": lambda groups=200: log(days=groups),
    "closed/log": partial(log, days=12),
    "closed/occasions": partial(log, rows=10_000, days=24),
    "cjs/log": partial(log, days=12),
    "cjs/occasions": partial(log, rows=10_000, days=60),
    "popan/log": partial(log, days=12),
    "popan/occasions": partial(log, rows=10_000, days=30),
    "multistate/log": partial(log, rows=30_000, days=8, sites=3),
    "multistate/sites": partial(log, rows=5000, days=6, sites=6),
    "robust/log": _simulated(capture_models.trips, 10_000, 0.3, 0.2),
    "tag-returns/log": _simulated(
        capture_models.returns, [5000] * 12, [0.3] * 14, 0.3, is_log=True
    ),
    "tag-loss/tags": lambda: Sample({"tags": tag_loss.tags_left(_random(), 50_000, 0.2, 0.9)}, {}),
    "tag-loss/log": lambda: Sample(
        {"captures": tag_loss.capture_log(_random(), 30_000, 0.3, 0.95)}, {}
    ),
    "catch-rate/log": log,
    "catch-rate/traps": partial(log, traps=30_000),
    "catch-rate/sites": trap_log,
    "catch-rate/years": partial(trap_log, days=200, gap=30),
    "catch-rate/days": partial(log, days=3000, gap=1),
    "catch-index/sites": catches,
    "catch-index/most": partial(catches, 30_000, 380),
    "catch-index/days": lambda: _with(catches(), cluster="day"),
    "catch-index/hauls": partial(catches, 100_000, 5, 30),
    "catch-index/log": partial(log, days=200, gap=10),
    "movement/log": log,
    "movement/traps": partial(log, traps=30_000),
    "movement/sites": trap_log,
    "movement/misplaced": partial(log, rows=2000, is_misplaced=True),
    "tag-growth/yearly": partial(_grown, growth.yearly_pairs),
    "tag-growth/frequent": partial(_grown, growth.frequent_pairs),
    "tag-growth/many": partial(_grown, growth.frequent_pairs, 100_000),
    "tag-growth/fabens": partial(_grown, growth.smooth_pairs, model="fabens"),
    "tag-growth/log": partial(log, gap=60),
    "size-weight/rows": _simulated(life_history.weighed, 100_000, 50, 160),
    "maturity/staged": _simulated(life_history.staged, 100_000, 50, 150),
    "maturity/claws": _simulated(life_history.clawed, 30_000, 0.22),
    "elefan/samples": dated_lengths,
    "catch-curve/rows": partial(dated_lengths, l_infinity=Stock().l_infinity, k=Stock().k),
    "per-recruit/curve": lambda: Sample({}, {}, _PER_RECRUIT),
    "larvae/stations": stations,
    "larvae/many": partial(stations, 300, 2),
    "larvae/years": partial(stations, 1, 120),
    "larvae/sweep": lambda: _with(stations(1, 120), mode="sweep"),
    "larvae/summers": _simulated(larvae.summers, 5, 1.0, stations=_names("S", range(200))),
    "larvae-theory/record": lambda: replace(
        stations(1, 120), settings={"temperature_shape": "station"}
    ),
    "biomass/hauls": survey,
    "biomass/many-hauls": partial(survey, 30_000),
    "biomass/interpolated": partial(survey, map_style="interpolated", interval="bootstrap"),
    "biomass/strata": partial(survey, groups=1000, interval="bootstrap"),
    "biomass/surveys": lambda groups=100: survey(surveys=groups),
    "biomass/specimens": partial(survey, groups=100, per_haul=10),
    "biomass/classes": partial(survey, groups=3000, per_haul=10),
    "biomass/series": partial(survey, groups=10, surveys=50, per_haul=10),
    "biomass/misplaced": partial(survey, 200, is_misplaced=True),
    "eggs/hauls": partial(survey, per_haul=10, maturity_error="hauls", **_EGGS),
    "eggs/series": partial(survey, groups=10, surveys=50, per_haul=10, **_EGGS),
    "eggs/misplaced": partial(survey, 200, per_haul=10, is_misplaced=True, **_EGGS),
    "mixture/rows": lengths,
    "mixture/groups": partial(lengths, groups=100, components=3),
    "mixture/hauls": partial(survey, groups=100, per_haul=10, components=2),
    "cohorts/ages": cohorts,
    "settlement-counts/pulses": pulses,
    "settlement-counts/zeros": partial(pulses, 6000, least=1e-9, adults=settlement.cages),
    "settlement-counts/log": lambda: _with(pulses(), link="log"),
    "settlement-counts/rows": partial(pulses, 100_000, 2),
    "fitness/patches": partial(patches, patches_from="own"),
    "habitat-choice/patches": partial(patches, 1000, scenarios="one", replicates=50),
    "diet/prey": lambda groups=3000: stomachs(groups=groups),
    "diet/hauls": partial(stomachs, hauls=10_000, years=1),
    "diet/several": partial(stomachs, prey=("Crab", "Prey 1", "Prey 2"), separate=True),
    "diet/years": partial(stomachs, years=40),
    "diet/misplaced": partial(stomachs, 3000, 20, 200, 1, True, area_rule="traced"),
    "consumption/years": lambda: predation.predator_groups(_random(), 0.2, 0.1, 100, 30_000),
    "impact/years": lambda: predation.stock_years(_random(), 150, 10, 0.3, 0.15),
}
