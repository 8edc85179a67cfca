"""From the settings of `square-plan` to what is simulated."""

import math
from collections.abc import Mapping
from itertools import product

from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.square_plan.settings import SquarePlanSettings
from crabwise.core.recapture.square.simulation import DesignPerformance, ExpectedRates, SquareDesign

# The designs that have been simulated so far, the smallest first.
Performances = Mapping[SquareDesign, DesignPerformance]
_MOST_DESIGNS = 2000


def expected_rates(settings: SquarePlanSettings) -> ExpectedRates:
    return ExpectedRates(
        settings.mortality,
        settings.emigration,
        settings.hours,
        settings.side_m,
        settings.efficiency,
    )


def list_designs(settings: SquarePlanSettings) -> list[SquareDesign]:
    """Every combination of the values to try, the smallest first."""
    lists = (settings.sides, settings.durations, settings.released, settings.plots)
    choices = [set(values) for values in lists]
    if math.prod(map(len, choices)) > _MOST_DESIGNS:
        raise InputError(f"That is more than {_MOST_DESIGNS} designs. Try fewer values.")
    designs = (
        SquareDesign(side, hours, int(released), int(plots))
        for side, hours, released, plots in product(*choices)
    )
    return sorted(designs, key=lambda each: (each.animals, each.plots, each.side_m, each.hours))
