"""Today's fishery, and the rules that are set beside it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.common.errors import InputError
from crabwise.core.life_history import per_recruit
from crabwise.core.life_history.per_recruit import ByMoults, Errors, Outcome, ReferencePoints, Stock
from crabwise.core.methods.life_history.per_recruit.settings import PerRecruitSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import percentile_interval

_DRAWS, _MOST_SIZES, _USUAL_SIZES = 200, 12, 5


class Rule(NamedTuple):
    kind: Literal["today", "size", "f01", "f_eggs"]
    fishing: float
    legal_size: float


@dataclass(frozen=True, eq=False)
class Fishery:
    stock: Stock
    errors: Errors
    settings: PerRecruitSettings

    @property
    def today(self) -> Rule:
        return Rule("today", self.settings.fishing_mortality or 0, self.settings.legal_size or 0)

    @property
    def has_eggs(self) -> bool:
        return bool(self.stock.maturity) and bool(np.isfinite(self.outcome.egg_share[0]))

    @property
    def final_size(self) -> float:
        growth = self.stock.growth
        return float(growth.sizes[-1] if isinstance(growth, ByMoults) else growth.l_infinity)

    @property
    def size_range(self) -> tuple[float, float]:
        """Over which a legal size makes any difference. It stays put while today's is dragged."""
        growth, caught = self.stock.growth, self.stock.selection
        least = (
            growth.sizes[0]
            if isinstance(growth, ByMoults)
            else max(growth.start, 0.1 * self.final_size)
        )
        least = max(least, 2 * caught[0] - caught[-1]) if len(caught) else least
        return float(min(least, 0.6 * self.final_size)), 0.95 * self.final_size

    @cached_property
    def points(self) -> ReferencePoints:
        found = per_recruit.reference_points(
            self.stock, self.today.legal_size, self.settings.target
        )
        return found if self.stock.maturity else found._replace(f_eggs=np.nan)

    @cached_property
    def size_for_target(self) -> float:
        """The least legal size that leaves the target share of the eggs at today's F."""
        low, high = self.size_range
        step = 10.0 ** np.floor(np.log10(high / 40))
        sizes = step * np.arange(np.floor(low / step), high / step)
        return per_recruit.smallest_legal_size(
            self.stock, self.today.fishing, sizes, self.settings.target
        )

    def _compared_sizes(self) -> list[float]:
        if len(given := self.settings.legal_sizes) > _MOST_SIZES:
            raise InputError(f"At most {_MOST_SIZES} legal sizes can be compared.")
        steps = np.outer(10.0 ** np.arange(-3, 5), [1, 2, 5]).ravel()
        step = steps[abs(np.log(steps / (0.07 * self.final_size))).argmin()]
        middle = float(self.stock.maturity[0]) if self.stock.maturity else 0.6 * self.final_size
        sizes = step * (round(middle / step) + np.arange(_USUAL_SIZES) - _USUAL_SIZES // 2)
        usual = sizes[(sizes > 0) & (sizes < self.size_range[1])].round(6).tolist()
        return sorted({*(given or usual)} - {self.today.legal_size})

    @cached_property
    def rules(self) -> list[Rule]:
        """Today's first."""
        _, fishing, legal = today = self.today
        others = Rule("f01", self.points.f01, legal), Rule("f_eggs", self.points.f_eggs, legal)
        sizes = (Rule("size", fishing, own) for own in self._compared_sizes())
        return [today, *sizes, *(rule for rule in others if np.isfinite(rule.fishing))]

    @cached_property
    def _columns(self) -> tuple[Floats, Floats]:
        fishing, legal = np.array([rule[1:] for rule in self.rules]).T
        return fishing, legal

    @cached_property
    def outcome(self) -> Outcome:
        return per_recruit.follow_recruit(self.stock, *self._columns)

    @property
    def has_errors(self) -> bool:
        return any(np.any(own) for own in self.errors)

    @cached_property
    def _drawn(self) -> Outcome:
        """Shape (draws, rules). Another F is a share of today's, whatever that truly is."""
        random, (fishing, legal) = np.random.default_rng(self.settings.seed), self._columns
        stock, drawn = per_recruit.draw_stocks(self.stock, fishing[0], self.errors, _DRAWS, random)
        scaled = drawn * fishing / fishing[0] if fishing[0] else np.where(fishing, fishing, drawn)
        return per_recruit.follow_recruit(stock, np.maximum(scaled, 1e-6), legal, per_recruit.ROUGH)

    def _with_limits(self, values: Floats, name: str, of_today: bool = False) -> Estimate[Floats]:
        if not (self.has_errors and np.isfinite(values).all()):
            return Estimate(values)
        drawn = getattr(self._drawn, name)
        drawn = safe_divide(drawn, drawn[:, :1]) if of_today else drawn
        # A draw with no fishing has a trace of it, so that yields can be compared.
        drawn = drawn.round(4) if name == "egg_share" else drawn
        drawn = drawn[np.isfinite(drawn).all(axis=1)]
        return percentile_interval(values, drawn) if len(drawn) > _DRAWS / 2 else Estimate(values)

    @cached_property
    def relative_yield(self) -> Estimate[Floats]:
        return self._with_limits(self.outcome.relative_yield, "relative_yield")

    @cached_property
    def of_todays_yield(self) -> Estimate[Floats]:
        harvest = self.outcome.harvest
        return self._with_limits(safe_divide(harvest, harvest[:1]), "harvest", of_today=True)

    @cached_property
    def egg_share(self) -> Estimate[Floats]:
        return self._with_limits(
            self.outcome.egg_share * (1 if self.has_eggs else np.nan), "egg_share"
        )
