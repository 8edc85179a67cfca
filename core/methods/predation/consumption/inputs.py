"""From the sheets and the settings of `consumption` to what was eaten."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.species import Species
from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps, rescale_progress
from crabwise.core.methods.predation.consumption.settings import PREY_CONSTANTS, ConsumptionSettings
from crabwise.core.methods.predation.inputs import (
    KINDS_JOINT,
    frequencies,
    match_measured_prey,
    match_names,
    match_year,
    name_key,
)
from crabwise.core.methods.predation.prey_groups import PreyGroups
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.methods.shared.species_presets import SNOW_CRAB, TANNER_CRAB
from crabwise.core.predation.composition import MeasuredPrey, PreySpecies
from crabwise.core.predation.consumption import (
    AssumedCvs,
    Consumption,
    PredatorGroups,
    estimate_consumption,
)
from crabwise.core.predation.ration import DigestionModel
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_rows

_MOST_ROWS = 2000
_SEASON_DAYS, _MOULT_DAYS = 153, 30


def simulate_consumption(
    data: SheetData,
    sizes: SheetData,
    names: Mapping[str, Sequence[str]],
    settings: ConsumptionSettings,
) -> Steps[tuple[PredatorGroups, list[Ints], Consumption]]:
    """The groups, the rows of each year's total of each prey, and what they ate."""
    if len(data) > _MOST_ROWS:
        raise InputError(
            f"This takes a row for each year and size group, and at most {_MOST_ROWS}."
        )
    if bool(settings.weight_a) != bool(settings.weight_b):
        raise InputError("Enter both a and b of weight = a·widthᵇ, or neither.")
    matching = map_steps(
        lambda row: _find_prey(data, row, sizes, names[data["prey"][row]]), range(len(data))
    )
    prey = yield from rescale_progress(matching, 0, 0.2)
    # One prey's weights and ages are no guide to another's.
    own = settings if len(list_measured(data, prey)) < 2 else None
    groups = PredatorGroups(
        year=data["year"],
        days=_feeding_days(data, settings.days),
        biomass_t=Estimate(data["biomass_t"], data["biomass_se_t"]),
        percent_weight=Estimate(data["percent_weight"], data["percent_weight_se"]),
        ration_percent=data["ration_percent"],
        content_g=Estimate(data["content_g"], data["content_se_g"]),
        item_weight_g=Estimate(data["prey_weight_g"], data["prey_weight_se_g"]),
        predator_weight_g=data["predator_weight_g"],
        temperature=data["temperature"],
        prey=[_with_constants(each, data, row, own) for row, each in enumerate(prey)],
    )
    years = np.array(list(map(format_year, data["year"])), object)
    totals = list(group_rows([data["prey"], years], len(data)).values())
    totals.sort(key=lambda rows: years[rows[0]])
    cvs = AssumedCvs(settings.biomass_cv / 100, settings.diet_cv / 100, settings.ration_cv / 100)
    simulation = estimate_consumption(groups, totals, _digestion(settings), cvs, settings.seed)
    return groups, totals, (yield from rescale_progress(simulation, 0.2, 1))


def list_measured(data: SheetData, prey: Sequence[MeasuredPrey]) -> list[str]:
    """The names of the prey that have measured widths."""
    return list(dict.fromkeys(data["prey"][[len(each.widths) > 0 for each in prey]]))


def find_borrowing(groups: PredatorGroups, eaten: Consumption) -> Mask:
    """The rows whose numbers or ages rest on the widths of other years."""
    return np.array(
        [
            prey.from_other_years
            and each.measured > 0
            and number > 0
            and (np.isnan(prey.mean_weight_g) or each.age_shares is not None)
            for prey, each, number in zip(
                groups.prey, eaten.compositions, eaten.numbers.value, strict=True
            )
        ],
        bool,
    )


def list_lending_years(
    sizes: SheetData, names: Sequence[str], size_groups: Iterable[str]
) -> Floats:
    """Those in which a prey was measured in any of these size groups."""
    in_group = [_match_size_group(sizes["predator_length"], label) for label in set(size_groups)]
    return np.unique(sizes["year"][match_measured_prey(sizes, names) & np.any(in_group, axis=0)])


def unused_settings(data: SheetData, groups: PredatorGroups) -> Iterator[str]:
    """The constants that no row needed."""
    if not np.isnan(groups.ration_percent).any():
        yield from ("ration", "ration_rate", "ration_warming", "ration_prey_size")
        yield from ("evacuation_rate", "evacuation_warming")
    if not (is_alone := len(list_measured(data, groups.prey)) == 1):
        yield "age_widths"
    is_weighed = [len(prey.widths) > 0 and np.isnan(prey.mean_weight_g) for prey in groups.prey]
    if not (is_alone and np.isnan(data["weight_a"][is_weighed]).any()):
        yield from ("weight_a", "weight_b")


def _digestion(settings: ConsumptionSettings) -> DigestionModel:
    if settings.ration == "elliott":
        return DigestionModel.elliott_persson(settings.evacuation_rate, settings.evacuation_warming)
    return DigestionModel(settings.ration_rate, settings.ration_warming, settings.ration_prey_size)


def _feeding_days(data: SheetData, days: float | None) -> Floats:
    is_king = [bool({"king", "paralithodes"} & name_key(name)) for name in data["prey"]]
    default = np.where(is_king, _MOULT_DAYS, _SEASON_DAYS) if days is None else days
    return np.where(np.isnan(data["days"]), default, data["days"])


def _find_prey(data: SheetData, row: int, sizes: SheetData, names: Sequence[str]) -> MeasuredPrey:
    """Those measured in a row's size group: in its year, or failing that in any."""
    in_group = _match_size_group(sizes["predator_length"], data["size_group"][row])
    any_year = match_measured_prey(sizes, names) & in_group
    same_year = any_year & match_year(sizes, data["year"][row])
    used = same_year if same_year.any() else any_year
    species = species_named(names[0] if names else "")
    return MeasuredPrey(
        PreySpecies(*map(species.value, PREY_CONSTANTS)) if species else PreySpecies(),
        sizes["width"][used],
        frequencies(sizes)[used],
        from_other_years=not same_year.any(),
        mean_weight_g=data["mean_weight_g"][row],
    )


def list_prey_names(
    data: SheetData, sizes: SheetData, groups: PreyGroups, settings: ConsumptionSettings
) -> dict[str, list[str]]:
    """What each prey of the rows may be called among the measured ones. Its own name is first."""
    eaten, measured, ticked = set(data["prey"]), sorted(set(sizes["prey"])), settings.prey
    merged = () if settings.separate and len(ticked) > 1 else ticked

    def spellings(name: str) -> list[str]:
        if not name:
            return list(merged) or (measured if len(measured) == 1 else [])
        is_ticked = len(eaten) == 1 or match_names(np.array([name]), merged)[0]
        return [name, *name.split(KINDS_JOINT), *(merged if is_ticked else ())]

    return {name: groups.expand(spellings(name), measured) for name in eaten}


def species_named(name: str) -> Species | None:
    """The preset that a prey's name points to. A Latin name outranks a common one."""
    words = name_key(name)
    if len(clues := words & {"opilio", "bairdi"} or words & {"snow", "tanner"}) != 1:
        return None
    return SNOW_CRAB if clues & {"opilio", "snow"} else TANNER_CRAB


def _with_constants(
    prey: MeasuredPrey, data: SheetData, row: int, settings: ConsumptionSettings | None
) -> MeasuredPrey:
    """Those of its row come first, then any in the settings, and last those known by its name."""
    species = prey.species
    if settings:
        given = {name: getattr(settings, name) for name in PREY_CONSTANTS}
        species = replace(species, **{name: value for name, value in given.items() if value})
    if not np.isnan(a := float(data["weight_a"][row])):
        species = replace(species, weight_a=a, weight_b=float(data["weight_b"][row]))
    return replace(prey, species=species)


def _match_size_group(lengths: Floats, label: str) -> Mask:
    """30-59 runs up to 60. A label without numbers takes every length."""
    numbers = [float(n.replace(",", ".")) for n in re.findall(r"[0-9]+(?:[.,][0-9]+)?", label)]
    low, high = -np.inf, np.inf
    if len(numbers) == 2:
        low, high = numbers[0], numbers[1] + all(n.is_integer() for n in numbers)
    elif len(numbers) == 1 and re.search(r"<|≤|under|below", label):
        high = numbers[0]
    elif len(numbers) == 1 and re.search(r"[+>≥=]|over|above", label):
        low = numbers[0]
    rows: Mask = ((low <= lengths) & (lengths < high)) | np.isnan(lengths)
    return rows
