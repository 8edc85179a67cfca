"""The path from measured animals to a legal size."""

from crabwise.core.analysis.method import NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import to_json_value

_LABELS = {
    "maturity": "Go on to the size at maturity",
    "elefan": "Go on to growth (ELEFAN)",
    "catch-curve": "Go on to mortality (catch curve)",
    "per-recruit": "Go on to legal sizes (per recruit)",
}


def _has_estimates(result: Result) -> bool:
    """A catch curve whose M exceeds its Z has no F to pass on."""
    lacks_f = "z" in result.values and to_json_value(result.values["fishing_mortality"]) is None
    return result.verdict != "unsupported" and not lacks_f


def steps_to(*methods: str) -> tuple[NextStep, ...]:
    """Each keeps the estimates with the species."""
    return tuple(
        NextStep(_LABELS[own], own, applies=_has_estimates, is_prominent=True, keeps_estimates=True)
        for own in methods
    )
