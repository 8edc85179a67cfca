"""A model's log-likelihood and its exact gradient, for many sets of coefficients at once."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.recapture.models.encounters import Records
from crabwise.core.recapture.models.recursion import Chain, run_chain
from crabwise.core.recapture.models.terms import FLAGS, BoundDesign, Model, RateDesign
from crabwise.core.stats.newton import Evaluation

if TYPE_CHECKING:
    from crabwise.core.recapture.models.family import Family

# Occasions × states² × points × rows in one pass: more would leave the processor's cache.
_CELLS_AT_ONCE = 400_000
# What a pass costs before it has any rows, in those cells, for each occasion.
_OVERHEAD = 4000
_STEEPEST = 1e50
_PAUSE = Progress()

# Once glibc has freed a block this large, it keeps a pass's memory for the next pass. Otherwise it
# hands it back to the system every time, which doubles the time of a large fit.
np.empty(16 * 2**20, np.uint8)


class Batch(NamedTuple):
    """Rows that are run together, with the design of each rate that the chain needs."""

    records: Records
    designs: dict[str, BoundDesign]


class Likelihood:
    """Points have shape (points, size), and scores (size, points, rows).

    A point holds the coefficients, but angles for those of a saturated rate.
    """

    def __init__(self, family: "Family", model: Model) -> None:
        self.family, self.model = family, model
        traits = family.encounters.traits
        self.designs = {
            name: RateDesign(family.rates[name], formula, traits)
            for name, formula in family.formulas(model).items()
        }
        ends = list(accumulate((design.size for design in self.designs.values()), initial=0))
        self.size = ends[-1]
        self.slices = dict(zip(self.designs, (slice(*own) for own in pairwise(ends)), strict=True))
        self.is_angle = np.array(
            [own.is_saturated for own in self.designs.values() for _ in range(own.size)]
        )
        self.traits = tuple(name for name in model.variables() if name in traits)
        self.flags = tuple(name for name in model.variables() if name in FLAGS)
        self._cells = family.encounters.occasions * family.states**2

    @cached_property
    def records(self) -> Records:
        return self.family.merged_records(self.traits, self.flags)

    def patience(self, starts: int) -> int:
        """How many gradients cost as much as one Hessian."""
        cells, overhead = (
            self._cells * len(self.records),
            _OVERHEAD * self.family.encounters.occasions,
        )
        return round((overhead + starts * self.size * cells) / (overhead + starts * cells)) - 1

    def bind(self, records: Records) -> Batch:
        flags = {name: self.family.flag(name, records) for name in self.flags}
        designs = {name: own.bind(records.traits, flags) for name, own in self.designs.items()}
        return Batch(records, designs)

    def _split(self, records: Records) -> Iterator[tuple[Batch, Batch | None]]:
        """Each batch, and with it the histories that would have gone unnoticed."""
        pieces = -(-len(records) // max(_CELLS_AT_ONCE // self._cells, 100))
        for start, end in pairwise(np.linspace(0, len(records), pieces + 1).astype(int)):
            own = records.take(slice(start, end)) if pieces > 1 else records
            unseen = self.family.unseen(own)
            yield self.bind(own), None if unseen is None else self.bind(unseen)

    @cached_property
    def _batches(self) -> list[tuple[Batch, Batch | None]]:
        return list(self._split(self.records))

    def coefficients(self, points: Floats) -> tuple[Floats, Floats]:
        """β, of shape (size, points), and its derivative by the point."""
        values, slopes = points.T.copy(), np.ones(points.T.shape)
        for name, design in self.designs.items():
            if design.is_saturated:
                own = self.slices[name]
                values[own], slopes[own] = design.rate.link.from_angle(values[own])
        return values, slopes

    def to_points(self, coefficients: Floats) -> Floats:
        points = coefficients.copy()
        for name, design in self.designs.items():
            if design.is_saturated:
                points[self.slices[name]] = design.rate.link.to_angle(points[self.slices[name]])
        return points.T

    def rates(self, points: Floats, designs: Mapping[str, BoundDesign]) -> dict[str, Floats]:
        """Each of shape (*cells, points, rows)."""
        coefficients, found = self.coefficients(points)[0], {}
        for name, design in designs.items():
            rate, eta = self.family.rates[name], design.predict(coefficients[self.slices[name]])
            found[name] = rate.over_time(rate.link.apply(eta)[0])
        return found

    def chain(self, point: Floats, records: Records) -> Chain:
        return self.family.chain(self.rates(point[None], self.bind(records).designs), records)

    def run(
        self, points: Floats, batch: Batch, weights: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """lnP of each row, shape (points, rows), and its scores, or else their weighted sum."""
        records, rates, pullbacks = batch.records, {}, {}
        coefficients, slopes = self.coefficients(points)
        for name, design in batch.designs.items():
            eta = design.predict(coefficients[self.slices[name]])
            rates[name], pullbacks[name] = self.family.rates[name].link.apply(eta)
        recursion = run_chain(self.family.chain(rates, records), records.first)
        scores = np.zeros((self.size, len(points), len(records) if weights is None else 1))
        for name, d_rate in self.family.gradient(rates, records, recursion).items():
            design = batch.designs[name]
            d_eta = _sum_to(pullbacks[name](_sum_to(d_rate, len(rates[name]))), design.shape[0])
            design.add_scores(d_eta, scores[self.slices[name]], weights)
        scores *= slopes[:, :, None]
        return recursion.log_chance, scores

    def detection(self, points: Floats, unseen: Batch) -> tuple[Floats, Floats]:
        """ln p*, where p* = 1 − P(`unseen`), and its scores."""
        log_missed, scores = self.run(points, unseen)
        log_missed = np.minimum(log_missed, -1e-14)
        detected = -np.expm1(log_missed)
        return np.log(detected), scores * (-np.exp(log_missed) / detected)

    def evaluate(self, points: Floats, with_outer: bool = False) -> Steps[Evaluation]:
        total = yield from self._sum(points, self._batches, with_outer)
        return self.family.add_closing_term(self, points, total)

    def information_of_design(self, point: Floats, probes: Records | None) -> Steps[Floats]:
        """Σ ssᵀ over the distinct histories, or over these. It is flat where the design is."""
        records = self.records if probes is None else probes
        batches = list(self._split(replace(records, count=np.ones(len(records)))))
        total = yield from self._sum(point[None], batches, True)
        return np.asarray(self.family.add_closing_term(self, point[None], total).outer[0])

    def _sum(
        self, points: Floats, batches: list[tuple[Batch, Batch | None]], with_outer: bool
    ) -> Steps[Evaluation]:
        value, gradient = np.zeros(len(points)), np.zeros(points.shape)
        outer = np.zeros((len(points) * with_outer, self.size, self.size))
        for batch, unseen in batches:
            together = max(_CELLS_AT_ONCE // (self._cells * len(batch.records)), 1)
            for start in range(0, len(points), together):
                own = slice(start, start + together)
                with np.errstate(over="ignore", invalid="ignore"):
                    part = self._sum_batch(points[own], batch, unseen, with_outer)
                    value[own] += part.value
                    gradient[own] += part.gradient
                    outer[own] += part.outer
                yield _PAUSE
        # Brownie's rates can leave a history less than no chance. Such a point has no likelihood.
        if (is_void := ~(abs(gradient).max(axis=1) < _STEEPEST)).any():
            value[is_void], gradient[is_void], outer[is_void[: len(outer)]] = np.nan, 0, 0
        return Evaluation(value, gradient, outer)

    def _sum_batch(
        self, points: Floats, batch: Batch, unseen: Batch | None, with_outer: bool
    ) -> Evaluation:
        count, outer = batch.records.count, np.zeros((0, self.size, self.size))
        if not (unseen or with_outer):
            log_chance, scores = self.run(points, batch, count)
            return Evaluation(log_chance @ count, scores[..., 0].T, outer)
        log_chance, scores = self.run(points, batch)
        if unseen:
            log_detected, d_detected = self.detection(points, unseen)
            log_chance, scores = log_chance - log_detected, scores - d_detected
        if with_outer:
            by_point = scores.transpose(1, 0, 2)
            outer = (by_point * count) @ by_point.transpose(0, 2, 1)
        return Evaluation(log_chance @ count, (scores @ count).T, outer)


def _sum_to(derivative: Floats, steps: int) -> Floats:
    """By a value that may stand for every step of time."""
    return derivative if len(derivative) == steps else derivative.sum(axis=0, keepdims=True)
