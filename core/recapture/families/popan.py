"""Schwarz and Arnason's (1996) open population: N animals ever enter, b(t) of them just before t.

The hidden states are yet to come, alive and dead. For each group,
lnL = Σ lnP(history) + f₀·lnP(never seen) + lnΓ(N + 1) − lnΓ(f₀ + 1) − Σ lnΓ(u(t) + 1),
where N = n + f₀, and u(t) animals were first caught on occasion t.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.recapture.models.encounters import Encounters, Records, values_of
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
    Log,
    Logit,
    MultinomialLogit,
    SurvivalLogit,
    modelled_gaps,
)
from crabwise.core.recapture.models.recursion import Chain, Recursion
from crabwise.core.recapture.models.terms import GROUP, TIME, Formula, Model, Rate, numbered_factor
from crabwise.core.stats.newton import Evaluation

_WAITING, _ALIVE, _DEAD = range(3)


class Popan(Family):
    """The animals that were never seen have no traits but their group."""

    def __init__(
        self, encounters: Encounters, ties_ends: bool = False, scales_entries: bool = False
    ) -> None:
        """With `ties_ends`, capture by time is the same on the first two occasions, and on the
        last two. Otherwise it cannot be told from the entries, and leaves N open.

        With `scales_entries`, a steady b is per unit of time, and not per gap as in MARK.
        """
        super().__init__(encounters)
        self.ties_ends, self.scales_entries = ties_ends, scales_entries

    @property
    def states(self) -> int:
        return 3

    @cached_property
    def group(self) -> Ints:
        traits = self.encounters.traits
        return values_of(traits[GROUP]) if GROUP in traits else 0 * self.encounters.first

    def _by_group(self, occasion: Ints, animals: Floats) -> Floats:
        """Shape (occasions, groups)."""
        totals = np.zeros((self.encounters.occasions, self.group.max() + 1))
        np.add.at(totals, (occasion, self.group), animals)
        return totals

    @cached_property
    def newly_caught(self) -> Floats:
        return self._by_group(self.encounters.first, self.encounters.count)

    @cached_property
    def rates(self) -> Mapping[str, Rate]:
        gaps, groups = self.encounters.gaps, self.newly_caught.shape[1]
        occasions = np.arange(len(gaps) + 1)
        # The first occasion is the baseline of the entries, and the second that of their times.
        later = {TIME: (0, numbered_factor(np.maximum(occasions - 1, 0)))}
        parts = np.minimum(occasions - 1, 0)
        tied = {TIME: (0, numbered_factor((occasions - 1).clip(0, len(gaps) - 2)))}
        exposure = np.append(1, gaps / gaps.mean())[:, None, None] if self.scales_entries else 1.0
        return {
            "phi": self.rate_over(SurvivalLogit(modelled_gaps(gaps)), occasions[:-1]),
            "p": self.rate_over(Logit(), occasions, own=tied if self.ties_ends else {}),
            "b": self.rate_over(MultinomialLogit(0, exposure), occasions, own=later, parts=parts),
            "f0": Rate(Log(), (1, groups), occasions[:1], parts=np.arange(groups)),
        }

    @cached_property
    def outputs(self) -> Mapping[str, Output]:
        gaps, occasions = self.encounters.gaps, np.arange(self.encounters.occasions)
        inner = np.append(0, all_but_last(np.ones(len(gaps))))
        return {
            "survival": Output(
                ("phi",), occasions[:-1], "survival", all_but_last(gaps), occasions[1:]
            ),
            "capture": Output(("p",), occasions, weights=inner),
            "entry": Output(("b",), occasions, is_by_time=True),
        }

    @cached_property
    def sample_size(self) -> float:
        return float(self.encounters.count @ self.encounters.caught.sum(axis=1))

    def formulas(self, model: Model) -> Mapping[str, Formula]:
        return {rate: model.formulas.get(rate, ()) for rate in self.rates}

    def records(self, traits: Sequence[str]) -> Records:
        return self.encounters.records(0 * self.encounters.first, traits)

    def unseen(self, records: Records) -> Records:
        return records.blanked(len(records.seen))

    @cached_property
    def never_seen(self) -> Records:
        """A row for each group."""
        rows = np.unique(self.group, return_index=True)[1]
        traits = [name for name in self.encounters.traits if name == GROUP]
        unseen = self.unseen(self.records(traits).take(rows))
        return replace(unseen, count=self.newly_caught.sum(axis=0))

    def chain(self, rates: Rates, records: Records) -> Chain:
        survival, entry = rates["phi"], rates["b"]
        transitions, emissions = empty_chain(3, records, survival, entry)
        # The entries are shares of all who come, so waiting costs nothing, but must have ended.
        transitions[:-1, _WAITING, _WAITING] = transitions[:, _DEAD, _DEAD] = 1
        transitions[:, _WAITING, _ALIVE] = entry[1:]
        transitions[:, _ALIVE, _ALIVE], transitions[:, _ALIVE, _DEAD] = survival, 1 - survival
        emissions[:, _ALIVE] += records.signs[:, 0] * rates["p"]
        initial = np.stack([np.ones(entry.shape[1:]), entry[0], np.zeros(entry.shape[1:])])
        return Chain(initial, transitions, emissions)

    def gradient(self, rates: Rates, records: Records, run: Recursion) -> dict[str, Floats]:
        entry = run.ahead[:, _ALIVE].copy()
        entry[1:] *= run.forward[:-1, _WAITING]
        return {
            "phi": run.forward[:-1, _ALIVE] * (run.ahead[1:, _ALIVE] - run.ahead[1:, _DEAD]),
            "p": run.d_emissions[:, _ALIVE] * records.signs[:, 0],
            "b": entry,
        }

    def add_closing_term(self, model: Likelihood, points: Floats, total: Evaluation) -> Evaluation:
        """The binomial chance of seeing n of N, which undoes the conditioning on being seen."""
        gammaln, own, seen = scipy.special.gammaln, model.slices["f0"], self.never_seen.count
        log_missed, d_missed = model.run(points, model.bind(self.never_seen))
        log_missed = np.minimum(log_missed, -1e-14)
        log_f0, slope = Log().from_angle(points[:, own])
        detected, missed = -np.expm1(log_missed), np.exp(log_f0)
        d_detected = d_missed * (detected - 1) / detected
        # lnΓ(N + 1) − lnΓ(f₀ + 1) by the beta function, which keeps its digits for a vast f₀.
        ways = gammaln(seen) - scipy.special.betaln(seen, missed + 1)
        value = seen * np.log(detected) + missed * log_missed + ways
        gradient = (seen * d_detected + missed * d_missed).sum(axis=2).T
        d_ways = scipy.special.digamma(seen + missed + 1) - scipy.special.digamma(missed + 1)
        gradient[:, own] = slope * missed * (log_missed + d_ways)
        outer = total.outer
        if len(outer):
            # The binomial's own information, through ln(N·p*).
            d_detected[own] = np.eye(len(seen))[:, None] * slope * missed / (seen + missed)
            weights = seen / np.maximum(1 - detected, 1e-3)
            outer = outer + np.einsum("jpg,pg,kpg->pjk", d_detected, weights, d_detected)
        constant = gammaln(self.newly_caught + 1).sum()
        return Evaluation(
            total.value + value.sum(axis=1) - constant, total.gradient + gradient, outer
        )

    def report(self, rates: Rates) -> dict[str, Floats]:
        survival = over_mean_gap(rates["phi"], self.encounters.gaps)
        return {"survival": survival, "capture": rates["p"], "entry": rates["b"]}

    def numbers(self, model: Likelihood, points: Floats) -> Floats:
        """The entrants B(t) and the population N(t), of shape (2, occasions, groups, points).

        N(t + 1) = φ(N(t) − removed) + B(t + 1).
        """
        rates, data = model.rates(points, model.bind(self.never_seen).designs), self.encounters
        entrants = rates["b"] * (self.never_seen.count + rates["f0"][0, :, :, 0].T)
        removed, present = (
            self._by_group(data.last, np.maximum(-data.frequency, 0)),
            entrants.copy(),
        )
        for at, survival in enumerate(rates["phi"]):
            present[at + 1] += survival * (present[at] - removed[at])
        return np.stack([entrants, present]).swapaxes(2, 3)

    def starts(self, model: Model) -> list[Mapping[str, Floats | float]]:
        survival, capture = self.rough_rates
        missed = np.log(self.never_seen.count / 2) - capture
        return [{"phi": survival, "p": capture, "b": -1.0, "f0": missed}]
