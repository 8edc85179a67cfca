"""From the captures of `robust` to its trips, its models and its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.settings import DAYS_IN, TimeSettings
from crabwise.core.methods.recapture.models.candidates import Candidates, read_candidates
from crabwise.core.methods.recapture.models.fitted import Fitted, fit_study
from crabwise.core.methods.recapture.models.notation import format_model
from crabwise.core.methods.recapture.models.study import Study, build_census, read_captures
from crabwise.core.methods.recapture.robust.settings import WORDS, Emigration, RobustSettings
from crabwise.core.recapture.families.robust import Robust
from crabwise.core.recapture.models.abundance import average_abundance, session_abundance
from crabwise.core.recapture.models.terms import STATE, Formula, Model
from crabwise.core.recapture.occasions import OccasionRule, group_occasions
from crabwise.core.stats.estimate import Estimate

# A formula of one empty term stands for having no such rate.
_FORMULAS: dict[Emigration, Formula] = {"none": ((),), "random": (), "markovian": ((STATE,),)}
VARIANTS: dict[Emigration, str] = {
    "none": "no emigration",
    "random": "random emigration",
    "markovian": "Markovian emigration",
}


@dataclass(frozen=True, eq=False)
class Presence:
    fitted: Fitted
    family: Robust
    # Averaged, for the whole and then each group, with a column for each trip and last their mean.
    numbers: Estimate[Floats]
    seen: Floats
    # Each model's mean, for the whole.
    by_model: Estimate[Floats]

    @property
    def emigration_gain(self) -> float:
        """By how much AICc the best model with emigration beats the best without, if both are."""
        ranked = [each for each in self.fitted.models.ranked if each.fit.converged]
        best = {"gamma" in each.model.formulas: each.delta for each in reversed(ranked)}
        return best.get(False, np.nan) - best.get(True, np.nan)

    @property
    def most_staying_away(self) -> float:
        """The upper limit of γ′ in the best Markovian model: 1 if it has none, 0 with no model."""
        for at, each in enumerate(self.fitted.models.ranked):
            if STATE in each.model.variables("gamma"):
                rates = self.fitted.predictions.of_model(at, "staying_away")[-1]
                return float(np.nan_to_num(rates.high, nan=1).max())
        return 0.0


def read_study(inputs: Inputs[RobustSettings]) -> Study:
    settings = inputs.settings
    time = TimeSettings({"time_unit": settings.time_unit})
    captures, log = read_captures(inputs.sheets["captures"], time)
    if log:
        trips = group_occasions(log.occasions.starts, OccasionRule("trip", settings.trip_gap_days))
        session, between = trips.of_row, np.diff(trips.times) / DAYS_IN[settings.time_unit]
    else:
        session, between = (
            _read_sessions(settings, captures.occasions),
            np.array(settings.intervals),
        )
    if not session[-1] or session[-1] + 1 == len(session):
        raise InputError(
            "The robust design needs two trips or more, and several occasions on a trip. Here "
            f"{len(session)} occasions make {count_of(int(session[-1]) + 1, 'trip')}."
        )
    if len(between) not in (0, session[-1]):
        raise InputError(
            f"{session[-1] + 1} trips need {count_of(int(session[-1]), 'time')} between them, but "
            f"there are {len(between)}."
        )
    gaps = np.diff(session) * 1.0
    if len(between):
        gaps[gaps > 0] = between
        captures = replace(captures, gaps=gaps, unit=settings.time_unit)
    return replace(build_census(inputs.sheets, captures, log), session=session, gaps=gaps)


def _read_sessions(settings: RobustSettings, occasions: int) -> Ints:
    lengths = np.array(settings.sessions, np.int64)
    if lengths.sum() != occasions:
        given = f"add up to {lengths.sum()}" if len(lengths) else "are not given"
        raise InputError(
            f"The histories have {occasions} occasions, but the occasions in each trip {given}. "
            "Type them in the setting “Occasions in each trip”, which a script calls sessions."
        )
    return np.arange(len(lengths)).repeat(lengths)


def _build_model(formulas: Mapping[str, Formula], name: str = "") -> Model:
    way = next(way for way, own in _FORMULAS.items() if own == formulas["gamma"])
    plain = {rate: own for rate, own in formulas.items() if rate != "gamma"}
    return Model(name or format_model(plain), plain if way == "none" else formulas, VARIANTS[way])


def _list_candidates(study: Study, settings: RobustSettings) -> Candidates:
    found = read_candidates(study, WORDS, settings.models, settings.ticked)
    ways = [own for way, own in _FORMULAS.items() if settings.emigration in (way, "all")]
    if not found.typed:
        return Candidates(choices={"S": found.choices["S"], "gamma": ways, "p": found.choices["p"]})
    typed: list[Model] = []
    for model in found.typed:
        each = (_build_model({**model.formulas, "gamma": own}, model.name) for own in ways)
        typed += [model] if "gamma" in model.formulas else each
    return Candidates(typed)


def follow_trips(study: Study, settings: RobustSettings) -> Steps[Presence]:
    candidates = _list_candidates(study, settings)
    family = Robust(study.encounters())
    fitted = yield from fit_study(family, study, WORDS, candidates, settings.fit, _build_model)
    each = yield from map_steps(
        lambda own: session_abundance(own.fit, family), fitted.models.ranked
    )
    average = average_abundance(fitted.models.ranked, each)
    by_model = Estimate.stack(own.with_limits.at(0, -1) for own in each)
    return Presence(fitted, family, average.with_limits, average.seen, by_model)
