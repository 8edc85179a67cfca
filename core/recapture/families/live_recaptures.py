"""Survival of released animals: Cormack–Jolly–Seber with one state, Arnason–Schwarz with several.

An animal in state r survives with S(r), then moves to s with ψ(r, s), and is caught with p(s)
(Lebreton and others 1992, 2009). The hidden states are those, and dead.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.recapture.models.encounters import UNKNOWN, Encounters, Records
from crabwise.core.recapture.models.family import (
    Family,
    Output,
    Rates,
    all_but_last,
    empty_chain,
    over_mean_gap,
)
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.links import (
    Logit,
    MultinomialLogit,
    SurvivalLogit,
    modelled_gaps,
)
from crabwise.core.recapture.models.recursion import Chain, Recursion
from crabwise.core.recapture.models.terms import (
    BEHAVIOUR,
    STATE,
    TRANSIENT,
    Formula,
    Model,
    Rate,
    numbered_factor,
)
from crabwise.core.stats.design import Covariate


class LiveRecaptures(Family):
    starts_at_release = True

    def __init__(self, encounters: Encounters, survival: str = "phi") -> None:
        """`survival` is that rate's symbol."""
        super().__init__(encounters)
        self.survival = survival

    @cached_property
    def sites(self) -> int:
        return int(self.encounters.sampled.shape[1])

    @property
    def states(self) -> int:
        return self.sites + 1

    @cached_property
    def rates(self) -> Mapping[str, Rate]:
        gaps, sites = self.encounters.gaps, self.sites
        starts, link = np.arange(len(gaps)), SurvivalLogit(modelled_gaps(gaps))
        own = {STATE: (1, numbered_factor(np.arange(sites)))} if sites > 1 else {}
        rates = {
            self.survival: self.rate_over(link, starts, sites, own=own, flags=(TRANSIENT,)),
            "p": self.rate_over(Logit(), starts + 1, sites, own=own, flags=(BEHAVIOUR,)),
        }
        if sites > 1:
            pairs = np.full((len(gaps), sites, sites), -1)
            pairs[:, ~np.eye(sites, dtype=bool)] = np.arange(sites * (sites - 1))
            rates["psi"] = self.rate_over(MultinomialLogit(2), starts, sites, sites, parts=pairs)
        return rates

    @cached_property
    def outputs(self) -> Mapping[str, Output]:
        gaps = self.encounters.gaps
        starts, evenly = np.arange(len(gaps)), all_but_last(np.ones(len(gaps)))
        outputs = {
            "survival": Output(
                (self.survival,), starts, "survival", all_but_last(gaps), starts + 1
            ),
            "capture": Output(("p",), starts + 1, weights=evenly),
        }
        moves = Output(("psi",), starts, weights=evenly, ends=starts + 1)
        return outputs | {"leaving": moves, "move": moves} if self.sites > 1 else outputs

    @cached_property
    def sample_size(self) -> float:
        return float(self.encounters.count @ self.encounters.released[:, :-1].sum(axis=1))

    def formulas(self, model: Model) -> Mapping[str, Formula]:
        return {rate: model.formulas.get(rate, ()) for rate in self.rates}

    def records(self, traits: Sequence[str]) -> Records:
        data = self.encounters
        records = data.records(data.first, traits)
        # The capture that starts a history is given, and not a matter of chance.
        records.seen[data.first, np.arange(len(records))] = UNKNOWN
        return records

    def merged_records(self, traits: Sequence[str], flags: Sequence[str]) -> Records:
        """A capture shows the state, so a history can be cut there. The pieces are an m-array."""
        whole = super().merged_records(traits, flags)
        if any(isinstance(self.encounters.traits[name], Covariate) for name in traits):
            return whole
        if (key := (frozenset(traits), TRANSIENT in flags)) not in self._merged:
            self._merged[key] = _cut_at_captures(whole, TRANSIENT in flags)
        return self._merged[key]

    def probes(self, model: Likelihood) -> Records:
        """Every cell of the m-array whose row has releases."""
        records = _cut_at_captures(model.records, TRANSIENT in model.flags)
        starts = self.representatives(records)
        when, where = np.nonzero(self.encounters.sampled)
        row, cell = np.nonzero(starts.first[:, None] < when)
        probes = starts.take(row).blanked(when[cell])
        probes.seen[probes.first, np.arange(len(row))] = UNKNOWN
        probes.seen[when[cell], np.arange(len(row))] = where[cell] + 1
        return probes

    def flag(self, name: str, records: Records) -> Mask:
        is_first = np.arange(len(records.seen) - 1)[:, None] == records.first
        if name == TRANSIENT:
            return np.asarray(is_first & records.is_new)
        return np.asarray(is_first | (records.seen[:-1] > 0))

    def chain(self, rates: Rates, records: Records) -> Chain:
        survival, sites = rates[self.survival], self.sites
        moving = survival[:, :, None] * rates["psi"] if sites > 1 else survival[:, :, None]
        transitions, emissions = empty_chain(
            self.states, records, moving, is_steady=len(moving) == 1
        )
        transitions[:, :sites, :sites] = moving
        transitions[:, :sites, sites] = 1 - survival
        transitions[:, sites, sites] = 1
        emissions[1:, :sites] += records.signs[1:] * rates["p"]
        initial = np.arange(self.states)[:, None, None] == records.state
        return Chain(initial * 1.0, transitions, emissions)

    def gradient(self, rates: Rates, records: Records, run: Recursion) -> dict[str, Floats]:
        alive, ahead, dead = run.forward[:-1, :-1], run.ahead[1:, :-1], run.ahead[1:, -1:]
        found = {"p": run.d_emissions[1:, :-1] * records.signs[1:]}
        if self.sites > 1:
            found["psi"] = (alive * rates[self.survival])[:, :, None] * ahead[:, None]
            ahead = np.einsum("tijpr,tjpr->tipr", rates["psi"], ahead)
        return found | {self.survival: alive * (ahead - dead)}

    def report(self, rates: Rates) -> dict[str, Floats]:
        survival = over_mean_gap(rates[self.survival], self.encounters.gaps)
        if self.sites == 1:
            return {"survival": survival[:, 0], "capture": rates["p"][:, 0]}
        leaving = 1 - np.einsum("tiipr->tipr", moves := rates["psi"])
        return {"survival": survival, "capture": rates["p"], "leaving": leaving, "move": moves}

    def starts(self, model: Model) -> list[Mapping[str, Floats | float]]:
        survival, capture = self.rough_rates
        if self.sites == 1:
            return [{self.survival: survival, "p": capture}]
        # False maxima come of mistaking a site that is hard to fish for one that few go to.
        seen = np.bincount(self.encounters.seen.clip(0).ravel(), minlength=self.states)[1:]
        rank = np.linspace(-1.5, 1.5, self.sites)[seen.argsort(kind="stable").argsort()]
        moves = -np.log(self.sites - 1)
        return [
            {
                self.survival: survival,
                "p": capture + tilt,
                "psi": moves + shift - tilt + tilt[:, None] / 2,
            }
            for tilt, shift in ((0 * rank, -2), (0 * rank, 0), (rank, -1), (-rank, -1))
        ]


def _cut_at_captures(records: Records, keeps_age: bool) -> Records:
    """A row for each release, up to its next capture. Those with nothing after them are dropped."""
    is_release = records.seen > 0
    is_release[records.first, np.arange(len(records))] = True
    row, when = np.nonzero(is_release.T)
    has_next = np.append(row[1:] == row[:-1], False)
    until = np.where(has_next, np.roll(when, -1), len(records.seen))
    is_first, occasion = when == records.first[row], np.arange(len(records.seen))[:, None]
    pieces = records.take(row)
    pieces = replace(
        pieces,
        seen=np.where((occasion > when) & (occasion <= until), pieces.seen, np.int8(UNKNOWN)),
        first=when,
        state=np.where(is_first, pieces.state, records.seen[when, row] - 1),
        is_new=is_first & pieces.is_new & keeps_age,
    )
    return pieces.take((pieces.seen != UNKNOWN).any(axis=0)).merged()
