"""Species, and a survey whose weights and maturity follow known curves."""

import numpy as np
import pandas as pd

from crabwise.core.analysis.species import Constant, Species

CURVES = {"m": (0.0003, 3.1), "f": (0.0009, 2.8)}


def species_with(name="Red king crab", latin="", **values):
    return Species(name, name, latin, constants={k: Constant(v) for k, v in values.items()})


def write_survey(folder):
    """The arguments that run a method of the trawl tab on it, and its specimens."""
    random = np.random.default_rng(4)
    count = 1200
    sex = random.choice(list(CURVES), count)
    length = np.round(random.choice([70, 110], count) + random.normal(0, 9, count))
    a, b = np.array([CURVES[each] for each in sex]).T
    is_berried = random.random(count) < 1 / (1 + np.exp((90 - length) / 6))
    specimens = pd.DataFrame(
        {
            "haul": random.integers(1, 31, count),
            "sex": sex,
            "length": length,
            "weight_g": np.round(a * length**b * random.lognormal(0, 0.05, count), 1),
            "clutch": np.where(sex == "m", "", np.where(is_berried, "berried", "barren")),
        }
    )
    catch = np.round(random.gamma(25, 4, 30), 1)
    hauls = {"haul": range(1, 31), "catch_kg": catch, "distance_km": 2, "width_m": 20}
    pd.DataFrame(hauls).to_csv(folder / "hauls.csv", index=False)
    specimens.to_csv(folder / "specimens.csv", index=False)
    sheets = [f"--sheet={name}={folder / name}.csv" for name in ("hauls", "specimens")]
    return [*sheets, "--set=area_km2=500"], specimens
