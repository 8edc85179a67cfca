"""The catch index: its speed, what loading statsmodels costs the window, and its intervals."""

import sys
import time

import numpy as np
from measuring import compare, in_turn, seconds
from PySide6.QtWidgets import QApplication
from watching import bench

from crabwise.gui.controllers.preloading import Preloader
from support.coverage import run_sample
from support.designs.catch_index import survey

STUDIES = 400


def watch_preloading():
    """The longest that the window could not answer, and that an analysis would have waited."""
    while not (preloader := bench.window.findChild(Preloader)):
        QApplication.processEvents()
    stalls, waits, free_at = [], [], time.monotonic()
    while preloader.waiting or bench.worker.busy:
        stalls.append(seconds(lambda: (QApplication.processEvents(), time.sleep(0.002))) - 0.002)
        free_at = free_at if bench.worker.busy else time.monotonic()
        waits.append(time.monotonic() - free_at)
    assert "statsmodels" in sys.modules
    return max(stalls), max(waits)


def fit_in_statsmodels(sample, theta):
    """One GLM at a known θ, with the usual clustered covariance."""
    import pandas as pd
    import statsmodels.formula.api as smf
    from statsmodels.genmod import families

    frame = pd.DataFrame(sample.sheets["hauls"])
    family = families.NegativeBinomial(alpha=1 / theta) if theta < np.inf else families.Poisson()
    model = smf.glm("catch ~ C(date.dt.year) + C(site) + np.log(soak)", frame, family=family)
    return model.fit(
        cov_type="cluster", cov_kwds={"groups": frame.groupby(["date", "site"]).ngroup()}
    )


stall, wait = watch_preloading()
print(f"Loading statsmodels: stall {1000 * stall:.0f} ms; step {1000 * wait:.0f} ms")
bench.stop()

large = survey(10, 20, 10, years=10)(np.random.default_rng(0))
times = in_turn(
    5,
    lambda: seconds(lambda: run_sample("catch-index", large)),
    lambda: seconds(lambda: fit_in_statsmodels(large, 3)),
)
compare("20,000 hauls, from their text", *times, "one clustered GLM")

for days in (1, 2, 4, 10):
    random, held = np.random.default_rng(days), []
    for _ in range(STUDIES):
        sample = survey(3, days, 10, luck=0.4)(random)
        values, truth = run_sample("catch-index", sample).values, sample.truth["change"]
        low, high = np.exp(fit_in_statsmodels(sample, values["theta"]).conf_int().iloc[2])
        held.append((values["change_low"] < truth < values["change_high"], low < truth < high))
    ours, usual = np.mean(held, axis=0)
    print(f"{3 * days} site-days a year: {ours:.0%} hold the truth; uncorrected, {usual:.0%}")
