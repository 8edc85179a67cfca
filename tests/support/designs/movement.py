"""Tagged animals that wander, each at its own pace, and are caught again one or more times."""

from functools import partial

import numpy as np

from support.coverage import Design, Sample

_KM_PER_DEGREE = 111.19508


def wandering(random, animals, spread, repeats=0.0, own=0.0, stay=0.0, heading=0.0):
    """Lengths are lognormal with a mean of 2 km; `own` is the part of their log's SD that is the
    animal's, and a share `stay` of the animals never moves. `heading` draws them south-west.
    """
    animal = np.repeat(np.arange(animals), 1 + random.poisson(repeats, animals))
    logs = random.normal(0, own, animals)[animal] + random.normal(0, spread, len(animal))
    km = 2 * np.exp(logs - (own**2 + spread**2) / 2) * (random.random(animals) >= stay)[animal]
    angle = random.vonmises(np.radians(225), heading, animals)[animal]
    angle += random.normal(0, 0.3, len(animal))
    moves = {
        "tag": [f"T{each}" for each in animal],
        "latitude_1": np.full(len(km), 0.5),
        "longitude_1": np.full(len(km), 100.0),
        "latitude_2": 0.5 + km * np.cos(angle) / _KM_PER_DEGREE,
        "longitude_2": 100 + km * np.sin(angle) / _KM_PER_DEGREE,
    }
    return Sample({"moves": moves}, {"mean_km": 2 * (1 - stay)})


def changing_sites(random, animals, repeats):
    """No positions. Most animals keep to their site, and a few are restless."""
    animal = np.repeat(np.arange(animals), 1 + random.poisson(repeats, animals))
    left = random.random(len(animal)) < random.beta(0.3, 0.9, animals)[animal]
    moves = {
        "tag": [f"T{each}" for each in animal],
        "site_1": ["Bay"] * len(animal),
        "site_2": np.where(left, "Reef", "Bay"),
    }
    return Sample({"moves": moves}, {"changed_site": 0.25})


def _design(name, is_ample=False, **shape):
    return Design(name, partial(wandering, **shape), is_ample, quick=20)


DESIGNS = {
    "movement": [
        _design("four animals", animals=4, spread=0.8, repeats=3),
        _design("a dozen", animals=12, spread=0.8),
        _design("a long tail", animals=40, spread=1.4),
        _design("mostly at home", animals=80, spread=0.8, stay=0.8),
        _design("a few, often", animals=15, spread=0.4, repeats=4, own=0.7),
        Design("sites alone", partial(changing_sites, animals=40, repeats=2), quick=20),
        _design("ample, once each", True, animals=100, spread=0.8, heading=2),
        _design("ample, repeated", True, animals=150, spread=0.6, repeats=1.5, own=0.6),
    ]
}
