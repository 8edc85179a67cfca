"""Every method, by name. A declaration is only imported when it is first wanted."""

from importlib import import_module
from typing import Any

from crabwise.core.analysis.guide import GuideQuestion
from crabwise.core.analysis.method import Method, MethodEntry
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote

# For each tab, in showing order: each method's name, package, question and title.
_TABS = {
    "Recapture": (
        ("square", "recapture.square", "Did they die or leave?", "Square within a square"),
        ("compare", "recapture.compare", "Do treatments differ?", "ANOVA and ANCOVA"),
        ("square-plan", "recapture.square_plan", "How big an experiment?", "Planning squares"),
        ("petersen", "recapture.petersen", "How many, from two visits?", "Petersen"),
        ("schnabel", "recapture.schnabel", "How many, from several visits?", "Schnabel"),
        (
            "depletion",
            "recapture.depletion",
            "How many, from falling catches?",
            "Leslie and DeLury",
        ),
        ("jolly-seber", "recapture.jolly_seber", "How many, as they come and go?", "Jolly–Seber"),
        ("cjs", "recapture.cjs", "How well do they survive?", "Cormack–Jolly–Seber"),
        (
            "catch-rate",
            "recapture.catch_rate",
            "What do the traps say?",
            "Catch rate, sexes and sizes",
        ),
    ),
    "Larvae": (
        ("larvae", "larvae.seasons", "When do they settle?", "Larval development and survival"),
        (
            "larvae-theory",
            "larvae.theory",
            "What reshapes settlement?",
            "Temperature and settlement, in theory",
        ),
    ),
    "Trawl survey": (
        ("biomass", "trawl.biomass", "How much is out there?", "Swept-area biomass"),
        ("mixture", "trawl.mixture", "Which year-classes are there?", "Length–frequency mixture"),
        ("eggs", "trawl.eggs", "Where are the eggs?", "Egg production and maturity"),
        ("cohorts", "trawl.cohorts", "How fast is it rebuilding?", "Cohort biomass and a quota"),
    ),
    "Settlement": (
        (
            "settlement-counts",
            "settlement.counts",
            "Do settlers follow the adults?",
            "Settlers against adults",
        ),
        ("fitness", "settlement.fitness", "What is a patch worth?", "A settler's fitness"),
        (
            "habitat-choice",
            "settlement.choice",
            "Where should larvae settle?",
            "Habitat choice, simulated",
        ),
    ),
    "Predation": (
        ("diet", "predation.diet", "Who eats them, and where?", "Diet from stomach contents"),
        (
            "consumption",
            "predation.consumption",
            "How many do they eat?",
            "Tonnes and numbers eaten",
        ),
        (
            "impact",
            "predation.impact",
            "Does it matter to the stock?",
            "Share of the stock removed",
        ),
    ),
    "Any sheet": (
        ("summary", "any_sheet.summary", "What do my data look like?", "Summary and plots"),
    ),
}
METHODS = {
    name: MethodEntry(name, tab, f"{__package__}.{package}.method", question, title)
    for tab, entries in _TABS.items()
    for name, package, question, title in entries
}
# From each tab that has one to the module that holds its GUIDE.
GUIDES = {"Recapture": "crabwise.core.methods.recapture.guide"}


def method_named(name: str) -> Method[Any]:
    if name not in METHODS:
        raise InputError(f"There is no method {quote(name)}. There are {join_words(METHODS, 99)}.")
    method: Method[Any] = import_module(METHODS[name].module).METHOD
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
    return METHODS[name].tab


def tabs() -> list[str]:
    return list(dict.fromkeys(map(tab_of, METHODS)))


def methods_in(tab: str) -> list[MethodEntry]:
    return [entry for entry in METHODS.values() if entry.tab == tab]
