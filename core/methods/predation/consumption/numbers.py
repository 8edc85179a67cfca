"""How many prey a tonne is, and of which ages, from those that were measured."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.methods.predation import prey
from crabwise.core.methods.predation.consumption.eaten import DRAWS
from crabwise.core.methods.predation.consumption.inputs import CRABS
from crabwise.core.stats.groups import group_sums

_GRAMS_A_TONNE = 1e6
# Beyond this many distinct widths, neighbours are resampled together.
_MOST_CLASSES = 60


@dataclass(frozen=True, eq=False)
class Makeup:
    """The estimate in row 0, and a draw in each further row."""

    per_tonne: Floats
    # The share of each age; None without a key or measurements.
    ages: Floats | None = None
    measured: float = 0
    # What had to be borrowed or is lacking, if anything.
    note: str = ""


def _species(name: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that are given, and the preset that the name points to for the rest."""
    words, (snow, tanner) = prey.name_key(name), CRABS.values()
    latin = words & {"opilio", "bairdi"} or words & {"snow", "tanner"}
    known = {} if len(latin) != 1 else snow if latin & {"opilio", "snow"} else tanner
    if bool(settings["weight_a"]) != bool(settings["weight_b"]):
        raise InputError("Enter both a and b of weight = a·widthᵇ, or neither.")
    return {key: settings[key] or known.get(key) for key in snow}


def in_size_group(lengths: Floats, label: str) -> Mask:
    """30-59 runs up to 60. A label without numbers takes every length."""
    numbers = [float(n.replace(",", ".")) for n in re.findall(r"[0-9]+(?:[.,][0-9]+)?", label)]
    low, high = -np.inf, np.inf
    if len(numbers) == 2:
        low, high = numbers[0], numbers[1] + all(n.is_integer() for n in numbers)
    elif len(numbers) == 1 and re.search(r"<|≤|under|below", label):
        high = numbers[0]
    elif len(numbers) == 1 and re.search(r"[+>≥=]|over|above", label):
        low = numbers[0]
    own: Mask = ((low <= lengths) & (lengths < high)) | np.isnan(lengths)
    return own


def _names(data: SheetData, at: int, sizes: SheetData, ticked: Sequence[str]) -> list[str]:
    """What a group's prey may be called among the measured ones."""
    if not (name := data["prey"][at]):
        measured = list(set(sizes["prey"]))
        return list(ticked) or (measured if len(measured) == 1 else [])
    is_ticked = len(set(data["prey"])) == 1 or prey.named_any(np.array([name]), ticked)[0]
    return [name, *ticked] if is_ticked else [name]


def makeup(
    data: SheetData,
    at: int,
    sizes: SheetData,
    settings: Mapping[str, Any],
    random: np.random.Generator,
) -> Makeup:
    names, typed = _names(data, at, sizes, settings["prey"]), data["mean_weight_g"][at]
    species = _species(" ".join(names[:1]), settings)
    alike = prey.measured(sizes, names) & in_size_group(
        sizes["predator_length"], data["size_group"][at]
    )
    own, note = alike & prey.in_year(sizes["year"], data["year"][at]), ""
    if not own.any() and alike.any():
        own, note = alike, "borrowed"
    per_tonne = np.full(DRAWS + 1, _GRAMS_A_TONNE / typed)
    if not own.any():
        return Makeup(per_tonne, note="unmeasured" * bool(np.isnan(typed)))
    widths, counts = sizes["width"][own], prey.frequencies(sizes)[own]
    key = sorted(species["age_widths"] or ())
    age = np.searchsorted(key, widths, "right")
    distinct, place = np.unique(widths, return_inverse=True)
    cells, cell = np.unique(
        age * len(distinct) + place // (len(distinct) // _MOST_CLASSES + 1), return_inverse=True
    )
    # A Bayesian bootstrap of the measured prey.
    shares = random.gamma(group_sums(cell, counts), size=(DRAWS + 1, len(cells)))
    shares[0] = group_sums(cell, counts)
    shares /= shares.sum(axis=1, keepdims=True)
    if np.isnan(typed) and species["weight_a"]:
        grams = group_sums(
            cell, counts * species["weight_a"] * widths ** species["weight_b"]
        ) / group_sums(cell, counts)
        per_tonne = _GRAMS_A_TONNE / (shares @ grams)
    elif np.isnan(typed):
        note = "weightless"
    ages = shares @ np.eye(len(key) + 1)[cells // len(distinct)] if key else None
    return Makeup(per_tonne, ages, counts.sum(), note or "keyless" * (not key))
