"""A closed population, by Huggins' (1989) likelihood of each history given that it was seen.

The hidden states are Pledger's (2000) two classes, which differ only in a `mixture` model.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.recapture.models.encounters import Records
from crabwise.core.recapture.models.family import Family, Output, Rates, empty_chain, logit
from crabwise.core.recapture.models.links import Logit
from crabwise.core.recapture.models.recursion import Chain, Recursion
from crabwise.core.recapture.models.terms import (
    BEHAVIOUR,
    MIXTURE,
    Formula,
    Model,
    Rate,
    numbered_factor,
)


class Closed(Family):
    is_open = False

    @property
    def states(self) -> int:
        return 2

    @cached_property
    def rates(self) -> Mapping[str, Rate]:
        occasions = np.arange(self.encounters.occasions)
        classes = {MIXTURE: (1, numbered_factor(np.arange(2)))}
        return {
            "p": self.rate_over(Logit(), occasions, 2, own=classes, flags=(BEHAVIOUR,)),
            "pi": Rate(Logit(), (1,), occasions[:1]),
        }

    @cached_property
    def outputs(self) -> Mapping[str, Output]:
        occasions = np.arange(self.encounters.occasions)
        return {
            "capture": Output(("p",), occasions),
            "hard_share": Output(("pi",), occasions[:1]),
            "hard_capture": Output(("p",), occasions),
            "easy_capture": Output(("p",), occasions),
        }

    @cached_property
    def sample_size(self) -> float:
        return float(self.encounters.count.sum() * self.encounters.sampled.sum())

    def formulas(self, model: Model) -> Mapping[str, Formula]:
        shares = {"pi": model.formulas.get("pi", ())} if MIXTURE in model.variables() else {}
        return {"p": model.formulas["p"], **shares}

    def records(self, traits: Sequence[str]) -> Records:
        return self.encounters.records(0 * self.encounters.first, traits)

    def unseen(self, records: Records) -> Records:
        return records.blanked(len(records.seen))

    def flag(self, name: str, records: Records) -> Mask:
        caught = records.seen > 0
        return np.asarray(caught.cumsum(axis=0) > caught)

    def chain(self, rates: Rates, records: Records) -> Chain:
        share = rates.get("pi", np.ones((1, rates["p"].shape[-2], 1)))
        transitions, emissions = empty_chain(2, records, share[..., :1])
        transitions[:, 0, 0] = transitions[:, 1, 1] = 1
        emissions += records.signs * rates["p"]
        return Chain(np.concatenate([share, 1 - share]), transitions, emissions)

    def gradient(self, rates: Rates, records: Records, run: Recursion) -> dict[str, Floats]:
        shares = {"pi": run.ahead[0, :1] - run.ahead[0, 1:]} if "pi" in rates else {}
        return {"p": run.d_emissions * records.signs, **shares}

    def report(self, rates: Rates) -> dict[str, Floats]:
        first, second = rates["p"][:, 0], rates["p"][:, 1]
        if "pi" not in rates:
            return {"capture": first}
        # Which class comes first is an accident of the start.
        is_first_hard = first[:, :1].mean() < second[:, :1].mean()
        share = rates["pi"]
        return {
            "capture": share * first + (1 - share) * second,
            "hard_share": share if is_first_hard else 1 - share,
            "hard_capture": first if is_first_hard else second,
            "easy_capture": second if is_first_hard else first,
        }

    def starts(self, model: Model) -> list[Mapping[str, Floats | float]]:
        data = self.encounters
        chances = data.count @ (data.occasions - 1 - data.first)
        capture = logit(float(np.clip((data.recaptures + 0.5) / (chances + 1), 0.01, 0.9)))
        if MIXTURE not in model.variables():
            return [{"p": capture}]
        return [
            {"p": capture + np.array(shifts), "pi": share}
            for shifts, share in (((-1, 1), 0), ((-0.5, 2), 2), ((-2, 0.3), -1), ((-2, 0.5), 1.5))
        ]
