"""Tiny and lopsided tagging studies, with any settings, for the capture-recapture models."""

import numpy as np

from support import capture_models as studies
from support.coverage import Sample

SHARED = ("by:occasion", "by:group", "by:trend")
TICKS = {
    "cjs": {
        "survival_effects": ("size", "sex", "by:transient", "by:trend"),
        "capture_effects": ("size", "by:behaviour"),
    },
    "closed": {"capture_effects": (*SHARED, "size", "by:behaviour", "by:mixture")},
    "popan": dict.fromkeys(("survival_effects", "capture_effects", "entry_effects"), SHARED),
    "multistate": {
        "survival_effects": (*SHARED, "by:state", "size", "by:transient"),
        "capture_effects": (*SHARED, "by:state", "by:behaviour"),
        "move_effects": (*SHARED, "size"),
    },
    "robust": {
        "survival_effects": ("by:trip", "by:group", "size", "by:transient"),
        "capture_effects": ("by:trip", "by:occasion", "size", "by:behaviour"),
    },
    "tag-returns": dict.fromkeys(
        ("fishing_effects", "survival_effects"), ("by:year", "by:group", "by:transient", "size")
    ),
}


def _as_histories(seen, random, dots):
    symbols = np.where(random.random(seen.shape) < dots, ".", seen.astype(str))
    histories = ["".join(row) for row in np.where(seen > 0, seen.astype(str), symbols)]
    return {"history": histories, "frequency": random.choice([1, 1, 1, 7, -1], len(seen))}


def odd_study(random, method):
    count, animals = random.integers(3, 9), random.choice([4, 30, 80, 150])
    capture = random.choice([0, 0.05, 0.3, 0.5, 0.7, 1], count if random.random() < 0.5 else 1)
    survival = [random.choice([0.3, 0.8, 1])] * (count - 1)
    alive = studies.follow(random, random.integers(count - 2, size=animals), survival)
    seen = 1 * (alive & (random.random(alive.shape) < capture))
    seen[0, 0], sites = 1, ["A", "B", "C"][: random.integers(2, 4)] * (method == "multistate")
    seen = (seen * random.integers(1, max(len(sites), 1) + 1, seen.shape))[seen.any(axis=1)]
    traits = {
        "sex": np.where(random.random(len(seen)) < random.choice([0.05, 0.5]), "m", "f"),
        "size": random.normal(80, 10, len(seen)).round(),
    }
    settings = {
        name: tuple(random.choice(own, random.choice([0, 1, 1, 2]), replace=False).tolist())
        for name, own in TICKS[method].items()
    }
    settings |= {"groups": ("sex",) * random.integers(2), "c_hat": random.choice([1, 1, 2.5])}
    if random.random() < 0.15:
        settings |= {"plan": True, "replicates": 5}
    if method != "closed":
        settings["shedding_rate"] = random.choice([0, 0, 3.0])
    if method == "tag-returns":
        seen *= seen.cumsum(axis=1) <= 2
        is_return = (seen.cumsum(axis=1) == 2) & (seen > 0)
        log = studies.as_log(random, seen, 300 * np.arange(count), is_return, **traits)
        log["fate"] = np.where(log["fate"] == "kept", "returned", "released")
        parameters = random.choice(["rates", "brownie"]).item()
        more = {"reporting": random.choice([0.3, 0.9, 1]), "parameters": parameters}
        return Sample({"captures": log}, {}, settings | more)
    if method == "robust" or random.random() < 0.5:
        days = random.choice([1, 1, 20, 400], count).cumsum()
        log = studies.as_log(random, seen, days, random.choice([0, 0.2]), sites, **traits)
        return Sample({"captures": log}, {}, settings)
    sheet = _as_histories(seen, random, random.choice([0, 0.2])) | traits
    return Sample({"captures": sheet}, {}, settings, {"captures": "histories"})
