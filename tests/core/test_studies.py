"""Studies, scenarios and row ids."""

import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project import analyses, entry
from crabwise.core.project.chaining import new_analysis_on_result, refresh_sheet
from crabwise.core.project.columns import put_column
from crabwise.core.project.edits import apply
from crabwise.core.project.examples import load_example
from crabwise.core.project.history import History, Place
from crabwise.core.project.incoming_rows import append_sheet
from crabwise.core.project.input_sheets import change_layout
from crabwise.core.project.model import Project
from crabwise.core.project.runner import bound_sheet, cache_key, check_inputs, compute
from crabwise.core.project.second_entry import start_second_entry
from crabwise.core.project.sheet_reuse import new_analysis_on_sheet, switch_sheet
from crabwise.core.project.studies import settings_of, update_settings
from crabwise.core.project.transforms import TransformPlanner
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Heading, ParseOptions, RowIds
from crabwise.core.storage.project_file import open_project, save_project
from support.coverage import Sample, build_analysis
from support.sheets import build_project, build_sheet

POINT = ParseOptions()


class Desk(History):
    """A project that is edited as the window edits it. Analyses go by their ids."""

    def __init__(self):
        super().__init__(Project())

    def __getitem__(self, analysis):
        return self.project.analysis(analysis)

    def edit(self, make, analysis, *arguments):
        self.do("", make(self.project, self[analysis], *arguments), Place())

    def add(self, made):
        if made[1]:
            self.do("", made[1], Place())
        return made[0].id

    def open(self, method):
        return self.add(analyses.open_method(self.project, method_named(method), POINT))

    def example(self, method):
        analysis = self.open(method)
        return self.add(load_example(self.project, self[analysis], POINT))

    def scenario(self, analysis):
        return self.add(analyses.new_scenario(self.project, self[analysis]))

    def values(self, setting, *ids):
        return [settings_of(self.project, self[each])[setting] for each in ids]


@pytest.fixture
def desk():
    return Desk()


def test_the_methods_of_a_study_declare_its_parts_and_settings_alike():
    parts, shared, kinds = {}, {}, set()
    for method in map(method_named, METHODS):
        assert bool(method.study) == any(spec.study_part for spec in method.sheets)
        if kind := method.study:
            kinds.add(kind)
            for spec in (s for s in method.sheets if s.study_part and kind.opens_latest):
                layouts = [(each.name, [c.name for c in each.columns]) for each in spec.layouts]
                assert parts.setdefault((kind, spec.study_part), layouts) == layouts
            for setting in (s for s in method.settings if s.name in kind.settings):
                rule = (type(setting), setting.default, setting.describe())
                assert shared.setdefault((kind, setting.name), rule) == rule
    assert set(shared) == {(kind, name) for kind in kinds for name in kind.settings}


def test_a_survey_shares_its_sheets_and_settings_but_a_scenario_goes_its_own_way(desk):
    biomass, eggs = desk.example("biomass"), desk.open("eggs")
    scenario = desk.scenario(biomass)
    assert desk[eggs].inputs["hauls"] == desk[biomass].inputs["hauls"]
    desk.edit(update_settings, eggs, {"catchability": 0.5})
    assert desk.values("catchability", biomass, eggs, scenario) == [0.5, 0.5, 1]
    desk.edit(update_settings, scenario, {"catchability": 0.2})
    assert desk.values("catchability", biomass, eggs, scenario, desk.open("mixture")) == [
        0.5,
        0.5,
        0.2,
        0.5,
    ]


def test_the_methods_of_one_log_share_its_occasions(desk):
    cjs = desk.example("cjs")
    log = bound_sheet(desk.project, desk[cjs], "captures")
    schnabel = desk.add(
        new_analysis_on_sheet(desk.project, log, method_named("schnabel"), "occasions", POINT)
    )
    apart = desk.open("petersen")
    assert desk.values("occasions", cjs, schnabel, apart) == ["trip", "trip", "day"]
    desk.edit(update_settings, schnabel, {"occasions": "month"})
    assert desk.values("occasions", cjs, schnabel, apart) == ["month", "month", "day"]
    desk.edit(
        change_layout,
        schnabel,
        "occasions",
        method_named("schnabel").sheets[0].layouts[0],
        POINT,
    )
    desk.edit(update_settings, cjs, {"occasions": "day"})
    assert desk.values("occasions", cjs, schnabel) == ["day", "month"]


def test_choosing_a_surveys_hauls_brings_its_other_sheets_and_settings(desk):
    biomass, eggs = desk.example("biomass"), desk.open("eggs")
    desk.edit(update_settings, biomass, {"catchability": 0.5})
    sheets, second = desk.project.sheets, desk.open("eggs")
    assert desk[second].study != desk[eggs].study
    desk.edit(switch_sheet, second, "hauls", desk[biomass].inputs["hauls"].sheet)
    assert desk[second].inputs == desk[eggs].inputs
    assert desk.values("catchability", second) == [0.5]
    assert [sheet.id for sheet in desk.project.sheets] == [sheet.id for sheet in sheets]
    assert len(desk.project.studies) == 1


def test_an_example_leaves_the_settings_of_the_studys_other_analyses_alone(desk):
    fitness = desk.open("fitness")
    desk.edit(update_settings, fitness, {"days": 100})
    choice = desk.example("habitat-choice")
    default = method_named("fitness").setting("days").default
    assert desk.values("days", fitness, choice) == [100, default]
    desk.edit(update_settings, choice, {"days": 100})
    desk.edit(update_settings, fitness, {"days": 50})
    assert desk.values("days", fitness, choice) == [50, 50]


def test_no_choice_of_columns_in_a_scenario_reaches_its_original(desk):
    biomass = desk.example("biomass")
    scenario, eggs = desk.scenario(biomass), desk.open("eggs")
    hauls = bound_sheet(desk.project, desk[biomass], "hauls")
    catch = hauls.sheet.column(hauls.roles["catch_kg"]).heading
    desk.edit(
        put_column,
        biomass,
        "hauls",
        replace(catch, parse_options=ParseOptions(unit="t")),
        "catch_kg",
    )
    before = cache_key(desk.project, desk[biomass])
    desk.edit(put_column, scenario, "hauls", replace(catch, parse_options=POINT), "")
    assert cache_key(desk.project, desk[biomass]) == before
    for role in ("catch_kg", "stratum"):
        desk.edit(put_column, scenario, "hauls", Heading(role, f"Other {role}"), role)
        assert desk[scenario].inputs["hauls"].roles[role] == role
    assert desk[biomass].inputs["hauls"].roles == desk[eggs].inputs["hauls"].roles == hauls.roles
    mixture = desk.add(
        new_analysis_on_sheet(desk.project, hauls, method_named("mixture"), "hauls", POINT)
    )
    assert desk[mixture].inputs["hauls"].roles == hauls.roles


def test_a_column_that_fills_an_empty_role_serves_the_whole_study(desk):
    biomass = desk.example("biomass")
    scenario, eggs = desk.scenario(biomass), desk.open("eggs")
    desk.edit(put_column, biomass, "hauls", Heading("zone", "Zone"), "stratum")
    assert [desk[a].inputs["hauls"].roles["stratum"] for a in (scenario, eggs)] == ["zone"] * 2
    desk.edit(put_column, biomass, "hauls", Heading("depth", "Depth band"), "stratum")
    assert [desk[a].inputs["hauls"].roles["stratum"] for a in (scenario, eggs)] == ["zone"] * 2


def test_rows_added_in_a_scenario_are_read_in_full_by_its_original(desk):
    rate = desk.example("catch-rate")
    scenario, log = desk.scenario(rate), bound_sheet(desk.project, desk[rate], "captures")
    sheet = build_sheet("More", {"Date": ["2024-09-01"], "Count": ["12"]})
    more = BoundSheet(
        sheet, log.layout, dict(zip(("date", "count"), sheet.column_ids, strict=True))
    )
    desk.edit(lambda *given: append_sheet(*given).edit, scenario, "captures", more)
    assert "count" in desk[rate].inputs["captures"].roles.keys() - log.roles.keys()


def test_a_scenario_takes_the_place_of_its_deleted_original(desk):
    biomass = desk.example("biomass")
    scenario = desk.scenario(biomass)
    desk.edit(update_settings, scenario, {"catchability": 0.5})
    desk.edit(analyses.delete_analysis, biomass)
    eggs = desk.open("eggs")
    assert desk[eggs].study == desk[scenario].study
    assert desk.values("catchability", scenario, eggs) == [0.5, 0.5]


def _change_something(desk, data):
    def pick(items):
        return data.draw(st.sampled_from(list(items)))

    names = (
        "biomass",
        "mixture",
        "eggs",
        "cjs",
        "schnabel",
        "catch-rate",
        "fitness",
        "habitat-choice",
    )
    if not desk.project.analyses:
        return desk.open(pick(names))
    own = pick(analysis.id for analysis in desk.project.analyses)
    method = method_named(desk[own].method)
    spec, sheet = pick(method.sheets), pick(desk.project.sheets)
    bound = bound_sheet(desk.project, desk[own], spec.name)
    numbers = [s.name for s in method.settings if s.name in ("seed", "trip_gap_days")]
    planner = TransformPlanner(desk.project, desk[own], spec.name, POINT)
    return pick(
        [
            lambda: desk.open(pick(names)),
            lambda: desk.scenario(own),
            lambda: desk.edit(analyses.delete_analysis, own),
            lambda: desk.edit(switch_sheet, own, spec.name, sheet.id),
            lambda: desk.edit(change_layout, own, spec.name, pick(spec.layouts), POINT),
            lambda: desk.edit(update_settings, own, dict.fromkeys(numbers, pick([2, 3, 4]))),
            lambda: desk.do(
                "", entry.set_cell(bound, None, bound.sheet.column_ids[0], "1", POINT), Place()
            ),
            lambda: desk.add(start_second_entry(desk.project, desk[own], spec.name)),
            lambda: desk.do("", planner.reuse_layout("Next year").edit, Place()),
        ]
    )()


@settings(max_examples=150)
@given(st.data())
def test_after_any_edits_the_studies_hold_together_are_saved_and_are_undone(tmp_path, data):
    desk = Desk()
    for _ in range(data.draw(st.integers(2, 14))):
        with suppress(InputError):
            _change_something(desk, data)
    save_project(desk.project, tmp_path / "any.crabwise")
    assert finish(open_project(tmp_path / "any.crabwise")) == desk.project
    while desk.done:
        desk.undo()
    assert desk.project == Project()


def test_a_deleted_rows_id_is_not_used_again():
    history = History(build_project(build_sheet("Counts", {"marked": ["1", "2"]})))
    seen = history.project.sheets[0].rows.array.tolist()
    for _ in range(3):
        sheet = history.project.sheets[0]
        history.do("", entry.delete_rows(sheet, RowIds([seen[-1]])), Place())
        history.do("", entry.insert_rows(history.project.sheets[0], None, 1), Place())
        seen.append(history.project.sheets[0].rows[-1])
    assert len(set(seen)) == 5


def test_two_computers_issue_different_row_ids():
    code = "from crabwise.core.sheets.sheet import RowIds; print(RowIds.fresh(1)[0])"
    firsts = [int(subprocess.check_output([sys.executable, "-c", code])) for _ in range(2)]
    assert np.ptp(firsts) > 1_000_000


def test_a_refreshed_copy_that_gains_a_second_survey_tells_them_apart():
    random, cohorts = np.random.default_rng(1), method_named("cohorts")

    def mixture(*groups):
        lengths = {"length": np.tile(random.normal(30, 2, 200).round(), len(groups))}
        columns = lengths | {"group": np.repeat(groups, 200)}
        project, source = build_analysis(
            "mixture", Sample({"lengths": columns}, {}, {"biomass_t": 9})
        )
        return project, source, finish(compute(project, source, check_inputs(project, source)))

    project, source, result = mixture("")
    analysis, edit = new_analysis_on_result(
        project, source, result, "cohorts", cohorts, "cohorts", POINT
    )
    project = apply(project, edit)[0]
    copy = project.sheet(analysis.inputs["cohorts"].sheet)
    project = apply(project, refresh_sheet(project, copy, mixture("2010", "2016")[2], POINT))[0]
    rows = check_inputs(project, project.analysis(analysis.id))["cohorts"].data.every_row
    assert set(rows["group"]) == {"2010", "2016"}
