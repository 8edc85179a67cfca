"""The scenarios, and what is kept of their replicates."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.settlement.choice.settling import RULES, settle
from crabwise.core.methods.settlement.habitat import Habitat
from crabwise.core.methods.settlement.inputs import life_in
from crabwise.core.methods.settlement.poisson import fit_poisson
from crabwise.core.stats.groups import group_sums

RHOS = (0.0, 0.45, 0.9)
# The slope and curvature in the paper's Table 4: one run each, with the Allee effect.
PUBLISHED = {0.0: (0.260, -0.0137), 0.45: (0.460, -0.0153), 0.9: (0.694, -0.0060)}
BINS = 24
# Replicates advance together in blocks of about this many patches, or of draws.
_PATCHES_AT_ONCE, _DRAWS_AT_ONCE = 50_000, 1_000_000
_FIRST_BLOCK = 20


class Scenario(NamedTuple):
    allee: bool
    rho: float
    rule: str
    predators_vary: bool

    @property
    def explanation(self) -> str:
        return (("Neither", "Cueing only"), ("Allee only", "Both"))[self.allee][self.rho != 0]

    @property
    def name(self) -> str:
        return f"{self.explanation}, ρ = {self.rho:g}"

    @property
    def named(self) -> dict[str, Any]:
        """What tells it apart in a table."""
        varies = "predators" if self.predators_vary else "quality"
        return {"scenario": self.name, "rule": RULES[self.rule], "varies": varies}

    @property
    def family(self) -> str:
        """What scenarios that are drawn together have in common."""
        return f"Taking {RULES[self.rule].lower()}" + "; predators vary" * self.predators_vary


def scenarios_in(settings: Mapping[str, Any]) -> list[Scenario]:
    """The one that the settings describe comes first."""
    own = Scenario(
        settings["allee"] == "yes",
        settings["rho"],
        settings["rule"],
        settings["varies"] == "predators",
    )
    families = {
        "one": [],
        "grid": [(own.predators_vary, own.rule)],
        "all": [*((False, rule) for rule in RULES), (True, "best")],
    }[settings["scenarios"]]
    grid = (
        Scenario(allee, rho, rule, vary)
        for (vary, rule), allee, rho in product(families, (False, True), RHOS)
    )
    return list(dict.fromkeys([own, *grid]))


@dataclass(frozen=True, eq=False)
class Outcome:
    """Of a scenario's replicates so far."""

    # For each: the fitted intercept, slope and curvature, and the share occupied.
    runs: Floats
    # By class of adults, the sums of 1, adults, settlers and settlers².
    binned: Floats
    # The first replicate's adults and settlers.
    first: Floats

    def joined(self, later: "Outcome") -> "Outcome":
        return replace(
            self, runs=np.vstack([self.runs, later.runs]), binned=self.binned + later.binned
        )

    @property
    def by_density(self) -> tuple[Floats, Floats, Floats]:
        """In each class that has patches: the mean adults, and the settlers' mean and SD."""
        count, *totals = self.binned[:, self.binned[0] > 0]
        adults, mean, square = np.array(totals) / count
        return adults, mean, np.sqrt(np.maximum(square - mean**2, 0))


def regressions(adults: Floats, settlers: Floats) -> Floats:
    centred = adults - adults.mean(axis=1, keepdims=True)
    return fit_poisson(centred[..., None] ** np.arange(3), settlers, "identity")[0]


def _class_width(own: SheetData, settings: Mapping[str, Any]) -> float:
    shape, scale = settings["adults_shape"], settings["adults_scale"]
    return float(own["adults"].max() if len(own) else scale * (shape + 4.3 * shape**0.5)) / BINS


def simulate(
    own: SheetData, settings: Mapping[str, Any], outcomes: dict[Scenario, Outcome]
) -> Iterator[float]:
    """Fill `outcomes`, yielding the share done after every settler."""
    scenarios, replicates, settlers = (
        scenarios_in(settings),
        settings["replicates"],
        settings["settlers"],
    )
    size = max(
        min(_PATCHES_AT_ONCE // (len(own) or settings["patches"]), _DRAWS_AT_ONCE // settlers), 1
    )
    # A small block first, so that there is soon something to see.
    starts = [0, *range(min(_FIRST_BLOCK, size), replicates, size)]
    done, whole = 0, replicates * settlers * len(scenarios)
    for start, end in zip(starts, [*starts[1:], replicates], strict=True):
        # Each replicate has its own stream, so the blocks' size changes nothing.
        randoms = [np.random.default_rng([settings["seed"], each]) for each in range(start, end)]
        yield done / whole
        habitat = Habitat(randoms, own, settings)
        yield done / whole
        luck = np.array([random.random(settlers) for random in randoms])
        which = (
            np.minimum(habitat.adults // _class_width(own, settings), BINS - 1)
            .astype(np.int64)
            .ravel()
        )
        for scenario in scenarios:
            patches = habitat.patches(scenario.rho, scenario.predators_vary)
            counts = np.zeros(patches.adults.shape)
            for _ in settle(
                life_in(settings, scenario.allee), patches, scenario.rule, luck, counts
            ):
                yield (done := done + len(randoms)) / whole
            fits = []
            for rows in np.array_split(np.arange(len(counts)), counts.size // 10_000 + 1):
                fits.append(regressions(patches.adults[rows], counts[rows]))
                yield done / whole
            runs = np.column_stack([np.vstack(fits), (counts > 0).mean(axis=1)])
            binned = [
                group_sums(which, v.ravel(), BINS)
                for v in (counts**0, patches.adults, counts, counts**2)
            ]
            outcome = Outcome(runs, np.array(binned), np.array([patches.adults[0], counts[0]]))
            outcomes[scenario] = (
                outcomes[scenario].joined(outcome) if scenario in outcomes else outcome
            )
