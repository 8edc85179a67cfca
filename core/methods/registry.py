"""Every method, by name. A declaration is only imported when it is first wanted."""

import re
import unicodedata
from functools import cache
from importlib import import_module
from typing import Any

from crabwise.core.analysis.example_project import ExampleProject, ExampleProjectEntry
from crabwise.core.analysis.guide import GuideQuestion
from crabwise.core.analysis.method import Method, MethodEntry
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote

# From each heading in a tab's gallery to its subtitle.
SECTIONS = {
    "Experiments": "Plots and treatments, from the plan to the test",
    "Numbers": "How many live there",
    "Survival": "Following tagged animals through time",
    "The catch": "What comes up in the traps, month by month and year by year",
    "Tagged animals": "Where they go, and how they grow",
    "The animals": "Weight, maturity and growth, from those that you measured",
    "The fishery": "How fast they die, and what the rules should be",
    "The larval season": "From hatching to settlement, as the sea changes",
    "The survey": "Totals and maps from the hauls",
    "Year-classes": "The stock by age, and its future",
    "In the field": "What your counts show",
    "In theory": "Why settlers might choose as they do",
    "What predators eat": "From stomachs to tonnes",
    "What it costs the prey": "Losses beside the size of the stock",
    "A first look": "For any sheet or result",
}
# In showing order.
_ENTRIES = (
    MethodEntry(
        name="square",
        tab="Recapture",
        module=f"{__package__}.recapture.square.method",
        question="Did they die or leave?",
        title="Square within a square",
        section="Experiments",
        needs="You need plots of four squares, stocked with marked animals and fished out "
        "hours later.",
        gives="You get the share that died and the share that left, by plot and by treatment.",
        keywords="emigration mortality loss dispersal juveniles Etherington Jackson mark recapture",
    ),
    MethodEntry(
        name="compare",
        tab="Recapture",
        module=f"{__package__}.recapture.compare.method",
        question="Do treatments differ?",
        title="ANOVA and ANCOVA",
        section="Experiments",
        needs="You need a table of replicates, with a measurement and the treatment of each.",
        gives="You get a test of each factor, the groups' means, and which of them differ.",
        keywords="Tukey analysis variance covariance t-test significance statistics linear model",
    ),
    MethodEntry(
        name="square-plan",
        tab="Recapture",
        module=f"{__package__}.recapture.square_plan.method",
        question="How big an experiment?",
        title="Planning squares",
        section="Experiments",
        needs="You need a guess at mortality and emigration, and no data yet.",
        gives="You get the smallest design whose intervals are as narrow as you want.",
        keywords="power sample size precision replicates simulation",
    ),
    MethodEntry(
        name="petersen",
        tab="Recapture",
        module=f"{__package__}.recapture.petersen.method",
        question="How many, from two visits?",
        title="Petersen",
        section="Numbers",
        needs="You need one visit to mark animals, and a second to count the marked among the"
        " catch.",
        gives="You get the size of the population, for each site or size class.",
        keywords="Lincoln Chapman Bailey index abundance closed mark recapture tags",
    ),
    MethodEntry(
        name="schnabel",
        tab="Recapture",
        module=f"{__package__}.recapture.schnabel.method",
        question="How many, from several visits?",
        title="Schnabel",
        section="Numbers",
        needs="You need a run of visits in a short time, marking the new animals on each.",
        gives="You get the size of the population, and a check that it was closed.",
        keywords="Schumacher Eschmeyer abundance census mark recapture tags",
    ),
    MethodEntry(
        name="closed",
        tab="Recapture",
        module=f"{__package__}.recapture.closed.method",
        question="How many, if some are shy?",
        title="Huggins' closed models",
        section="Numbers",
        needs="You need the captures of each tagged animal on a run of visits close together.",
        gives="You get the size of the population, allowing for animals that are harder to catch.",
        keywords="heterogeneity CAPTURE inp Pledger mixture Chao Otis trap-happy behaviour "
        "abundance histories",
    ),
    MethodEntry(
        name="depletion",
        tab="Recapture",
        module=f"{__package__}.recapture.depletion.method",
        question="How many, from falling catches?",
        title="Leslie and DeLury",
        section="Numbers",
        needs="You need the catch and effort of repeated passes that take animals out.",
        gives="You get how many there were at the start, and their catchability.",
        keywords="removal CPUE abundance population size closed fish-down",
    ),
    MethodEntry(
        name="jolly-seber",
        tab="Recapture",
        module=f"{__package__}.recapture.jolly_seber.method",
        question="How many, as they come and go?",
        title="Jolly–Seber",
        section="Numbers",
        needs="You need tagged animals followed over three or more occasions.",
        gives="You get numbers, survival and recruits from one occasion to the next.",
        keywords="JS JOLLY open population size abundance recruitment mark recapture histories "
        "inp Method B",
    ),
    MethodEntry(
        name="popan",
        tab="Recapture",
        module=f"{__package__}.recapture.popan.method",
        question="How many used the site?",
        title="POPAN",
        section="Numbers",
        needs="You need tagged animals followed over three or more occasions.",
        gives="You get all that were ever there, with the numbers and arrivals on each occasion.",
        keywords="superpopulation Schwarz Arnason open abundance entry recruitment inp histories",
    ),
    MethodEntry(
        name="cjs",
        tab="Recapture",
        module=f"{__package__}.recapture.cjs.method",
        question="How well do they survive?",
        title="Cormack–Jolly–Seber",
        section="Survival",
        needs="You need the captures of each tagged animal on three or more occasions.",
        gives="You get survival and the chance of capture, and what each depends on.",
        keywords="MARK inp RMark AIC AICc phi survival mortality open population recapture "
        "histories tags covariates transients effort U-CARE",
    ),
    MethodEntry(
        name="multistate",
        tab="Recapture",
        module=f"{__package__}.recapture.multistate.method",
        question="Did they die, or move site?",
        title="Multistate model",
        section="Survival",
        needs="You need the site of each capture of each tagged animal, on three or more "
        "occasions.",
        gives="You get survival at each site, and the chance of moving from each to each.",
        keywords="multistrata Arnason Schwarz Hestbeck psi transition states fidelity inp "
        "histories",
    ),
    MethodEntry(
        name="robust",
        tab="Recapture",
        module=f"{__package__}.recapture.robust.method",
        question="Do they leave and come back?",
        title="Robust design",
        section="Survival",
        needs="You need several trips of a few days each, with the tags caught on every day.",
        gives="You get survival, the share that are away for a while, and numbers on each trip.",
        keywords="Pollock Kendall temporary emigration gamma primary secondary sessions inp "
        "histories",
    ),
    MethodEntry(
        name="tag-returns",
        tab="Recapture",
        module=f"{__package__}.recapture.tag_returns.method",
        question="How many do fishers take?",
        title="Tag returns",
        section="Survival",
        needs="You need the tags released each year, and those that fishers sent back.",
        gives="You get the share taken each year, and fishing and natural mortality.",
        keywords="Brownie Hoenig exploitation harvest reporting dead recovery recoveries fishery"
        " inp",
    ),
    MethodEntry(
        name="tag-loss",
        tab="Recapture",
        module=f"{__package__}.recapture.tag_loss.method",
        question="How many tags fall off?",
        title="Tag loss",
        section="Survival",
        needs="You need recaptures of animals that were released with two tags.",
        gives="You get the share of tags lost, the rate of shedding, and a correction to survival.",
        keywords="shedding retention double tagging tagged second shed lost",
    ),
    MethodEntry(
        name="catch-rate",
        tab="Traps and tags",
        module=f"{__package__}.traps.catch_rate.method",
        question="What do the traps say?",
        title="Catch rate, sexes and sizes",
        section="The catch",
        needs="You need a dated record of what each trap caught, with or without tags.",
        gives="You get the catch per trap-night by date and site, with sex ratio and sizes.",
        keywords="CPUE unit effort pots soak capture log relative abundance growth moult molt "
        "monitoring",
    ),
    MethodEntry(
        name="catch-index",
        tab="Traps and tags",
        module=f"{__package__}.traps.catch_index.method",
        question="Is the catch really changing?",
        title="Standardised catch index",
        section="The catch",
        needs="You need each haul's catch, with its date and whatever else varied, such as gear.",
        gives="You get an index by year or month, with sites, gear and soak held alike.",
        keywords="standardisation standardization CPUE GLM negative binomial Poisson regression "
        "trend relative abundance bait",
        preload=(
            *(f"scipy.{part}" for part in ("linalg", "sparse", "spatial", "optimize")),
            *(f"scipy.{part}" for part in ("interpolate", "integrate", "ndimage", "stats")),
            *("pandas", "patsy", "statsmodels.genmod.generalized_linear_model"),
        ),
    ),
    MethodEntry(
        name="movement",
        tab="Traps and tags",
        module=f"{__package__}.traps.movement.method",
        question="Where do they go?",
        title="Movement of tagged animals",
        section="Tagged animals",
        needs="You need the site or position of each release and each recapture.",
        gives="You get distances, speeds and directions, with a map of the moves.",
        keywords="migration dispersal displacement distance bearing rose Rayleigh fidelity "
        "returns liberty",
    ),
    MethodEntry(
        name="tag-growth",
        tab="Traps and tags",
        module=f"{__package__}.traps.tag_growth.method",
        question="How fast do they grow?",
        title="Growth from tags",
        section="Tagged animals",
        needs="You need the sizes of tagged animals at release and at recapture.",
        gives="You get the growth per moult, how often they moult, and the years to legal size.",
        keywords="moult molt increment intermoult probability transition matrix Hiatt Fabens "
        "Bertalanffy age",
    ),
    MethodEntry(
        name="size-weight",
        tab="Life history",
        module=f"{__package__}.life_history.size_weight.method",
        question="How heavy for their size?",
        title="Size and weight",
        section="The animals",
        needs="You need the sizes of some animals, with their weights or their eggs.",
        gives="You get weight or fecundity at each size, by sex, and condition by month.",
        keywords="length-weight allometry allometric isometric condition factor fecundity power",
    ),
    MethodEntry(
        name="maturity",
        tab="Life history",
        module=f"{__package__}.life_history.maturity.method",
        question="At what size do they mature?",
        title="Size at maturity",
        section="The animals",
        needs="You need sizes, with each animal's maturity, or its claw or abdomen measured.",
        gives="You get the size at which half are mature, and how many breed before they are "
        "legal.",
        keywords="L50 ogive logistic morphometric chela claw abdomen berried ovigerous sizeMat",
    ),
    MethodEntry(
        name="elefan",
        tab="Life history",
        module=f"{__package__}.life_history.elefan.method",
        question="How fast do they grow, from monthly sizes?",
        title="ELEFAN",
        section="The animals",
        needs="You need the sizes of a few hundred animals on each of several dates in the year.",
        gives="You get a growth curve through the modes, and how far it can be trusted.",
        keywords="FiSAT TropFishR Bertalanffy length frequency modal progression seasonal growth",
    ),
    MethodEntry(
        name="catch-curve",
        tab="Life history",
        module=f"{__package__}.life_history.catch_curve.method",
        question="How fast do they die?",
        title="Catch curve",
        section="The fishery",
        needs="You need the sizes in a year's catch, and a growth curve.",
        gives="You get total mortality, the gear's selection, and guesses at natural mortality.",
        keywords="mortality length-converted Beverton Holt Pauly exploitation selectivity FiSAT",
    ),
    MethodEntry(
        name="per-recruit",
        tab="Life history",
        module=f"{__package__}.life_history.per_recruit.method",
        question="What legal size, and how hard to fish?",
        title="Yield and eggs per recruit",
        section="The fishery",
        needs="You need growth, natural and fishing mortality, and maturity: typed, or from the "
        "other methods.",
        gives="You get the yield and the share of eggs left under each legal size and each F.",
        keywords="YPR SPR spawning potential minimum landing reference points F0.1 management",
    ),
    MethodEntry(
        name="larvae",
        tab="Larvae",
        module=f"{__package__}.larvae.seasons.method",
        question="When do they settle?",
        title="Larval development and survival",
        section="The larval season",
        needs="You need a record of sea temperature, and a record or a typical value of salinity.",
        gives="You get how long larvae take and how many survive, season by season.",
        keywords="zoea megalopa plankton duration hatching climate warming buoy logger station "
        "Dungeness Moloney",
    ),
    MethodEntry(
        name="larvae-theory",
        tab="Larvae",
        module=f"{__package__}.larvae.theory.method",
        question="What reshapes settlement?",
        title="Temperature and settlement, in theory",
        section="The larval season",
        needs="You need only a pattern of temperature and of hatching, set with sliders.",
        gives="You get the rise and fall of settlement that temperature alone would cause.",
        keywords="zoea megalopa plankton development pulses Q10 model Moloney",
    ),
    MethodEntry(
        name="biomass",
        tab="Trawl survey",
        module=f"{__package__}.trawl.biomass.method",
        question="How much is out there?",
        title="Swept-area biomass",
        section="The survey",
        needs="You need each haul's catch and swept area, and positions or the size of the ground.",
        gives="You get the stock in tonnes, by sex and size, with maps and its history.",
        keywords="tows trawl density abundance stratified strata CPUE assessment Roa Bahamonde",
    ),
    MethodEntry(
        name="eggs",
        tab="Trawl survey",
        module=f"{__package__}.trawl.eggs.method",
        question="Where are the eggs?",
        title="Egg production and maturity",
        section="The survey",
        needs="You need a survey's hauls, and the length and clutch of the females measured.",
        gives="You get the eggs that the stock carries, their map, and the size at maturity.",
        keywords="fecundity trawl berried ovigerous L50 ogive spawning reproduction",
    ),
    MethodEntry(
        name="mixture",
        tab="Trawl survey",
        module=f"{__package__}.trawl.mixture.method",
        question="Which year-classes are there?",
        title="Length–frequency mixture",
        section="Year-classes",
        needs="You need measured lengths, or a survey's specimens.",
        gives="You get each year-class's mean length, age and share of the catch.",
        keywords="modes modal cohorts size distribution histogram carapace width weight growth "
        "Bhattacharya FiSAT MIX mixdist",
    ),
    MethodEntry(
        name="cohorts",
        tab="Trawl survey",
        module=f"{__package__}.trawl.cohorts.method",
        question="How fast is it rebuilding?",
        title="Cohort biomass and a quota",
        section="Year-classes",
        needs="You need the biomass at each age, with the rates of growth and natural mortality.",
        gives="You get how the stock grew while unfished, where it is heading, and a quota.",
        keywords="TAC harvest closure recovery projection forecast Bertalanffy fishery",
    ),
    MethodEntry(
        name="settlement-counts",
        tab="Settlement",
        module=f"{__package__}.settlement.counts.method",
        question="Do settlers follow the adults?",
        title="Settlers against adults",
        section="In the field",
        needs="You need counts of adults and of settlers on each cage, rock or tile.",
        gives="You get whether settlement rises, levels off or peaks as adults increase.",
        keywords="gregarious recruitment conspecific density dependence Poisson regression GLM "
        "Donahue",
    ),
    MethodEntry(
        name="fitness",
        tab="Settlement",
        module=f"{__package__}.settlement.fitness.method",
        question="What is a patch worth?",
        title="A settler's fitness",
        section="In theory",
        needs="You need only rates of growth and predation, which start as the porcelain crab's.",
        gives="You get the number of adults among which a settler does best.",
        keywords="Allee effect competition shelter density dependence model Donahue",
    ),
    MethodEntry(
        name="habitat-choice",
        tab="Settlement",
        module=f"{__package__}.settlement.choice.method",
        question="Where should larvae settle?",
        title="Habitat choice, simulated",
        section="In theory",
        needs="You need nothing to begin, and field counts to tell the explanations apart.",
        gives="You get the patterns that shelter and cueing would each give, beside your counts.",
        keywords="Allee effect cue conspecific attraction selection patches simulation model "
        "Donahue",
    ),
    MethodEntry(
        name="diet",
        tab="Predation",
        module=f"{__package__}.predation.diet.method",
        question="Who eats them, and where?",
        title="Diet from stomach contents",
        section="What predators eat",
        needs="You need the prey found in each stomach, and the predator's length.",
        gives="You get the whole diet, and each prey's share by year, place and predator size.",
        keywords="gut food habits composition feeding frequency occurrence predation cod REEM "
        "Livingston",
    ),
    MethodEntry(
        name="consumption",
        tab="Predation",
        module=f"{__package__}.predation.consumption.method",
        question="How many do they eat?",
        title="Tonnes and numbers eaten",
        section="What predators eat",
        needs="You need the predators' biomass, their ration and the prey's share of their diet.",
        gives="You get the tonnes eaten and, from the prey's sizes, the numbers at each age.",
        keywords="evacuation daily gastric digestion predation cod Ursin Elliott Persson "
        "Livingston",
    ),
    MethodEntry(
        name="impact",
        tab="Predation",
        module=f"{__package__}.predation.impact.method",
        question="Does it matter to the stock?",
        title="Share of the stock removed",
        section="What it costs the prey",
        needs="You need the amount eaten and the size of the stock, year by year.",
        gives="You get the share that predators took, and whether it rises with the stock.",
        keywords="predation mortality regulation density dependence Livingston",
    ),
    MethodEntry(
        name="summary",
        tab="Any sheet",
        module=f"{__package__}.any_sheet.summary.method",
        question="What do my data look like?",
        title="Summary and plots",
        section="A first look",
        needs="You need any table, of your own or from another analysis.",
        gives="You get means and counts by group, and everyday figures of them.",
        keywords="histogram boxplot box scatter bar chart graph time series regression "
        "correlation average median SD descriptive statistics explore",
    ),
)
METHODS = {entry.name: entry for entry in _ENTRIES}
# From each tab that has one to the module that holds its GUIDE.
GUIDES = {
    "Recapture": "crabwise.core.methods.recapture.guide",
    "Traps and tags": "crabwise.core.methods.traps.guide",
    "Life history": "crabwise.core.methods.life_history.guide",
}
_EXAMPLE_PROJECTS = (
    ExampleProjectEntry(
        "etherington-2003",
        "Recapture",
        f"{__package__}.recapture.example_project",
        "Death or departure",
        "A whole project, after Etherington and others 2003",
    ),
    ExampleProjectEntry(
        "donahue-2006",
        "Settlement",
        f"{__package__}.settlement.example_project",
        "Settling beside adults",
        "A whole project, after Donahue 2006",
    ),
    ExampleProjectEntry(
        "livingston-1989",
        "Predation",
        f"{__package__}.predation.example_project",
        "Cod and three crabs",
        "A whole project, after Livingston 1989",
    ),
    ExampleProjectEntry(
        "tagging-study",
        "Traps and tags",
        f"{__package__}.traps.example_project",
        "A three-year study",
        "A whole project, with its annual report",
    ),
    ExampleProjectEntry(
        "legal-size",
        "Life history",
        f"{__package__}.life_history.example_project",
        "Towards a legal size",
        "A whole project, from one sheet of animals",
    ),
    ExampleProjectEntry(
        "moloney-1994",
        "Larvae",
        f"{__package__}.larvae.example_project",
        "Larvae along a coast",
        "A whole project, after Moloney and others 1994",
    ),
    ExampleProjectEntry(
        "roa-1993",
        "Trawl survey",
        f"{__package__}.trawl.example_project",
        "After the closure",
        "A whole project, after Roa and Bahamonde 1993",
    ),
)
EXAMPLE_PROJECTS = {entry.name: entry for entry in _EXAMPLE_PROJECTS}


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


def example_project_named(name: str) -> ExampleProject:
    recipe: ExampleProject = import_module(EXAMPLE_PROJECTS[name].module).PROJECT
    return recipe


def tab_of(name: str) -> str:
    return METHODS[name].tab


def tabs() -> list[str]:
    return list(dict.fromkeys(map(tab_of, METHODS)))


def methods_in(tab: str) -> list[MethodEntry]:
    return [entry for entry in METHODS.values() if entry.tab == tab]


def search_methods(text: str) -> list[MethodEntry]:
    """The methods that have a word beginning with each typed word, the best matches first."""
    typed = _words(text)
    scores = {entry: [_score(word, entry) for word in typed] for entry in METHODS.values()}
    found = [entry for entry in scores if all(scores[entry])]
    # "Jolly–Seber" is all of one method's title, and only part of another's.
    return sorted(
        found, key=lambda e: (typed not in (_words(e.name), _words(e.title)), -sum(scores[e]))
    )


def _score(typed: str, entry: MethodEntry) -> int:
    """The weights of the places in which the word stands, doubled where it stands whole."""
    forms = {typed, f"{typed}s", typed.removesuffix("s") if len(typed) > 3 else typed}
    return sum(
        weight * (2 if forms & words else any(word.startswith(typed) for word in words))
        for weight, words in _words_by_weight(entry).items()
    )


@cache
def _words_by_weight(entry: MethodEntry) -> dict[int, set[str]]:
    places = {
        5: (entry.name, entry.title, entry.keywords.partition(" ")[0]),
        3: (entry.question, entry.keywords),
        2: (entry.section, entry.tab),
        1: (entry.needs, entry.gives),
    }
    return {weight: set(_words(" ".join(texts))) for weight, texts in places.items()}


def _words(text: str) -> list[str]:
    """Without case or accents. Any dash or other punctuation parts words."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
