"""Pollock's robust design, with temporary emigration (Kendall, Nichols and Hines 1997).

Sessions are closed. Between them an animal survives with S, leaves with γ″ or stays away with γ′.
The hidden states are present, away and dead, and a history counts from the session in which it was
first caught, given that it was, as in Huggins' likelihood.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.recapture.models.encounters import Records
from crabwise.core.recapture.models.family import (
    Family,
    Output,
    Rates,
    empty_chain,
    logit,
    over_mean_gap,
)
from crabwise.core.recapture.models.links import Logit, SurvivalLogit, modelled_gaps
from crabwise.core.recapture.models.recursion import Chain, Recursion
from crabwise.core.recapture.models.terms import (
    BEHAVIOUR,
    SESSION,
    STATE,
    TRANSIENT,
    Model,
    Rate,
    numbered_factor,
)

_PRESENT, _AWAY, _DEAD = range(3)


class Robust(Family):
    """Only the gap after a session's last occasion has any length."""

    @property
    def states(self) -> int:
        return 3

    @cached_property
    def session(self) -> Ints:
        assert self.encounters.session is not None
        return self.encounters.session

    @cached_property
    def first_of_session(self) -> Ints:
        return np.flatnonzero(np.diff(self.session, prepend=-1))

    @cached_property
    def last_of_session(self) -> Ints:
        return np.flatnonzero(np.diff(self.session, append=-1))

    @cached_property
    def gaps(self) -> Floats:
        """Between the sessions."""
        return self.encounters.gaps[self.last_of_session[:-1]]

    @property
    def mean_gap(self) -> float:
        return float(self.gaps.mean())

    @cached_property
    def rates(self) -> Mapping[str, Rate]:
        # A condition on survival is read from the first occasion of the session before the gap.
        starts, link = self.first_of_session[:-1], SurvivalLogit(modelled_gaps(self.gaps))
        by_gap = {SESSION: (0, numbered_factor(np.arange(len(starts))))}
        by_state = {STATE: (1, numbered_factor(np.arange(2)))}
        occasions, sessions = (
            np.arange(len(self.session)),
            {SESSION: (0, numbered_factor(self.session))},
        )
        return {
            "S": self.rate_over(link, starts, own=by_gap, flags=(TRANSIENT,)),
            "p": self.rate_over(Logit(), occasions, own=sessions, flags=(BEHAVIOUR,)),
            "gamma": self.rate_over(Logit(), starts, 2, own=by_gap | by_state),
        }

    @cached_property
    def outputs(self) -> Mapping[str, Output]:
        starts, ends = self.first_of_session[:-1], self.first_of_session[1:]
        return {
            "survival": Output(("S",), starts, "survival", self.gaps, ends),
            "capture": Output(("p",), np.arange(len(self.session))),
            "leaving": Output(("gamma",), starts, ends=ends),
            "staying_away": Output(("gamma",), starts, weights=1.0 * (starts > 0), ends=ends),
        }

    @cached_property
    def sample_size(self) -> float:
        return float(self.encounters.count @ self.encounters.caught.sum(axis=1))

    def records(self, traits: Sequence[str]) -> Records:
        data = self.encounters
        return data.records(self.first_of_session[self.session[data.first]], traits)

    def unseen(self, records: Records) -> Records:
        return records.blanked(self.last_of_session[self.session[records.first]])

    def flag(self, name: str, records: Records) -> Mask:
        if name == TRANSIENT:
            return np.asarray(self.first_of_session[:-1, None] == records.first)
        caught = records.seen > 0
        before = caught.cumsum(axis=0) - caught
        return np.asarray(before > before[self.first_of_session[self.session]])

    def _absence(self, rates: Rates) -> Floats:
        """γ″ and γ′, of shape (gaps, 2, points, rows)."""
        return rates.get("gamma", np.zeros((len(self.gaps), 2, rates["S"].shape[-2], 1)))

    def chain(self, rates: Rates, records: Records) -> Chain:
        survival, absence, ends = (
            rates["S"][:, None],
            self._absence(rates),
            self.last_of_session[:-1],
        )
        transitions, emissions = empty_chain(3, records, survival, absence)
        transitions[:] = np.eye(3)[..., None, None]
        transitions[ends, :_DEAD, _PRESENT] = survival * (1 - absence)
        transitions[ends, :_DEAD, _AWAY] = survival * absence
        transitions[ends, :_DEAD, _DEAD] = 1 - survival
        emissions[:, _PRESENT] += records.signs[:, 0] * rates["p"]
        return Chain(np.eye(3)[_PRESENT, :, None, None], transitions, emissions)

    def gradient(self, rates: Rates, records: Records, run: Recursion) -> dict[str, Floats]:
        ends = self.last_of_session[:-1]
        alive, (present, away, dead) = (
            run.forward[ends, :_DEAD],
            run.ahead[ends + 1, :, None].swapaxes(0, 1),
        )
        onward = present + self._absence(rates) * (away - present)
        found = {
            "S": (alive * (onward - dead)).sum(axis=1),
            "p": run.d_emissions[:, _PRESENT] * records.signs[:, 0],
        }
        if "gamma" in rates:
            found["gamma"] = alive * rates["S"][:, None] * (away - present)
        return found

    def report(self, rates: Rates) -> dict[str, Floats]:
        absence = self._absence(rates)
        found = {"survival": over_mean_gap(rates["S"], self.gaps), "capture": rates["p"]}
        staying = {"staying_away": absence[:, 1]} if "gamma" in rates else {}
        return found | {"leaving": absence[:, 0]} | staying

    def starts(self, model: Model) -> list[Mapping[str, Floats | float]]:
        survival = logit(0.75 ** (1 / float(modelled_gaps(self.gaps).mean())))
        return [{"S": survival, "p": logit(self.rough_capture), "gamma": -1.5}]
