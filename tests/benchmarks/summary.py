"""A summary of 100,000 simulated rows: changing its grouping, and panning its scatter plot."""

import tempfile
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import compare, imported, in_turn, seconds
from watching import bench, panning, settle, show

from crabwise.core.project.studies import update_settings

groupings = cycle([["site"], ["sex"], ["site", "sex"]])


def project_of(count):
    random = np.random.default_rng(1)
    width = random.normal(120, 25, count).clip(20).round(1)
    frame = pd.DataFrame(
        {
            "site": random.choice(list("ABCDEF"), count),
            "sex": random.choice(list("MF"), count),
            "width": width,
            "weight": (2e-4 * width**3 * random.lognormal(0, 0.1, count)).round(1),
        }
    )
    frame.to_csv(path := Path(tempfile.mkdtemp()) / "simulated.csv", index=False)
    settings = {"value": "weight", "against": "width", "by": "sex", "fit": "power"}
    return imported("summary", settings, data=path)


def regroup():
    bench.document.do(
        "setting",
        update_settings(bench.document.project, bench.document.analysis, {"by": next(groupings)}),
    )
    settle()


def regrouping(project):
    show(project)
    return np.median([seconds(regroup) for _ in range(6)])


def pan(project):
    show(project)
    return panning()


large, small = project_of(100_000), project_of(1000)
for what, measure in (("A change of grouping, redrawn", regrouping), ("A frame of panning", pan)):
    times = in_turn(3, lambda m=measure: m(large), lambda m=measure: m(small))
    compare(f"{what}, 100,000 rows", *times, "1,000 rows")
bench.stop()
