"""The mixture beside R's mclust, the stratified estimate beside R's survey, and a crowded map.

Give it the path of an Rscript that has both packages.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import DATA, checked_inputs, compare, imported, seconds

from crabwise.core import run
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.steps import finish
from crabwise.core.methods.trawl.mixture import method
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.trawl.mixture import selection

TRUTH = np.array([[0.35, 0.5, 0.15], [24, 34, 41], [2.5, 2.6, 2.3]])
MCLUST = """
suppressMessages(library(mclust)); x <- read.csv("{path}")$length; set.seed(1)
times <- replicate(3, system.time(fit <<- Mclust(x, 3, "V", verbose = FALSE))[3])
cat(median(times), with(fit$parameters, c(pro, mean, sqrt(variance$sigmasq))))
"""
SURVEY = """
suppressMessages(library(survey)); hauls <- read.csv("{path}")
total <- svytotal(~density, svydesign(~1, strata = ~stratum, weights = ~weight, data = hauls))
cat(sprintf("%.10f", c(coef(total), SE(total))))
"""


def in_r(script, table):
    table.to_csv(path, index=False)
    return np.array(
        subprocess.check_output([sys.argv[1], "-e", script.format(path=path)]).split(), float
    )


path, random = Path(tempfile.mkdtemp()) / "data.csv", np.random.default_rng(1)
which = random.choice(3, 100_000, p=TRUTH[0])
taken, *theirs = in_r(MCLUST, pd.DataFrame({"length": random.normal(*TRUTH[1:, which]).round(2)}))
inputs = Inputs(checked_inputs("mixture", lengths=path).sheets, MixtureSettings({"components": 3}))


def fit_components():
    selection._cached_fit.cache_clear()
    return finish(method.compute(inputs)).table("components").columns


compare(
    "100,000 lengths", statistics.median(seconds(fit_components) for _ in range(5)), taken, "mclust"
)
ours = np.array([fit_components()[name] for name in ("proportion", "mean", "sd")])
for name, found in (("Crabwise", ours), ("mclust", np.reshape(theirs, (3, 3)))):
    print(
        f"{name}'s largest error in a share, mean and SD:", abs(found - TRUTH).max(axis=1).round(4)
    )

folder = DATA / "trawl" / "pribilof"
sheets = {n: pd.read_csv(folder / f"{n}-2010.csv") for n in ("hauls", "specimens")}
strata, hauls, crabs = pd.read_csv(folder / "strata.csv"), *sheets.values()
values = run(
    "biomass", sheets | {"strata": strata}, {"weight_a": 0.0002988, "weight_b": 3.135}
).values
tonnes = (0.0002988e-6 * crabs.raising * crabs.length**3.135).groupby(crabs.haul).sum()
table = hauls.merge(strata).assign(
    density=lambda t: t.haul.map(tonnes).fillna(0) / (t.distance_km * t.width_m / 1000),
    weight=lambda t: t.area_km2 / t.groupby("stratum").haul.transform("size"),
)
print("Total and SE:", values["biomass_t"], values["se_t"], "; survey:", *in_r(SURVEY, table))

from watching import bench, panning, settle, show  # noqa: E402  (it opens a window)

every = pd.read_csv(next((DATA / "trawl").glob("Survey*")))
every = every.rename(columns={"ABkm": "swept_km2", "Ypleumon": "catch_kg"})
frames = []
for table in (every, every[::100]):
    table.to_csv(path, index=False)
    show(imported("biomass", hauls=path))
    bench.screen.figures.choose("map")
    settle()
    subjects = bench.window.results.main_figure.subjects
    subjects.setCurrentIndex(subjects.count() - 1)
    subjects.activated.emit(subjects.count() - 1)
    settle()
    frames.append(panning())
compare("A frame of panning 13,217 hauls", *frames, "133 hauls")
bench.stop()
