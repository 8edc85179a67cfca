"""Checks of a robust design: between its sessions as an open study, and within them as closed."""

import numpy as np

from crabwise.core.common.arrays import Ints
from crabwise.core.recapture.closure import releases_in_histories
from crabwise.core.recapture.families.robust import Robust
from crabwise.core.recapture.histories import Captures, Histories, tally_histories


def pool_sessions(family: Robust, group: Ints) -> Captures:
    """With each session as one occasion. `group` is each history's."""
    data = family.encounters
    caught = np.logical_or.reduceat(data.caught, family.first_of_session, axis=1)
    return tally_histories(Histories(caught, data.frequency, group), [""] * (group.max() + 1))


def heterogeneity_z(family: Robust, group: Ints) -> float:
    """Whether, within sessions, animals caught before are caught more: Σz/√n over the sessions."""
    data, scores = family.encounters, []
    for first, last in zip(family.first_of_session, family.last_of_session, strict=True):
        caught, frequency = (
            data.caught[:, first : last + 1],
            np.where(data.last > last, data.count, data.frequency),
        )
        if last - first >= 2 and caught.any():
            scores.append(
                releases_in_histories(Histories(caught, frequency, group)).heterogeneity_z
            )
    known = [score for score in scores if np.isfinite(score)]
    return float(sum(known) / np.sqrt(len(known))) if known else np.nan
