"""What a method puts first, and going on from it to the next."""

from dataclasses import replace
from functools import cache

import pytest
from msgspec import structs

from crabwise.core.analysis.notes import NoteKind
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.project.analyses import new_scenario
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.project.conclusion import conclude
from crabwise.core.project.edits import PutSheet, apply, update_analysis
from crabwise.core.project.next_steps import available_steps, take_step
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.project.studies import settings_of, update_settings
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.sheet import ParseOptions
from crabwise.core.sheets.split_keys import SplitKey
from support.examples import example_run

# What only the user can add, after a step from an example.
STILL_NEEDED = {
    "square": "has no rows",
    "larvae": "salinity",
    "eggs": "Codes that mean berried",
    "impact": "Stock is blank",
    # These two get them through the species, which the window fills on the way.
    "catch-curve": "needs L∞ and K",
    "per-recruit": "M and today's F",
}
QUICK = {"replicates": 20}


@cache
def example(name, filters=(), split=(), **settings):
    if not (filters or split or settings):
        project, result = example_run(name)
        return project, project.analyses[0], result
    method = method_named(name)
    settings |= QUICK if method.long is True else {}
    project, result = finish(
        run_batch(BatchJob(method, {}, settings, filters, example=True, split=split))
    )
    return project, project.analyses[0], result


def offered(project, analysis, result):
    return [step.method for step in available_steps(project, analysis, result)]


def go_on(project, analysis, result, method):
    (step,) = (s for s in available_steps(project, analysis, result) if s.method == method)
    made, edit = take_step(project, analysis, result, step, ParseOptions())
    project, _undo = apply(project, edit)
    assert project.analysis(made.id) == made
    assert take_step(project, analysis, result, step, ParseOptions()) == (made, None)
    return project, made


def answer(project, analysis):
    return finish(compute(project, analysis, check_inputs(project, analysis)))


def cleared(project, analysis, name, role):
    binding = analysis.inputs[name]
    sheet = project.sheet(binding.sheet)
    columns = tuple(
        structs.replace(c, cells=Cells.blank(len(sheet)))
        if c.heading.id == binding.roles[role]
        else c
        for c in sheet.columns
    )
    return apply(project, PutSheet(structs.replace(sheet, columns=columns)))[0]


@pytest.mark.parametrize("name", METHODS)
def test_all_that_a_method_names_exists(name):
    method = method_named(name)
    settings = {setting.name for setting in method.settings}
    assert {*method.common_settings, *method.setting_figures} <= settings
    assert bool(method.common_settings) == (len(settings) > 4)
    assert {*method.setting_figures.values()} <= method.figures.keys()
    assert len([step for step in method.next_steps if not step.corrects]) <= 4
    for step in method.next_steps:
        target = method_named(step.method)
        assert step.table in ("", *(table.name for table in method.tables))
        assert {*step.keeps} <= settings & {setting.name for setting in target.settings}
        for sheet, column in {**step.columns, **target.needed_columns}.items():
            assert target.sheet(sheet).layouts[0].column(column)


@pytest.mark.parametrize("name", METHODS)
def test_a_common_setting_is_not_revealed_by_a_hidden_one(name):
    method = method_named(name)
    for common in method.common_settings:
        assert method.setting(common).when.keys() <= {"layout", *method.common_settings}


@pytest.mark.parametrize("name", METHODS)
def test_an_example_has_its_main_figure_and_table(name):
    _, _, result = example(name)
    assert result.main_figure in ("", *result.figures)
    assert len(result.table(result.main_table) if result.main_table else result.tables[0])


@pytest.mark.parametrize(
    ("name", "settings", "figure", "table"),
    [
        ("square", {}, "treatments", "pooled"),
        ("square", {"pool_by": ()}, "", "pooled"),
        ("compare", {}, "adjusted", "means"),
        ("summary", {}, "scatter", "groups"),
        ("summary", {"against": ()}, "box", "groups"),
        ("summary", {"against": (), "by": ()}, "histogram", "groups"),
        ("summary", {"against": (), "value": ("Density",)}, "bars", "counts"),
        ("larvae", {}, "stations", "stations"),
        ("larvae", {"filters": (Filter("station", "=", "North Head"),)}, "years", "stations"),
    ],
)
def test_the_main_figure_follows_what_was_chosen(name, settings, figure, table):
    _, _, result = example(name, **settings)
    assert (result.main_figure, result.main_table) == (figure, table)


def test_an_unsupported_result_may_lose_its_main_figure():
    _, _, result = example("square")
    graded = conclude(method_named("square"), result, [NoteKind("few", "blocking", "Too few.")()])
    assert list(graded.figures) == ["recaptures", "design"]
    assert graded.main_table == "pooled"


@pytest.mark.parametrize("name", METHODS)
def test_every_step_from_an_example_computes_or_says_what_it_needs(name):
    for method in offered(*example(name)):
        project, made = go_on(*example(name), method)
        if method_named(method).long is True:
            project, _ = apply(project, update_settings(project, made, QUICK))
        try:
            result = answer(project, project.analysis(made.id))
            needed = result.answer if result.verdict == "unsupported" else ""
        except InputError as error:
            needed = str(error)
        assert STILL_NEEDED[method] in needed if method in STILL_NEEDED else not needed


@pytest.mark.parametrize("name", METHODS)
def test_an_example_offers_every_step_unless_it_is_of_counts(name):
    is_counts = name in ("petersen", "schnabel", "depletion")
    declared = [step.method for step in method_named(name).next_steps]
    # The other corrections wait for an analysis to correct.
    expected = ["cjs"] if name == "tag-loss" else declared
    assert offered(*example(name)) == ([] if is_counts else expected)


def test_a_log_leads_from_method_to_method():
    project, analysis, result = example("catch-rate")
    for method in ("schnabel", "jolly-seber", "cjs"):
        project, analysis = go_on(project, analysis, result, method)
        result = answer(project, analysis)
    back = available_steps(project, analysis, result)[-1]
    assert take_step(project, analysis, result, back, ParseOptions()) == (project.analyses[0], None)
    assert len(project.studies) == 1


def test_no_step_is_offered_without_its_data():
    project, analysis, result = example("catch-rate")
    assert not offered(project, analysis, replace(result, refused=True))
    assert offered(cleared(project, analysis, "captures", "tag"), analysis, result) == [
        "catch-index"
    ]
    project, analysis, result = example("biomass")
    assert offered(cleared(project, analysis, "specimens", "clutch"), analysis, result) == [
        "mixture"
    ]
    project, analysis, result = example("diet")
    empty = [spec.from_rows([]) for spec in method_named("diet").tables]
    assert not offered(project, analysis, replace(result, tables=empty))


def test_filters_split_and_times_go_along():
    filters, split = (Filter("Sex", "=", "male"),), (SplitKey("Site"),)
    project, analysis, result = example("jolly-seber", filters, split, time_unit="week")
    project, made = go_on(project, analysis, result, "cjs")
    assert (made.filters, made.split) == (filters, split)
    assert settings_of(project, made)["time_unit"] == "week"
    assert len(answer(project, made).groups) == 2

    # With other filters it is another step.
    project, _ = apply(project, update_analysis(analysis, filters=()))
    assert go_on(project, project.analysis(analysis.id), result, "cjs")[1].id != made.id


def test_a_scenario_passes_on_its_own_occasions():
    project, analysis, result = example("jolly-seber")
    scenario, edit = new_scenario(project, analysis)
    project, _ = apply(project, edit)
    project, _ = apply(project, update_settings(project, scenario, {"occasions": "month"}))
    project, made = go_on(project, project.analysis(scenario.id), result, "cjs")
    assert settings_of(project, made)["occasions"] == "month"
    assert settings_of(project, analysis)["occasions"] == "trip"


def test_a_choice_of_hauls_and_the_species_go_along_but_not_a_choice_of_sex():
    project, analysis, result = example("biomass")
    hauls = Filter(project.sheet(analysis.inputs["hauls"].sheet).headers[1], "<", "0")
    project = structs.replace(project, species=(SQUAT_LOBSTER,))
    changes = {
        "filters": (hauls, Filter("Sex", "=", "male")),
        "species": {"subject": SQUAT_LOBSTER.id},
    }
    project, _ = apply(project, update_analysis(analysis, **changes))
    _, made = go_on(project, project.analysis(analysis.id), result, "eggs")
    assert (made.filters, made.species) == ((hauls,), changes["species"])
    assert made.study == analysis.study


def test_the_groups_of_a_split_stay_apart_in_a_copied_table():
    project, made = go_on(*example("mixture", split=(SplitKey("Sex"),)), "cohorts")
    assert len(answer(project, made).groups) == 2


@pytest.mark.parametrize("split", [(), (SplitKey("Density"),)])
def test_a_plan_starts_from_the_experiment(split):
    project, made = go_on(*example("square", split=split, hours=8, side_m=2), "square-plan")
    settings = settings_of(project, made)
    assert (settings["hours"], settings["side_m"], settings["sides"]) == (8, 2, (2, 4))
    assert (settings["mortality"], settings["emigration"]) == pytest.approx((0.42, 0.57), abs=0.02)


def test_an_experiment_starts_from_the_planned_design():
    project, analysis, result = example("square-plan", sides=(2,), durations=(12,), precision=0.9)
    project, made = go_on(project, analysis, result, "square")
    assert (made.own_settings["side_m"], made.own_settings["hours"]) == (2, 12)
