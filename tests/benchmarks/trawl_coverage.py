"""How often the intervals of year-classes and size classes hold the truth in simulated surveys.

Give it the number of surveys to simulate for each design.
"""

import sys
from collections import defaultdict

import numpy as np
from scipy.stats import norm

from support.coverage import run_sample
from support.designs.year_classes import TWO, sexes_in_hauls

MEASURED = 80


def holds(estimate, truth):
    return (estimate.low <= truth) & (truth <= estimate.high)


def year_classes(sample):
    result = run_sample("mixture", sample)
    table, sexes = result.table("components"), result.table("sexes").columns
    for name, truth in sample.truth.items():
        yield name, holds(table.estimate(name), np.tile(truth, 2))
    tonnes = sample.truth["biomass_t"]
    yield "haul_biomass_t", holds(table.estimate("haul_biomass_t"), np.tile(tonnes, 2))
    yield "biomass by age", holds(result.table("cohorts").estimate("biomass_t"), 2 * tonnes)
    for name in ("mean_se", "mean_haul_se"):
        error = abs(table.columns["mean"] - np.tile(sample.truth["mean"], 2))
        yield f"mean within 2 {name}", error < 2 * table.columns[name]
    for name in ("p", "haul_p"):
        yield f"sexes: {name} > 0.05", sexes[name] > 0.05


def sizes(sample):
    survey = {name: sample.settings[name] for name in ("area_km2", "weight_a", "weight_b")}
    for interval in ("t", "lognormal"):
        settings = survey | {"class_width": 1, "interval": interval}
        result = run_sample("biomass", type(sample)(sample.sheets, {}, settings, sample.layouts))
        table = result.table("sizes")
        edges = table.columns["length"][:, None, None] + np.array([[-0.5], [0.5]])
        below = norm.cdf(edges, TWO["means"], np.sqrt(np.square(TWO["sds"]) + 0.5)) @ TWO["shares"]
        held = holds(table.estimate("abundance"), 25_000 * MEASURED * np.diff(below)[:, 0])
        for least, most in ((1, 4), (5, 19), (20, 999)):
            rows = (table.columns["hauls"] >= least) & (table.columns["hauls"] <= most)
            yield f"sizes, {interval}, in {least} to {most} hauls", held[rows]


for hauls in (12, 40):
    random, found = np.random.default_rng(hauls), defaultdict(list)
    for _ in range(int(sys.argv[1])):
        sample = sexes_in_hauls(random, hauls, MEASURED)
        for name, held in (*year_classes(sample), *sizes(sample)):
            found[name] += list(held)
    print(f"{hauls} hauls")
    for name, held in found.items():
        if held:
            print(f"  {name}: {np.mean(held):.1%} of {len(held)}")
