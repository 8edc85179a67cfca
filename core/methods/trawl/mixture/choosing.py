"""From the settings to a sample's fit: the number of components, the guides and what is fixed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import count_of, format_significant, join_words
from crabwise.core.methods.trawl.mixture.classes import Classes
from crabwise.core.methods.trawl.mixture.fitting import Fit, fit_mixture, least_sd
from crabwise.core.methods.trawl.mixture.model import Model
from crabwise.core.methods.trawl.mixture.settings import MOST_COMPONENTS

_FEWEST_ANIMALS = 5
# Means closer than this many SDs cannot be told apart with any confidence.
_SEPARATION = 2


@dataclass(frozen=True, eq=False)
class Chosen:
    # None if the sample cannot bear one.
    fit: Fit | None
    tried: list[Fit]
    warnings: list[str]


def _fixed(rows: Any, components: int) -> np.ndarray:
    fixed = np.full((3, components), np.nan)
    for number, *values in rows:
        if number not in range(1, components + 1):
            raise InputError(f"Year-class {number:g} is held fixed, but there are {components}.")
        fixed[:, int(number) - 1] = [np.nan if value is None else value for value in values]
    total, all_given = np.nansum(fixed[0]), not np.isnan(fixed[0]).any()
    if (fixed <= 0).any() or (abs(total - 1) > 1e-6 if all_given else total >= 1):
        raise InputError("Fixed values must be more than 0, and shares must add up to 1.")
    return fixed


@lru_cache(maxsize=512)
def _fit(
    data: tuple[bytes, bytes, float], count: int, shape: tuple[Any, ...], guide: tuple[float, ...]
) -> Fit:
    """Remembered, since most edits leave most groups as they were."""
    classes, (family, spread, means, fixed) = (
        Classes(np.frombuffer(data[0]), np.frombuffer(data[1]), data[2]),
        shape,
    )
    model = Model(count, family, spread, means == "growth", _fixed(fixed, count), least_sd(classes))
    if model.on_curve and count > 3 and not np.isnan(model.fixed[1]).all():
        raise InputError("Means cannot be both fixed and on a growth curve.")
    return fit_mixture(model, classes, guide)


def choose(classes: Classes, settings: Mapping[str, Any], done: float) -> Steps[Chosen]:
    animals, sizes = classes.counts.sum(), np.count_nonzero(classes.counts)
    if animals < _FEWEST_ANIMALS or sizes < 3:
        why = f"{count_of(round(animals), 'animal')} of {count_of(int(sizes), 'size')}"
        return Chosen(None, [], [f"too few to fit ({why})."])
    data = (classes.edges.tobytes(), classes.counts.tobytes(), classes.width)
    shape = tuple(settings[name] for name in ("family", "spread", "means", "fixed"))
    guide, wanted, warnings = settings["modes"][:MOST_COMPONENTS], settings["components"], []
    if guide and wanted and len(guide) != wanted:
        warnings.append(f"the {len(guide)} modes were not used, since you asked for {wanted}.")
        guide = ()
    wanted = wanted or len(guide)
    fewest = int(min(max((row[0] for row in settings["fixed"]), default=1), MOST_COMPONENTS))
    tried: list[Fit] = []
    for count in [wanted] if wanted else range(max(fewest, 1), MOST_COMPONENTS + 1):
        fit = _fit(data, count, shape, ())
        yield Progress(done)
        if fit.df < 0 or fit.parameters >= animals:
            break
        tried.append(fit)
        if count - _best(tried).model.components >= 2:
            break
    if not tried:
        return Chosen(
            None,
            [],
            [f"too few animals or classes for {count_of(wanted or fewest, 'year-class')}."],
        )
    fit = _best(tried)
    if guide:
        unguided, fit = fit, _fit(data, wanted, shape, guide)
        tried = [fit]
        if unguided.deviance < fit.deviance - 0.01 and not unguided.is_degenerate:
            warnings.append(
                f"without your modes the fit is better (deviance {unguided.deviance:.2f}, against "
                f"{fit.deviance:.2f})."
            )
    return Chosen(fit, tried, [*warnings, *_doubts(fit)])


def _best(fits: list[Fit]) -> Fit:
    return min(fits, key=lambda fit: (fit.is_degenerate, fit.bic))


def _doubts(fit: Fit) -> Iterator[str]:
    _, means, sds = fit.estimates
    close = np.flatnonzero(np.diff(means) < _SEPARATION * (sds[1:] + sds[:-1]) / 2) + 1
    if len(close):
        yield (
            f"year-classes {join_words(f'{n} and {n + 1}' for n in close)} overlap too much to trust: "
            f"their means are less than {_SEPARATION} SD apart."
        )
    if fit.is_degenerate:
        yield (
            "a year-class has shrunk to almost nothing, or onto tied values, where its SD is held "
            f"at {format_significant(fit.model.least_sd, 2)}. Try fewer, or one SD for all."
        )
    if len(spikes := fit.spikes):
        yield (
            f"there is a spike of tied values near {join_words(map(format_significant, spikes))}, which no "
            "year-class explains."
        )
    if fit.p < 0.001:
        yield "the curves fit poorly (p < 0.001), so the errors are too small."
