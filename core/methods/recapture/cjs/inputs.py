"""From the settings of `cjs` to the models that it fits."""

from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.cjs.settings import WORDS, CjsSettings, Structure
from crabwise.core.methods.recapture.models.candidates import (
    NEEDS_GROUPS,
    Candidates,
    read_candidates,
)
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.recapture.models.terms import GROUP, TIME, Formula

_PLAIN: dict[Structure, Formula] = {"constant": (), "time": ((TIME,),)}
_GROUPED: dict[Structure, Formula] = {"group": ((GROUP,),), "both": ((GROUP, TIME),)}


def list_candidates(study: Study, settings: CjsSettings) -> Candidates:
    possible = _PLAIN | _GROUPED if study.has_groups else _PLAIN
    bases = {
        rate: [formula for name, formula in possible.items() if chosen in (name, "all")]
        for rate, chosen in (("phi", settings.phi), ("p", settings.p))
    }
    if not (settings.models or all(bases.values())):
        raise InputError(NEEDS_GROUPS)
    ticked = {"phi": settings.survival_effects, "p": settings.capture_effects}
    return read_candidates(study, WORDS, settings.models, ticked, bases)
