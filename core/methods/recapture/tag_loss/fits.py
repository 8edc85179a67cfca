"""The models that `tag-loss` fits to a study, and the one that it answers with."""

from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np

from crabwise.core.methods.recapture.tag_loss.inputs import Recaptures
from crabwise.core.methods.recapture.tag_loss.settings import Model, TagLossSettings
from crabwise.core.recapture import tag_loss
from crabwise.core.recapture.tag_loss import DoubleTags, SheddingFit
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR

# The days after tagging at which retention is tabled.
_ROUND_DAYS = (1, 7, 30, 90, 180, *(DAYS_IN_YEAR * years for years in (1, 2, 3, 5, 10, 20)))
_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class LossStudy:
    found: Recaptures
    settings: TagLossSettings

    @property
    def tags(self) -> DoubleTags:
        return self.found.tags

    @cached_property
    def fits(self) -> dict[Model, SheddingFit]:
        """Those that the data can identify."""
        fits = {name: tag_loss.fit_shedding(self.tags, name == "both") for name in get_args(Model)}
        return {name: fit for name, fit in fits.items() if fit}

    @property
    def fit(self) -> SheddingFit | None:
        """With one time at liberty, all the loss has to be taken as steady."""
        return self.fits.get(self.settings.model) or self.fits.get("steady")

    @cached_property
    def classes(self) -> list[DoubleTags]:
        return tag_loss.classes_of_time(self.tags) if self.tags.is_timed else [self.tags]

    @cached_property
    def fit_p(self) -> float:
        return tag_loss.lack_of_fit(self.classes, self.fit).p if self.fit else np.nan

    @cached_property
    def by_moult(self) -> dict[str, DoubleTags]:
        """Empty unless there are both kinds to compare."""
        kinds = {"Not moulted": 0, "Moulted": 1}
        parts = {name: self.tags.select(self.tags.moulted == kind) for name, kind in kinds.items()}
        return parts if all(part.n for part in parts.values()) else {}

    @cached_property
    def moult_p(self) -> float:
        return tag_loss.moult_p(self.tags)

    @property
    def moults_cost_tags(self) -> bool:
        return self.moult_p < _LEVEL

    @cached_property
    def round_days(self) -> list[float]:
        """Those that the recaptures reach, or nearly."""
        longest = 1.05 * self.tags.years.max() * DAYS_IN_YEAR
        return [days for days in _ROUND_DAYS if days <= longest] or [1]

    @property
    def quoted_days(self) -> float:
        """A year, unless few animals were at liberty for so long."""
        reach = min(1.05 * self.tags.years_quantile(0.9), 1) * DAYS_IN_YEAR
        return max((days for days in self.round_days if days <= reach), default=1)
