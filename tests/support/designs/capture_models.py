"""Tagging logs for the capture-recapture models, with unequal gaps and animals that were kept."""

from functools import partial

import numpy as np

from support import capture_models as studies
from support.coverage import Design, Sample

DAYS, KEPT = np.array([0, 25, 60, 85, 125, 150, 190]), 0.03


def closed(size, capture, random, effects=None, **behaviour):
    log = studies.closed(random, size, capture, kept=KEPT, **behaviour)
    settings = {} if effects is None else {"capture_effects": effects}
    return Sample({"captures": log}, {"population": size}, settings)


def popan(size, capture, random, days=DAYS, survival=0.8):
    log, total = studies.open_population(random, size, days, survival, capture, kept=KEPT)
    return Sample({"captures": log}, {"super_population": total, "survival": survival})


def sites(size, capture, random, survival=(0.8, 0.8, 0.8), leaving=0.24):
    count = len(survival)
    moves = np.where(np.eye(count), 1 - leaving, leaving / (count - 1))
    names = studies.SITES[:count]
    log = studies.sites(random, size, DAYS[:6], survival, capture, moves, names, KEPT)
    truth = {"leaving": leaving}
    if len(set(survival)) == 1:
        truth["survival"] = survival[0]
    else:
        truth |= {("survival", s): own for s, own in zip(studies.SITES, survival, strict=False)}
    return Sample({"captures": log}, truth)


def trips(size, capture, leaving, random, staying=None, days=DAYS[:5]):
    log, present = studies.trips(random, size, days, 3, 0.85, capture, leaving, staying, KEPT)
    truth = {"survival": 0.85, "mean_population": present}
    return Sample(
        {"captures": log}, truth, {"capture_effects": ("by:trip",), "survival_effects": ()}
    )


def returns(released, fishing, natural, random, is_log=False):
    total = np.add(fishing, natural)
    truth = {
        "exploitation": np.mean(fishing / total * -np.expm1(-total)),
        "natural_mortality": natural,
    }
    if is_log:
        log = studies.return_log(random, released, fishing, natural, 0.6)
        return Sample({"captures": log}, truth, {"reporting": 0.6, "year_starts": "05-01"})
    table = studies.return_table(random, released, fishing, natural, 0.6)
    return Sample({"returns": table}, truth, {"reporting": 0.6})


def _design(name, simulate, *arguments, is_ample=False, quick=2, **options):
    return Design(name, partial(simulate, *arguments, **options), is_ample, quick)


_SWING = [0.2, 0.35, 0.15, 0.3, 0.25, 0.2]
_YEARS = [0.3, 0.5, 0.4, 0.6, 0.35]
DESIGNS = {
    "closed": [
        _design("hardly a recapture", closed, 100, [0.06] * 4),
        _design("small", closed, 80, [0.2] * 5),
        _design("three days", closed, 250, [0.25] * 3),
        _design("some easier to catch", closed, 250, [0.2] * 6, spread=0.5),
        _design("shy after a capture", closed, 250, [0.35] * 6, response=-0.7),
        _design("capture that swings", closed, 400, _SWING),
        _design("ample", closed, 400, [0.3] * 5, is_ample=True, quick=4),
        _design(
            "ample, by size",
            closed,
            400,
            [0.25] * 6,
            effects=("size",),
            slope=0.5,
            is_ample=True,
            quick=12,
        ),
    ],
    "popan": [
        _design("hardly a recapture", popan, 80, 0.07),
        _design("small", popan, 70, 0.3),
        _design("four occasions", popan, 200, 0.35, days=DAYS[:4]),
        _design("capture that swings", popan, 250, np.array([*_SWING, 0.4])),
        _design("ample", popan, 350, 0.4, is_ample=True, quick=10),
    ],
    "multistate": [
        _design("hardly a recapture", sites, 50, 0.12),
        _design("small", sites, 90, 0.35),
        _design("few moves", sites, 200, 0.4, survival=(0.8, 0.8), leaving=0.03),
        _design("one site worse", sites, 500, (0.3, 0.55), survival=(0.85, 0.65)),
        _design("ample", sites, 500, 0.45, is_ample=True, quick=6),
    ],
    "robust": [
        _design("hardly a recapture", trips, 50, 0.06, 0.2),
        _design("small", trips, 60, 0.25, 0.2),
        _design("those away stay away", trips, 300, 0.3, 0.2, staying=0.6),
        _design("ample, with no emigration", trips, 250, 0.3, 0.0, is_ample=True, quick=3),
        _design("ample", trips, 700, [0.4, 0.35, 0.45], 0.2, days=DAYS, is_ample=True, quick=5),
    ],
    "tag-returns": [
        _design("hardly a return", returns, [10] * 3, [0.2] * 3, 0.4),
        _design("small", returns, [70] * 3, [0.3] * 4, 0.3),
        _design("one release", returns, [800], [0.4] * 5, 0.2),
        _design("a log", returns, [300] * 4, _YEARS, 0.3, is_log=True, is_ample=True),
        _design("ample", returns, [500] * 5, _YEARS, 0.25, is_ample=True, quick=10),
    ],
}
