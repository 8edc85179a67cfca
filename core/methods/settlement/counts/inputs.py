"""From the sheet and the settings of `settlement-counts` to its regressions."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, map_steps
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.methods.settlement.inputs import is_control
from crabwise.core.settlement.curve_shape import (
    ALPHA,
    CurveShape,
    classify_curve,
    compare_slopes,
    spans,
)
from crabwise.core.settlement.density_regression import (
    DensityModel,
    DensityRegression,
    PulseFault,
    SettlerCounts,
    find_pulse_faults,
    fit_density_regression,
    has_infinite_coefficients,
)
from crabwise.core.sheets.header_words import is_identifier_header, is_species_header, split_header
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import factorize_columns
from crabwise.core.stats.significance import ChiSquareTest

DENSITY_LABELS = {"adults": "Adults", "colonisers": "Colonisers"}
_MOST_PULSES = 30
# A few rows that repeat a plot within a pulse are slips.
_LEAST_DISTINCT = 0.9


@dataclass(frozen=True)
class CountSelection:
    """The rows to fit, and what was left out."""

    counts: SettlerCounts
    # With the pulses that were left out.
    every_pulse: SettlerCounts
    # Their ids.
    rows_without_colonisers: list[int]
    faults: Mapping[str, PulseFault]
    # Their infinite coefficients would make every mean over pulses infinite.
    infinite_pulses: list[str]
    has_controls: bool
    # Which of the sheet's rows are in `counts`.
    rows: Mask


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
    fitted = [name for name in counts.pulses if name not in faults]
    infinite = [
        name
        for name in fitted
        if settings.link == "log"
        and has_infinite_coefficients(counts.by_pulse[name], settings.degree)
    ]
    infinite = [] if infinite == fitted else infinite
    is_kept = ~np.isin(data["pulse"], np.array([*faults, *infinite], object))
    usable, rows = counts.subset(is_kept[is_caged & known]), is_kept & is_caged & known
    uncounted = data.row_ids[is_caged & ~known].tolist()
    return CountSelection(usable, counts, uncounted, faults, infinite, not is_caged.all(), rows)


def find_plots(data: SheetData, rows: Mask) -> tuple[list[str], Ints] | None:
    """The user's columns that tell a pulse's plots apart, if any do, and each row's plot."""
    columns = {
        header: values[rows]
        for header, values in data.extras.items()
        if is_identifier_header(header) or is_species_header(header) or _names_plots(header)
    }
    columns = {header: values for header, values in columns.items() if len(set(values)) > 1}
    count = int(rows.sum())
    plot = factorize_columns(list(columns.values()), count)
    distinct = factorize_columns([plot, data["pulse"][rows]], count).max(initial=-1) + 1
    return (list(columns), plot) if columns and distinct >= _LEAST_DISTINCT * count else None


def _names_plots(header: str) -> bool:
    return set(split_header(header)) <= {"number", "rock", "plate", "panel", "enclosure"}


@dataclass(frozen=True)
class PulseRegressions:
    """Of all pulses together and, if there are several, of each about the same centres."""

    together: DensityRegression
    by_pulse: Mapping[str, DensityRegression]
    shape: CurveShape
    pulse_shapes: Mapping[str, CurveShape]

    @property
    def tested_pulses(self) -> dict[str, CurveShape]:
        return {name: shape for name, shape in self.pulse_shapes.items() if not shape.obstacle}

    @property
    def comparable_slopes(self) -> dict[str, Estimate[float]]:
        """The pulses' slopes that have limits, and are taken at the mean density of all pulses."""
        mean = self.together.counts.mean_densities["adults"]
        return {
            name: shape.slope
            for name, shape in self.tested_pulses.items()
            if shape.adults == mean and shape.slope.high > shape.slope.low
        }

    @property
    def pulse_difference(self) -> ChiSquareTest | None:
        slopes = self.comparable_slopes
        return compare_slopes(slopes.values()) if len(slopes) > 1 else None

    @property
    def pulses_differ(self) -> bool:
        return bool((test := self.pulse_difference) and test.p <= ALPHA)


def fit_pulses(
    counts: SettlerCounts, settings: SettlementCountsSettings
) -> Steps[PulseRegressions]:
    centres = counts.mean_densities if settings.centre else dict.fromkeys(counts.densities, 0.0)
    model = DensityModel(settings.link, settings.degree, settings.dispersion, centres)
    together = fit_density_regression(counts, model)
    yield Progress()
    # The tables would otherwise wait for all of these fits at once.
    yield from map_steps(together.test_deviance, range(together.fit.parameters))
    mean, by_pulse, shapes = counts.mean_densities["adults"], {}, {}
    for name, own in counts.by_pulse.items() if len(counts.pulses) > 1 else ():
        by_pulse[name] = fit = fit_density_regression(own, model)
        yield Progress(1)
        shapes[name] = classify_curve(
            fit, mean if spans(own, mean) else own.mean_densities["adults"]
        )
    yield Progress(1)
    return PulseRegressions(together, by_pulse, classify_curve(together, mean), shapes)
