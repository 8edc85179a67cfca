"""Open populations, followed animal by animal."""

from collections import Counter
from functools import partial

import numpy as np

from support.coverage import Design, Sample


def live(random, size, survival, capture, spread=0.0, passing=0.0):
    """Who was alive, and who was caught, on each occasion. Arrivals make up for the deaths.

    `survival` has a chance for each interval, and `capture` for each occasion. `spread` is the SD
    of animals' own catchabilities on the logit scale. `passing` animals stay for one occasion.
    """
    count = len(capture)
    arrivals = random.poisson(size * np.append(1, 1 - np.asarray(survival)))
    visitors = random.poisson(size * passing, count)
    arrival = np.concatenate([np.arange(count).repeat(each) for each in (arrivals, visitors)])
    stays = np.arange(len(arrival)) < arrivals.sum()
    alive, present = np.zeros((len(arrival), count), bool), np.zeros(len(arrival), bool)
    for at in range(count):
        alive[:, at] = present = present | (arrival == at)
        present = present & stays & (random.random(len(arrival)) < [*survival, 0][at])
    odds = capture / (1 - capture) * np.exp(random.normal(0, spread, (len(arrival), 1)))
    return alive, alive & (random.random(alive.shape) < odds / (1 + odds))


def rates(random, occasions, survival, capture, swing):
    """Each varies between occasions with an SD of `swing` on the logit scale."""
    for mean, count in ((survival, occasions - 1), (capture, occasions)):
        odds = mean / (1 - mean) * np.exp(random.normal(0, swing, count))
        yield odds / (1 + odds)


def sample(caught_by_group, truth, settings=None):
    counts = Counter(
        ("".join("01"[each] for each in row), group)
        for group, caught in caught_by_group.items()
        for row in caught[caught.any(axis=1)].tolist()
    )
    histories, groups = zip(*counts, strict=True)
    sheet = {"history": histories, "frequency": list(counts.values()), "group": groups}
    return Sample({"captures": sheet}, truth, settings or {}, {"captures": "histories"})


def abundance(size, occasions, survival, capture, random, swing=0.0, gaps=None, **behaviour):
    phi, p = rates(random, occasions, survival, capture, swing)
    lengths = np.array(gaps or [1] * len(phi))
    alive, caught = live(random, size, phi**lengths, p, **behaviour)
    truth = {
        "mean_population": alive.sum(axis=0)[1:-1].mean(),
        "latest_population": alive[:, -2].sum(),
        "survival": np.exp(np.average(np.log(phi[:-1]), weights=lengths[:-1])),
    }
    return sample({"": caught}, truth, gaps and {"intervals": gaps})


def survivors(groups, occasions, capture, random, swing=0.0, **behaviour):
    """`groups` has each one's size and survival. They share their chance of capture."""
    _, p = rates(random, occasions, 0.5, capture, swing)
    caught, means = {}, {}
    for name, (size, survival) in groups.items():
        phi, _ = rates(random, occasions, survival, capture, swing)
        _, caught[name] = live(random, size, phi, p, **behaviour)
        means[name] = phi[:-1].mean()
    releases = [each[:, :-1].sum() for each in caught.values()]
    truth = {"survival": np.average(list(means.values()), weights=releases)}
    truth["capture"] = p[1:-1].mean()
    if len(groups) > 1:
        truth |= {("survival", name): mean for name, mean in means.items()}
    return sample(caught, truth)


def _design(name, simulate, *arguments, is_ample=False, quick=30, **options):
    return Design(name, partial(simulate, *arguments, **options), is_ample, quick)


DESIGNS = {
    "jolly-seber": [
        _design("hardly a recapture", abundance, 200, 5, 0.7, 0.05),
        _design("a few recaptures each time", abundance, 250, 6, 0.8, 0.17),
        _design("small, three occasions", abundance, 80, 3, 0.8, 0.5),
        _design(
            "uneven gaps and effort",
            abundance,
            300,
            7,
            0.85,
            0.3,
            swing=0.5,
            gaps=[1, 0.2, 2, 1, 0.2, 3],
        ),
        _design("some easier to catch", abundance, 200, 6, 0.8, 0.35, spread=0.3),
        _design("many passing through", abundance, 200, 7, 0.8, 0.45, passing=0.6),
        _design("ample", abundance, 500, 7, 0.8, 0.4, is_ample=True, quick=60),
        _design("ample and long", abundance, 1000, 12, 0.65, 0.25, swing=0.3, is_ample=True),
    ],
    "cjs": [
        _design("hardly a recapture", survivors, {"": (60, 0.6)}, 5, 0.12, quick=10),
        _design("small", survivors, {"": (50, 0.75)}, 5, 0.4),
        _design(
            "small, unequal groups", survivors, {"F": (90, 0.8), "M": (25, 0.7)}, 6, 0.4, quick=10
        ),
        _design("rates that swing", survivors, {"": (150, 0.7)}, 7, 0.4, swing=0.4, quick=20),
        _design("some easier to catch", survivors, {"": (150, 0.8)}, 6, 0.35, spread=0.3, quick=20),
        _design(
            "many passing through", survivors, {"": (200, 0.8)}, 7, 0.45, passing=0.6, quick=10
        ),
        _design("ample", survivors, {"": (400, 0.75)}, 7, 0.45, is_ample=True, quick=50),
        _design(
            "ample, two sexes",
            survivors,
            {"F": (300, 0.8), "M": (300, 0.75)},
            6,
            0.5,
            is_ample=True,
            quick=15,
        ),
    ],
}
