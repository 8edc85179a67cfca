"""From the captures of `closed` to its numbers."""

from dataclasses import dataclass

import scipy

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.closed.settings import WORDS, ClosedSettings
from crabwise.core.methods.recapture.models.candidates import read_candidates
from crabwise.core.methods.recapture.models.fitted import Fitted, fit_study
from crabwise.core.methods.recapture.models.study import Study, build_census, read_captures
from crabwise.core.recapture.capture_frequencies import capture_frequencies, chao_bound, closure_z
from crabwise.core.recapture.families.closed import Closed
from crabwise.core.recapture.models.abundance import average_abundance, closed_abundance
from crabwise.core.stats.estimate import Estimate


@dataclass(frozen=True, eq=False)
class Census:
    fitted: Fitted
    # Averaged, for the whole and then each group; the animals seen; and each model's whole.
    numbers: Estimate[Floats]
    seen: Floats
    by_model: Estimate[Floats]
    frequencies: Floats
    closure_z: float

    @property
    def chao(self) -> float:
        return chao_bound(self.frequencies)

    @property
    def closure_p(self) -> float:
        return float(scipy.special.ndtr(self.closure_z))


def read_study(inputs: Inputs[ClosedSettings]) -> Study:
    occasions = inputs.settings.occasions
    values = {each.name: occasions.value_of(each) for each in occasions.declared}
    time = TimeSettings(values | {"time_unit": "day"})
    return build_census(inputs.sheets, *read_captures(inputs.sheets["captures"], time, least=2))


def count_population(study: Study, settings: ClosedSettings) -> Steps[Census]:
    candidates = read_candidates(study, WORDS, settings.models, {"p": settings.capture_effects})
    data = study.encounters()
    fitted = yield from fit_study(Closed(data), study, WORDS, candidates, settings.fit)
    each = yield from map_steps(lambda own: closed_abundance(own.fit), fitted.models.ranked)
    average = average_abundance(fitted.models.ranked, each)
    by_model = Estimate.stack(own.with_limits.at(0) for own in each)
    frequencies = capture_frequencies(data)
    return Census(fitted, average.with_limits, average.seen, by_model, frequencies, closure_z(data))
