"""Every method, by name. A declaration is only imported when it is first wanted."""

from importlib import import_module
from typing import Any

from crabwise.core.analysis.guide import GuideQuestion
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote

# From each method's name to its tab and to the module that holds its METHOD, in showing order.
METHODS: dict[str, tuple[str, str]] = {
    "square": ("Recapture", "crabwise.core.methods.recapture.square.method"),
    "compare": ("Recapture", "crabwise.core.methods.recapture.compare.method"),
    "square-plan": ("Recapture", "crabwise.core.methods.recapture.square_plan.method"),
    "petersen": ("Recapture", "crabwise.core.methods.recapture.petersen.method"),
    "schnabel": ("Recapture", "crabwise.core.methods.recapture.schnabel.method"),
    "depletion": ("Recapture", "crabwise.core.methods.recapture.depletion.method"),
    "jolly-seber": ("Recapture", "crabwise.core.methods.recapture.jolly_seber.method"),
    "cjs": ("Recapture", "crabwise.core.methods.recapture.cjs.method"),
    "catch-rate": ("Recapture", "crabwise.core.methods.recapture.catch_rate.method"),
    "larvae": ("Larvae", "crabwise.core.methods.larvae.seasons.method"),
    "larvae-theory": ("Larvae", "crabwise.core.methods.larvae.theory.method"),
    "biomass": ("Trawl survey", "crabwise.core.methods.trawl.biomass.method"),
    "mixture": ("Trawl survey", "crabwise.core.methods.trawl.mixture.method"),
    "eggs": ("Trawl survey", "crabwise.core.methods.trawl.eggs.method"),
    "cohorts": ("Trawl survey", "crabwise.core.methods.trawl.cohorts.method"),
    "settlement-counts": ("Settlement", "crabwise.core.methods.settlement.counts.method"),
    "fitness": ("Settlement", "crabwise.core.methods.settlement.fitness.method"),
    "habitat-choice": ("Settlement", "crabwise.core.methods.settlement.choice.method"),
    "diet": ("Predation", "crabwise.core.methods.predation.diet.method"),
    "consumption": ("Predation", "crabwise.core.methods.predation.consumption.method"),
    "impact": ("Predation", "crabwise.core.methods.predation.impact.method"),
    "summary": ("Any sheet", "crabwise.core.methods.any_sheet.summary.method"),
}
# From each tab that has one to the module that holds its GUIDE.
GUIDES = {"Recapture": "crabwise.core.methods.recapture.guide"}


def method_named(name: str) -> Method[Any]:
    if name not in METHODS:
        raise InputError(f"There is no method {quote(name)}. There are {join_words(METHODS, 99)}.")
    method: Method[Any] = import_module(METHODS[name][1]).METHOD
    return method


def quick_look() -> tuple[Method[Any], Columns]:
    """The method for a first look at any sheet, and its setting that takes the column."""
    # From the end, where it stands, so that the others need not be imported.
    methods = map(method_named, reversed(METHODS))
    return next((method, method.quick_look) for method in methods if method.quick_look)


def guide_to(tab: str) -> GuideQuestion:
    guide: GuideQuestion = import_module(GUIDES[tab]).GUIDE
    return guide


def tab_of(name: str) -> str:
    return METHODS[name][0]


def tabs() -> list[str]:
    return list(dict.fromkeys(map(tab_of, METHODS)))


def methods_in(tab: str) -> list[Method[Any]]:
    return [method_named(name) for name in METHODS if tab_of(name) == tab]
