"""Returned tags: S and f (Brownie and others 1985), or rates (Hoenig and others 1998).

With rates, S = exp(−Z) and f = λ(F/Z)(1 − S), where Z = F + M and λ is the chance that a tag on a
caught animal is reported. The hidden states are alive, just reported and dead. Occasion i is the
start of year i, so a tag that comes back in that year is seen on occasion i + 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.recapture.families.live_recaptures import LiveRecaptures
from crabwise.core.recapture.models.encounters import Encounters, Records
from crabwise.core.recapture.models.family import Output, Rates, all_but_last, empty_chain, logit
from crabwise.core.recapture.models.links import Log, Logit
from crabwise.core.recapture.models.recursion import Chain, Recursion
from crabwise.core.recapture.models.terms import TRANSIENT, Formula, Model, Rate

_ALIVE, _REPORTED, _DEAD = range(3)


class TagReturns(LiveRecaptures):
    """As live recaptures, histories start at release; but a second capture is the last."""

    def __init__(self, encounters: Encounters, reporting: float = 1.0) -> None:
        super().__init__(encounters)
        self.reporting = reporting

    @property
    def states(self) -> int:
        return 3

    @cached_property
    def rates(self) -> Mapping[str, Rate]:
        years = np.arange(self.encounters.occasions - 1)
        chance, rate = (
            self.rate_over(link, years, flags=(TRANSIENT,)) for link in (Logit(), Log())
        )
        return {"S": chance, "f": chance, "F": rate, "M": rate}

    @cached_property
    def outputs(self) -> Mapping[str, Output]:
        years, every = np.arange(self.encounters.occasions - 1), ("S", "f", "F", "M")
        # Survival through a year only shows in the returns of later ones.
        earlier = all_but_last(np.ones(len(years)))
        return {
            "exploitation": Output(("f", "F", "M"), years),
            "fishing_mortality": Output(("F", "f", "S"), years, "rate"),
            "natural_mortality": Output(("M", "f", "S"), years, "rate", earlier),
            "survival": Output(("S", "F", "M"), years, weights=earlier),
            "return_rate": Output(every[1:], years),
        }

    @cached_property
    def sample_size(self) -> float:
        return float(self.encounters.count.sum())

    def formulas(self, model: Model) -> Mapping[str, Formula]:
        return model.formulas

    def merged_records(self, traits: Sequence[str], flags: Sequence[str]) -> Records:
        if (key := frozenset(traits)) not in self._merged:
            records = self.records(traits)
            # A tag that has come back cannot do so again, and says no more.
            is_over = (records.seen > 0).cumsum(axis=0) > (records.seen > 0)
            self._merged[key] = replace(records, seen=np.where(is_over, -1, records.seen)).merged()
        return self._merged[key]

    def flag(self, name: str, records: Records) -> Mask:
        return np.asarray(np.arange(len(records.seen) - 1)[:, None] == records.first)

    def chances(self, rates: Rates) -> tuple[Floats, Floats]:
        """S and f."""
        if "S" in rates:
            return rates["S"], rates["f"]
        total = rates["F"] + rates["M"]
        return np.exp(-total), -self.reporting * rates["F"] / total * np.expm1(-total)

    def chain(self, rates: Rates, records: Records) -> Chain:
        survival, returned = self.chances(rates)
        transitions, emissions = empty_chain(3, records, survival, returned)
        transitions[:, _ALIVE, _ALIVE], transitions[:, _ALIVE, _REPORTED] = survival, returned
        transitions[:, _ALIVE, _DEAD] = 1 - survival - returned
        transitions[:, _REPORTED:, _DEAD] = 1
        emissions[:, _REPORTED] += records.signs[:, 0]
        return Chain(np.eye(3)[_ALIVE, :, None, None], transitions, emissions)

    def gradient(self, rates: Rates, records: Records, run: Recursion) -> dict[str, Floats]:
        alive, ahead = run.forward[:-1, _ALIVE], run.ahead[1:]
        d_survival, d_returned = (alive * (ahead[:, s] - ahead[:, _DEAD]) for s in range(_DEAD))
        if "S" in rates:
            return {"S": d_survival, "f": d_returned}
        (survival, returned), fishing = self.chances(rates), rates["F"]
        d_total = (self.reporting * fishing * survival - returned) / (fishing + rates["M"])
        d_natural = d_returned * d_total - d_survival * survival
        return {"F": d_natural + d_returned * returned / fishing, "M": d_natural}

    def report(self, rates: Rates) -> dict[str, Floats]:
        survival, returned = self.chances(rates)
        total, taken = -np.log(np.maximum(survival, 1e-300)), returned / self.reporting
        fishing = rates["F"] if "F" in rates else taken * total / (1 - survival)
        return {
            "exploitation": taken,
            "fishing_mortality": fishing,
            "natural_mortality": rates.get("M", total - fishing),
            "survival": survival,
            "return_rate": returned,
        }

    def starts(self, model: Model) -> list[Mapping[str, Floats | float]]:
        data = self.encounters
        share = (data.count @ (data.last == data.first + 1) + 0.5) / (data.count.sum() + 1)
        fishing = -np.log1p(-min(share / self.reporting, 0.8))
        return [{"S": -0.3, "f": logit(min(share, 0.5)), "F": np.log(fishing), "M": np.log(0.3)}]
