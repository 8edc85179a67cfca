"""From the sheet and the settings of `settlement-counts` to its regressions."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.errors import InputError
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.methods.settlement.inputs import is_control
from crabwise.core.settlement.curve_shape import CurveShape, classify_curve
from crabwise.core.settlement.density_regression import (
    DensityModel,
    DensityRegression,
    PulseFault,
    SettlerCounts,
    find_pulse_faults,
    fit_density_regression,
)

DENSITY_LABELS = {"adults": "Adults", "colonisers": "Colonisers"}
_MOST_PULSES = 30


@dataclass(frozen=True)
class CountSelection:
    """The rows to fit, and what was left out."""

    counts: SettlerCounts
    rows_without_colonisers: int
    faults: Mapping[str, PulseFault]
    has_controls: bool


def select_counts(data: SheetData, settings: SettlementCountsSettings) -> CountSelection:
    adults, colonisers = data["adults"], data["colonisers"]
    if np.isnan(colonisers).all():
        densities = {"adults": adults}
    elif settings.colonisers == "added":
        densities = {"adults": adults + colonisers}
    else:
        densities = {"adults": adults, "colonisers": colonisers}
    is_caged, known = ~is_control(data), ~np.isnan(sum(densities.values()))
    counts = SettlerCounts(data["settlers"], densities, data["pulse"]).subset(is_caged & known)
    if (pulses := len(counts.pulses)) > _MOST_PULSES:
        raise InputError(
            f"There are {pulses} pulses, and {_MOST_PULSES} is the most that can be fitted."
        )
    faults = find_pulse_faults(counts, settings.degree)
    usable = counts.subset(~np.isin(counts.pulse, np.array(list(faults), object)))
    return CountSelection(usable, int((is_caged & ~known).sum()), faults, not is_caged.all())


@dataclass(frozen=True)
class PulseRegressions:
    """Of all pulses together and, if there are several, of each about the same centres."""

    together: DensityRegression
    by_pulse: Mapping[str, DensityRegression]
    shape: CurveShape
    pulse_shapes: Mapping[str, CurveShape]


def fit_pulses(counts: SettlerCounts, settings: SettlementCountsSettings) -> PulseRegressions:
    centres = counts.mean_densities if settings.centre else dict.fromkeys(counts.densities, 0.0)
    model = DensityModel(settings.link, settings.degree, settings.dispersion, centres)
    together = fit_density_regression(counts, model)
    by_pulse = {
        name: fit_density_regression(counts.subset(counts.pulse == name), model)
        for name in counts.pulses
        if len(counts.pulses) > 1
    }
    shapes = {name: classify_curve(each) for name, each in by_pulse.items()}
    return PulseRegressions(together, by_pulse, classify_curve(together), shapes)
