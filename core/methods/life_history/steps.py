"""The path from measured animals to a legal size."""

from crabwise.core.analysis.method import NextStep
from crabwise.core.analysis.result import Result

_LABELS = {
    "maturity": "Go on to the size at maturity",
    "elefan": "Go on to growth (ELEFAN)",
    "catch-curve": "Go on to mortality (catch curve)",
    "per-recruit": "Go on to legal sizes (per recruit)",
}


def _has_estimates(result: Result) -> bool:
    return result.verdict != "unsupported"


def steps_to(*methods: str) -> tuple[NextStep, ...]:
    """Each keeps the estimates with the species."""
    return tuple(
        NextStep(_LABELS[own], own, applies=_has_estimates, is_prominent=True, keeps_estimates=True)
        for own in methods
    )
