"""Every method, by name. A declaration is only imported when it is first wanted."""

from importlib import import_module

from crabwise.core.analysis.guide import Fork
from crabwise.core.analysis.method import Method
from crabwise.core.errors import InputError
from crabwise.core.words import listed, quoted

# From each method's name to its tab and to the module that holds its METHOD, in showing order.
METHODS: dict[str, tuple[str, str]] = {
    "square": ("Recapture", "crabwise.core.recapture.square.method"),
    "compare": ("Recapture", "crabwise.core.recapture.compare.method"),
    "square-plan": ("Recapture", "crabwise.core.recapture.square_plan.method"),
    "petersen": ("Recapture", "crabwise.core.recapture.petersen.method"),
    "schnabel": ("Recapture", "crabwise.core.recapture.schnabel.method"),
    "depletion": ("Recapture", "crabwise.core.recapture.depletion.method"),
    "jolly-seber": ("Recapture", "crabwise.core.recapture.jolly_seber.method"),
    "cjs": ("Recapture", "crabwise.core.recapture.cjs.method"),
    "catch-rate": ("Recapture", "crabwise.core.recapture.catch_rate.method"),
    "larvae": ("Larvae", "crabwise.core.larvae.seasons.method"),
    "larvae-theory": ("Larvae", "crabwise.core.larvae.theory.method"),
    "biomass": ("Trawl survey", "crabwise.core.trawl.biomass.method"),
    "mixture": ("Trawl survey", "crabwise.core.trawl.mixture.method"),
    "eggs": ("Trawl survey", "crabwise.core.trawl.eggs.method"),
    "cohorts": ("Trawl survey", "crabwise.core.trawl.cohorts.method"),
    "settlement-counts": ("Settlement", "crabwise.core.settlement.counts.method"),
    "fitness": ("Settlement", "crabwise.core.settlement.fitness.method"),
    "habitat-choice": ("Settlement", "crabwise.core.settlement.choice.method"),
    "diet": ("Predation", "crabwise.core.predation.diet.method"),
    "consumption": ("Predation", "crabwise.core.predation.consumption.method"),
    "impact": ("Predation", "crabwise.core.predation.impact.method"),
    "summary": ("Any sheet", "crabwise.core.summary.method"),
}
# From each tab that has one to the module that holds its GUIDE.
GUIDES = {"Recapture": "crabwise.core.recapture.guide"}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"There is no method {quoted(name)}. There are {listed(METHODS, 99)}.")
    method: Method = import_module(METHODS[name][1]).METHOD
    return method


def guide_to(tab: str) -> Fork:
    guide: Fork = import_module(GUIDES[tab]).GUIDE
    return guide


def tab_of(name: str) -> str:
    return METHODS[name][0]


def tabs() -> list[str]:
    return list(dict.fromkeys(map(tab_of, METHODS)))


def methods_in(tab: str) -> list[Method]:
    return [method_named(name) for name in METHODS if tab_of(name) == tab]
