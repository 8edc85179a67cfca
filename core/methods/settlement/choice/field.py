"""Field counts beside the scenarios. Only their shapes are compared, since totals differ."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.settlement.choice.scenarios import Outcome, Scenario
from crabwise.core.methods.settlement.poisson import deviance
from crabwise.core.stats.groups import factorize, group_means

# No larva is a perfect chooser, and one where a scenario has none must not rule it out.
_STRAYS = 0.02
NO_PREFERENCE = "No preference"


@dataclass(frozen=True, eq=False)
class Field:
    adults: Floats
    settlers: Floats
    pulse: Ints

    @classmethod
    def of(cls, data: SheetData) -> "Field | None":
        own = data["control"] != "yes"
        pulse = factorize(data["pulse"][own])
        own[own] = group_means(pulse, data["settlers"][own])[pulse] > 0
        adults = data["adults"] + np.nan_to_num(data["colonisers"])
        return (
            cls(adults[own], data["settlers"][own], factorize(data["pulse"][own]))
            if own.any()
            else None
        )

    def scaled(self, values: Floats) -> Floats:
        """Over the mean of their pulse."""
        return values / group_means(self.pulse, values)[self.pulse]

    def predicted(self, outcome: Outcome) -> Floats:
        adults, mean, _ = outcome.by_density
        found: Floats = np.interp(self.adults, adults, mean) + _STRAYS * outcome.first[1].mean()
        return found

    def at_level_of(self, outcomes: Iterable[Outcome]) -> Floats:
        """The counts, scaled to the same mean as the scenarios give these densities."""
        found: Floats = self.scaled(self.settlers) * np.mean([*map(self.predicted, outcomes)])
        return found

    def ranked(self, outcomes: Mapping[Scenario, Outcome]) -> Iterator[dict[str, Any]]:
        level = group_means(self.pulse, self.settlers)[self.pulse]
        rows: list[dict[str, Any]] = [
            {"scenario": NO_PREFERENCE, "deviance": deviance(self.settlers, level)}
        ]
        for scenario, outcome in outcomes.items():
            fit = deviance(self.settlers, level * self.scaled(self.predicted(outcome)))
            rows.append(scenario.named | {"deviance": fit})
        rows.sort(key=lambda row: row["deviance"])
        dispersion = max(rows[0]["deviance"] / max(len(level) - self.pulse.max() - 1, 1), 1)
        for row in rows:
            yield row | {"behind": (row["deviance"] - rows[0]["deviance"]) / dispersion}
