"""A report's Methods, held to the inputs that they describe."""

import re

import numpy as np
import pandas as pd
import pytest
import scipy

from crabwise import __version__
from crabwise.core.analysis import setting_kinds as kinds
from crabwise.core.analysis.prose import format_value
from crabwise.core.common.dates import MONTHS
from crabwise.core.common.errors import InputError
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.conclusion import failed_result
from crabwise.core.project.runner import settings_in_use
from crabwise.core.report.methods_section import MethodsText, write_methods
from crabwise.core.report.settings_tables import tabulate_settings
from support.prose import example_frame, prose, run

CITATION = re.compile(r"([A-Z][a-z]+)(?: and [A-Z][A-Za-z]+| et al\.)? \(?(19\d\d|20[0-2]\d)\b")


def day(text):
    return f"{pd.Timestamp(text).day} {pd.Timestamp(text):%B}"


def log_facts(log):
    first, last = day(log.date.min()), day(log.date.max())
    return [
        f"at {log.site.nunique()} sites",
        f"on {log.date.nunique()} days between {first} and {last} 2024",
        f"led to {log.tag.dropna().duplicated().sum()} recaptures",
    ]


def haul_facts(log):
    own = log[log.fate != "returned"]
    hauls = own.groupby(["date", "trap"]).ngroups
    return [f"on {own.date.nunique()} days", f"{own.sex.count():,} animals in {hauls} hauls"]


def trip_facts(log):
    gaps = pd.to_datetime(log.date).drop_duplicates().sort_values().diff().dt.days
    return [*log_facts(log), f"{(gaps > 3).sum() + 1} sampling occasions", f"{len(log)} captures"]


def model_facts(log):
    days, again = log.Date.nunique(), log.Tag.duplicated().sum()
    return [f"on {days} days", f"{len(log):,} captures", f"led to {again} recaptures"]


def return_facts(table):
    returned = table.iloc[:, 2:].sum().sum()
    return [f"{table.Released.sum():,} animals", f"returned {returned:.0f} tags from 2019 to 2024"]


def move_facts(log):
    tags = log.tag[log.tag != "empty"]
    again = tags[tags.duplicated()]
    return [
        f"{len(again)} moves by {again.nunique()} animals",
        f"Fishers reported {(log.fate == 'returned').sum()} ",
    ]


def specimen_facts(animals):
    sizes = animals.length
    return [f"carapace length of {len(animals):,} animals ({sizes.min()} to {sizes.max()} mm)"]


def animal_facts(animals):
    sizes = animals["Size (mm)"]
    return [f"of {len(animals):,} crabs ({sizes.min()} to {sizes.max()} mm)", day(animals.Date[0])]


def count_facts(counts):
    caged = counts[counts.control != "yes"]
    return [
        f"{len(caged)} counts of settlers from {caged.pulse.nunique()} ",
        f"{caged.settlers.sum()} settlers",
    ]


def sea_facts(sea):
    return [f"{sea.temperature.count():,} readings at {sea.station.nunique()} stations"]


def stomach_facts(rows):
    fish = rows.groupby(["year", "haul", "stomach"]).predator_length.first()
    return [f"contents of {(fish >= 30).sum()} stomachs", f"further {(fish < 30).sum()} stomachs"]


# For each method: a sheet of its example, and phrases worked out from that file.
FACTS = {
    "square": (
        "plots",
        lambda f: [
            f"{len(f)} plots",
            f"{4 * f.released.sum():,} animals",
            f"{f.filter(regex='^(red|blue)_').to_numpy().sum()} recaptures",
        ],
    ),
    "compare": (
        "data",
        lambda f: [f"{len(f)} records", f"“Habitat” had {f.Habitat.nunique()} levels"],
    ),
    "summary": ("data", lambda f: [f"{len(f)} records of “Growth (mm)”"]),
    "petersen": (
        "samples",
        lambda f: [
            f"{f.marked.sum()} animals marked and {f.caught.sum()} caught later",
            f"with {f.recaptured.sum()} recaptures",
        ],
    ),
    "schnabel": (
        "occasions",
        lambda f: [
            f"{len(f)} visits, with {f.caught.sum()} captures",
            f"{f.recaptured.sum()} recaptures",
        ],
    ),
    "depletion": (
        "passes",
        lambda f: [
            f"{len(f)} removal passes",
            f"came to {f.catch.sum()} ",
            f"{f.effort.min()} to {f.effort.max()}",
        ],
    ),
    "movement": ("captures", move_facts),
    "catch-index": ("captures", haul_facts),
    "catch-rate": ("captures", lambda f: [*log_facts(f), f"catch was {len(f)} animals"]),
    "tag-growth": (
        "captures",
        lambda f: [
            f"{f.tag[f['size'].notna()].duplicated().sum()} pairs of measurements",
            f"fishers gave {(f.fate == 'returned').sum()} recaptures",
        ],
    ),
    "jolly-seber": ("captures", trip_facts),
    "cjs": ("captures", lambda f: [*trip_facts(f), f"{4 * 4} Cormack–Jolly–Seber models"]),
    **dict.fromkeys(("closed", "popan", "multistate", "robust"), ("captures", model_facts)),
    "tag-returns": ("returns", return_facts),
    "tag-loss": (
        "captures",
        lambda f: [f"{f.second_tag.nunique()} animals released with two tags"],
    ),
    "larvae": ("temperature", sea_facts),
    "larvae-theory": ("temperature", lambda f: [*sea_facts(f), f"calendar day at {f.station[0]}"]),
    "biomass": ("hauls", lambda f: [f"{len(f)} trawl hauls from one survey ({f.survey[0]})"]),
    "eggs": ("specimens", lambda f: [*specimen_facts(f), f"all {(f.sex == 'f').sum():,} females"]),
    "mixture": ("specimens", specimen_facts),
    "cohorts": (
        "cohorts",
        lambda f: [f"{len(f)} year-classes", f"aged {f.age.min()} to {f.age.max()} years"],
    ),
    **dict.fromkeys(("size-weight", "maturity"), ("animals", animal_facts)),
    **dict.fromkeys(("elefan", "catch-curve"), ("lengths", animal_facts)),
    "settlement-counts": ("counts", count_facts),
    "habitat-choice": ("counts", count_facts),
    "diet": ("stomachs", stomach_facts),
    "consumption": (
        "groups",
        lambda f: [f"{f.size_group.nunique()} size groups", f"{f.days[0]} days for “{f.prey[0]}”"],
    ),
    "impact": ("years", lambda f: ["in {}, {} and {}.".format(*f.year)]),
}
# The settings that change nothing in an example's answer, or only how it is drawn.
SILENT = {
    **{
        name: {"shedding_rate_se"}
        for name in ("jolly-seber", "cjs", "popan", "multistate", "robust", "tag-returns")
    },
    "diet": {"separate", "prey_shown"},
    "square": {"period_hours"},
    "compare": {"error_bars"},
    "catch-rate": {"size_class_mm"},
    "tag-growth": {"moulting"},
    "larvae": {"drop_flagged"},
    "larvae-theory": {"drop_flagged"},
    "biomass": {"map_style"},
    "eggs": {"map_style"},
    "mixture": {"interval", "means"},
    "cohorts": {"older"},
    "maturity": {"basis"},
    "elefan": {"samples"},
    "catch-curve": {"guess"},
    "fitness": {"eggs_per_gram", "most_adults", "patches_from"},
    "consumption": {"separate", "ration", "ration_rate", "ration_prey_size", "ration_warming"},
    "summary": {"error_bars", "period", "split", "statistic"},
}


@pytest.mark.parametrize("name", [name for name in METHODS if method_named(name).example.files])
def test_the_data_are_described_as_they_are_in_the_file(name):
    sheet, list_facts = FACTS[name]
    text = prose(name)
    assert [fact for fact in list_facts(example_frame(name, sheet)) if fact not in text] == []
    assert text.startswith("This analysis used an example supplied with Crabwise")
    assert "were sampled" not in text


def test_a_model_without_data_is_described_by_its_settings():
    assert "tried 6 designs" in prose("square-plan", plots=(3, 6, 9), durations=(2, 4, 4))
    assert "survival and size at 1 adult." in prose("fitness", adults=1)
    assert "βR" not in prose("fitness", allee="no")


def check_wording(name, methods):
    text = " ".join(methods.paragraphs)
    cited = {pair for pair in CITATION.findall(text) if pair[0] not in MONTHS}
    listed = {(work.split()[0], re.search(r"\((\d{4})\)", work)[1]) for work in methods.references}
    assert cited == listed
    assert re.findall(r"[a-z]_[a-z]|[{}]|\bnan\b|None|  | [,.]", text) == []
    assert re.findall(r"(?<![\d,.])\b1 (?!was)[a-z-]+[^s\W]s\b", text) == []
    assert [s.label for s in method_named(name).settings if f"{s.label}:" in text] == []
    assert all(re.fullmatch(r"[A-Z].*\.", paragraph) for paragraph in methods.paragraphs)


@pytest.mark.parametrize("name", METHODS)
def test_an_example_cites_what_it_lists_and_states_its_assumptions(name):
    methods = write_methods(*run(name))
    check_wording(name, methods)
    assert methods.references
    assert " assume" in methods.paragraphs[-1]
    assert f"Crabwise {__version__} (Python 3." in methods.paragraphs[-1]
    assert f"NumPy {np.__version__}, SciPy {scipy.__version__} and " in methods.paragraphs[-1]


def other_values(setting, value):
    match setting:
        case kinds.Choice():
            return [option for option in setting.options if option != value]
        case kinds.Switch():
            return [not value]
        case kinds.NumericSetting() if value is not None:
            step = 1 if setting.whole or not value else abs(value) / 10
            return [value + step if value + step <= setting.high else value - step]
    return []


@pytest.mark.parametrize("name", METHODS)
def test_the_prose_changes_with_every_setting_that_matters(name):
    project, analysis, _ = run(name)
    method, before, silent = method_named(name), prose(name), set()
    for key, value in settings_in_use(project, analysis).items():
        for other in other_values(method.setting(key), value):
            try:
                methods = write_methods(*run.__wrapped__(name, **{key: other}))
            except InputError:
                # Not every option suits the example's data.
                continue
            check_wording(name, methods)
            if " ".join(methods.paragraphs) == before:
                silent.add(key)
    assert silent == SILENT.get(name, set())


@pytest.mark.parametrize(
    ("name", "change", "before", "after"),
    [
        ("cjs", {"c_hat": 1.5}, "by AICc", "by QAICc"),
        ("cjs", {"phi": "constant", "p": "constant"}, "ranked", "one Cormack"),
        ("compare", {"covariates": ()}, "ANCOVA", "ANOVA"),
        ("mixture", {"components": 3}, "(BIC)", "beforehand, at 3."),
        ("mixture", {"modes": (24.0, 35.0)}, "(BIC)", "gave (24 and 35 mm)"),
        ("settlement-counts", {"link": "log"}, "at or above zero", "a log link"),
        ("summary", {"fit": "power"}, "a straight line", "as a power of"),
        ("square", {"efficiency": 0.8}, "every animal still in a plot", "to be 80 %"),
        ("biomass", {"area_km2": 500}, "traced", "the area to be 500 km²"),
        ("biomass", {"interval": "bootstrap"}, "Student's t", "random seed 1"),
        ("biomass", {"weight_a": 0.001, "weight_b": 3}, "were weighed", "a = 0.001 and b = 3."),
        ("cohorts", {"mortality": 0.5}, "took k, b and M from", "We entered M ourselves"),
    ],
)
def test_a_setting_is_told_in_words(name, change, before, after):
    first, second = prose(name), prose(name, **change)
    assert (before in first, after in first) == (True, False)
    assert (before in second, after in second) == (False, True)


@pytest.fixture
def own_log(tmp_path):
    log = example_frame("cjs", "captures")
    log.to_csv(path := tmp_path / "Pots.csv", index=False)
    return log, (("captures", path),)


@pytest.mark.parametrize(
    ("species", "opening"),
    [
        ((), "Animals were sampled"),
        ("Squat lobster", "The species was squat lobster (Pleuroncodes monodon). Animals were"),
        ("Snow crab", "The species was snow crab (Chionoecetes opilio). Crabs were sampled"),
    ],
)
def test_only_a_crab_is_called_one(own_log, species, opening):
    text = prose("catch-rate", own_log[1], species=species)
    assert text.startswith(opening)
    assert bool(re.search(r"\bcrabs?\b", text)) == (species == "Snow crab")


def test_filters_and_lost_rows_are_counted_in_words(own_log):
    log, paths = own_log
    log = log.astype({"size": object})
    kept = log[(log.sex == "F") & (log.date < "2024-09-01")]
    log.loc[kept.index[0], "size"] = "oops"
    log.to_csv(paths[0][1], index=False)
    text = prose("catch-rate", paths, where=("sex=female", "date<2024-09-01"))
    assert "“sex” was “female” and “date” was before 1 September 2024." in text
    left_out = f"{len(log) - len(kept)} outside that selection and 1 with an error."
    assert f"Of the {len(log)} rows in “Pots”, we left out {left_out}" in text
    assert f"catch was {len(kept) - 1} animals" in text
    assert "proportion of males" not in text


def test_another_species_constants_are_said_to_be_borrowed(tmp_path):
    example_frame("cohorts", "cohorts").to_csv(path := tmp_path / "ages.csv", index=False)
    methods = write_methods(*run("cohorts", (("cohorts", path),), species="Mud crab"))
    assert "We borrowed k, b and M" in methods.paragraphs[1]


def test_a_split_describes_the_whole_and_names_the_groups_that_differ(tmp_path):
    plots = example_frame("square", "plots")
    plots["efficiency"] = plots["Time of day"].map({"day": 1, "night": 0.9})
    plots.to_csv(path := tmp_path / "plots.csv", index=False)
    text = prose("square", (("plots", path),), by=("Time of day",), pool_by=("Density",))
    assert f"had {len(plots)} plots" in text
    assert "separately for each value of “Time of day”, which made 2 groups." in text
    assert "For day only: We took every animal" in text
    assert "For night only: We took the chance of recatching one" in text
    assert text.count("Etherington") == 1
    assert "That made" not in text


def test_an_unsupported_result_says_only_what_was_tried(cli):
    path = cli.file("marked,caught,recaptured\n9,1,1\n")
    text = prose("petersen", (("samples", path),))
    assert "9 animals marked and 1 caught later, with 1 recapture." in text
    assert "We set out to" in text
    assert "We estimated" not in text


def test_an_analysis_with_no_result_has_no_methods():
    project, analysis, _ = run("petersen")
    failed = failed_result(method_named("petersen"), InputError("The sheet has no rows."))
    assert write_methods(project, analysis, failed) == MethodsText([], [])


def test_the_appendix_has_what_the_prose_passes_over():
    project, analysis, _ = run("square", where=("plot<40",), by=("Density",), seed=7)
    (table,) = tabulate_settings(project, analysis)
    values = {row["setting"]: row["value"] for row in table.records()}
    assert values["Rows used"].startswith("39 of the 48 rows")
    assert (values["Rows kept"], values["Analysed apart by"]) == ("plot < 40", "Density")
    assert (values["Rescale rates to"], values["Random seed"]) == ("24 h", "7")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (1000, "1,000"),
        (1234.5, "1,234.5"),
        (-0.06, "−0.06"),
        (5.98e-4, "0.000598"),
        (100 * 0.07, "7"),
        (2e-9, "2.000×10⁻⁹"),
        (0, "0"),
    ],
)
def test_values_are_printed_as_in_a_journal(number, text):
    assert format_value(number) == text


def test_heeia_is_described_with_its_untraced_recaptures(public_data):
    path = public_data / "recapture" / "Heeia_crabdata_Apr2019.csv"
    dates = pd.to_datetime(pd.read_csv(path).RetrieveDate)
    text = prose("catch-rate", (("captures", path),), by=("date:month",))
    assert f"on {dates.nunique()} days between 7 March 2017 and 18 April 2019" in text
    assert f"which made {dates.dt.to_period('M').nunique()} groups" in text
    assert "led to 3 recaptures" in text
    assert "which affected 8 records" in text
    assert " only:" not in text
