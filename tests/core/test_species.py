"""Species in a project: their constants, who takes them, and how they are kept."""

import json
import zipfile
from dataclasses import replace as replace_fields

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from crabwise.core.analysis.notes import NoteKind
from crabwise.core.analysis.setting_kinds import NumberList, NumericSetting
from crabwise.core.analysis.species import Constant, Species
from crabwise.core.analysis.species_constants import CONSTANT_GROUPS, CONSTANTS
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.methods.shared.species_presets import DUNGENESS_CRAB, PRESETS, SQUAT_LOBSTER
from crabwise.core.project import analyses
from crabwise.core.project.chaining import new_analysis_on_result
from crabwise.core.project.edits import PutSpecies, update_analysis
from crabwise.core.project.entry import set_cell
from crabwise.core.project.examples import load_example
from crabwise.core.project.history import History, Place
from crabwise.core.project.model import Project
from crabwise.core.project.runner import bound_sheet, check_inputs, compute
from crabwise.core.project.sheet_reuse import new_analysis_on_sheet, switch_sheet
from crabwise.core.project.source_notes import borrowing_notes
from crabwise.core.project.species import species_for_sheet
from crabwise.core.project.species_edits import choose_species, delete_species
from crabwise.core.project.species_sources import (
    describe_settings,
    find_fits,
    take_fit,
)
from crabwise.core.project.staleness import has_changed
from crabwise.core.project.studies import restore_settings, settings_of, update_settings
from crabwise.core.project.transforms import TransformPlanner
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.sheets.sheet import ParseOptions
from crabwise.core.storage.journal import Journal, Snapshot, recover
from crabwise.core.storage.project_file import DamagedProjectError, open_project, save_project
from support.species import species_with, write_survey

POINT = ParseOptions()
KING = species_with(growth_k=0.1, weight_a=0.0004, weight_b=3.14)
TANNER = species_with("Tanner crab", growth_k=0.3)
GROUPS = {group.label: group for group in CONSTANT_GROUPS}


class Desk(History):
    """A project that is edited as the window edits it. Analyses go by their ids."""

    def __getitem__(self, analysis):
        return self.project.analysis(analysis)

    def make(self, edit):
        self.do("", edit, Place())

    def edit(self, make, analysis, *arguments):
        self.make(make(self.project, self[analysis], *arguments))

    def add(self, made):
        self.make(made[1])
        return made[0].id

    def open(self, method):
        return self.add(analyses.open_method(self.project, method_named(method), POINT))

    def example(self, analysis):
        return self.add(load_example(self.project, self[analysis], POINT))

    def scenario(self, analysis):
        return self.add(analyses.new_scenario(self.project, self[analysis]))

    def choose(self, analysis, species, role="subject"):
        self.make(PutSpecies(species))
        self.edit(choose_species, analysis, role, species.id)

    def values(self, setting, *ids):
        return [settings_of(self.project, self[each])[setting] for each in ids]

    def subjects(self, *ids):
        return [self[each].species.get("subject") for each in ids]

    def source(self, analysis, setting):
        return describe_settings(self.project, self[analysis])[setting].text

    def result(self, analysis):
        checked = check_inputs(self.project, self[analysis])
        return finish(compute(self.project, self[analysis], checked))

    def cautions(self, analysis):
        values = settings_of(self.project, self[analysis])
        return [note.text for note in borrowing_notes(self.project, self[analysis], values)]


@pytest.fixture
def desk():
    return Desk(Project())


@pytest.fixture
def survey(cli, tmp_path):
    """A desk with a mixture of the user's own data, that analysis, and its specimens."""
    arguments, specimens = write_survey(tmp_path)
    cli.json("mixture", *arguments, "--save", tmp_path / "survey.crabwise")
    desk = Desk(finish(open_project(tmp_path / "survey.crabwise")))
    return desk, desk.project.analyses[0].id, specimens


def tagged_settings():
    return [s for name in METHODS for s in method_named(name).settings if s.constant]


def test_the_catalogue_and_the_settings_name_the_same_constants():
    named = {name for s in tagged_settings() for name in (s.constant, s.second_constant) if name}
    assert set(CONSTANTS) == named | {"weight_b_se"}
    assert len(CONSTANTS) == 1 + sum(len(group.constants) for group in CONSTANT_GROUPS)


def test_every_setting_accepts_whatever_the_catalogue_accepts_for_it():
    for setting in tagged_settings():
        constant = CONSTANTS[setting.constant]
        if isinstance(constant, NumericSetting):
            assert not setting.whole
            for end in (constant.low, constant.high):
                expected = (end,) if setting.second_constant else end
                assert setting.checked(end) == expected, setting.name
        elif isinstance(constant, NumberList):
            assert isinstance(setting, NumberList)
            assert setting.low <= constant.low <= constant.high <= setting.high
            assert not setting.whole
        else:
            assert setting.headers == constant.headers
        assert setting.unit in ("", constant.unit)


def test_the_presets_and_the_fits_hold_only_what_the_catalogue_accepts():
    for preset in PRESETS.values():
        for name, constant in preset.constants.items():
            assert CONSTANTS[name].checked(constant.value) == constant.value
    for method in map(method_named, METHODS):
        for fit in method.constant_fits:
            assert any(fit.cells.keys() <= set(group.names) for group in CONSTANT_GROUPS)
            fields = {"": method.values} | {table.name: table.fields for table in method.tables}
            for cell in fit.cells.values():
                assert cell.field in [field.name for field in fields[cell.table]]


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("survival_to_megalopa", [[10, 30, 45]], "row 1, “Survival” must be from 0 to 1"),
        ("days_by_temperature", [[10, 60], [15, ""]], "Row 2 needs a number for “Days”"),
        ("days_by_temperature", [[10, 60], [10, 50]], "Row 2 repeats"),
        ("stage_ends", "0.5, 0.4, 1", "above the one before"),
        ("stage_ends", "0.4, 0.8", "must be 1"),
    ],
)
def test_what_no_method_could_use_is_refused(name, value, reason):
    with pytest.raises(InputError, match=reason):
        CONSTANTS[name].checked(value)


@pytest.mark.parametrize(
    ("name", "latin", "is_same"),
    [
        ("dungeness  CRAB", "", True),
        ("Metacarcinus magister", "", True),
        ("Market crab", "Metacarcinus magister (Dana, 1852)", True),
        ("Dungeness crab", "Cancer magister", True),
        ("Dungeness crab", "Cancer productus", False),
        ("Squid", "Berryteuthis magister", False),
        ("Red rock crab", "", False),
    ],
)
def test_which_species_are_the_same(name, latin, is_same):
    assert Species("", name, latin).is_same_as(DUNGENESS_CRAB) == is_same


def test_a_typed_value_overrides_even_if_it_is_the_default_until_the_species_is_typed(desk):
    cohorts = desk.open("cohorts")
    desk.choose(cohorts, KING)
    assert (desk.values("k", cohorts), desk.source(cohorts, "k")) == ([0.1], "From Red king crab")
    assert desk.source(cohorts, "mortality") == "Squat lobster's"
    for typed in (0.5, SQUAT_LOBSTER.value("growth_k")):
        desk.edit(update_settings, cohorts, {"k": typed})
        assert (desk.values("k", cohorts), desk.source(cohorts, "k")) == ([typed], "Your own value")
    desk.edit(update_settings, cohorts, {"k": 0.1})
    desk.make(PutSpecies(species_with(growth_k=0.2)))
    assert desk.values("k", cohorts) == [0.2]


def test_a_blank_overrides_for_the_whole_study_but_not_for_its_scenario(desk):
    biomass, eggs = desk.open("biomass"), desk.open("eggs")
    desk.choose(biomass, KING)
    scenario = desk.scenario(biomass)
    desk.edit(update_settings, biomass, {"weight_a": ""})
    mixture = desk.open("mixture")
    assert desk.values("weight_a", biomass, eggs, mixture, scenario) == [None, None, None, 0.0004]
    desk.edit(restore_settings, eggs, {"weight_a": None})
    desk.make(PutSpecies(species_with(weight_a=0.002, weight_b=3)))
    assert desk.values("weight_a", biomass, eggs, mixture, scenario) == [0.002] * 4


def test_choosing_a_species_keeps_what_was_typed_and_deleting_it_can_be_undone(desk):
    cohorts = desk.open("cohorts")
    desk.edit(update_settings, cohorts, {"k": 0.5})
    desk.choose(cohorts, KING)
    desk.make(PutSpecies(TANNER))
    before = desk.project
    assert desk.values("k", cohorts) + desk.values("b", cohorts) == [0.5, 3.14]
    desk.make(delete_species(desk.project, KING.id))
    assert desk.values("k", cohorts) + desk.values("b", cohorts) == [0.5, 3.177]
    assert desk.project.species == (TANNER,)
    desk.undo()
    assert desk.project == before


def test_a_choice_reaches_those_in_the_study_that_have_none(desk):
    biomass, eggs, mixture, apart = map(desk.open, ("biomass", "eggs", "mixture", "cohorts"))
    scenario = desk.scenario(biomass)
    desk.choose(scenario, TANNER)
    assert desk.subjects(biomass, eggs, mixture) == [None] * 3
    desk.choose(eggs, KING)
    assert desk.subjects(biomass, mixture, scenario, apart) == [KING.id, KING.id, TANNER.id, None]
    desk.edit(choose_species, eggs, "subject", "")
    assert desk.subjects(biomass, eggs) == [KING.id, None]


def test_a_new_analysis_takes_its_studys_species_or_the_only_one(desk):
    biomass = desk.open("biomass")
    desk.choose(biomass, KING)
    other = desk.open("petersen")
    assert desk.subjects(desk.open("cohorts"), other) == [KING.id, None]
    desk.choose(other, KING)
    opened = map(desk.open, ("larvae", "summary", "compare"))
    assert desk.subjects(*opened) == [KING.id, None, None]
    assert desk[desk.open("consumption")].species == {}
    desk.make(PutSpecies(TANNER))
    assert desk.subjects(desk.open("eggs"), desk.open("movement")) == [KING.id, None]


def test_a_predator_is_not_taken_for_the_subject(desk):
    desk.choose(desk.open("diet"), PRESETS["Pacific cod"], "predator")
    assert desk[desk.open("consumption")].species == {"predator": "Pacific cod"}
    assert desk.subjects(desk.open("biomass")) == [None]


def test_an_example_never_gets_the_users_species(desk):
    biomass, eggs, fitness = map(desk.open, ("biomass", "eggs", "fitness"))
    desk.choose(biomass, KING)
    desk.choose(fitness, KING)
    desk.example(biomass)
    desk.example(fitness)
    assert desk.subjects(biomass, eggs, fitness, desk.open("mixture")) == [None] * 4
    assert desk.subjects(desk.example(biomass)) == [None]
    hauls = bound_sheet(desk.project, desk[biomass], "hauls")
    again = new_analysis_on_sheet(desk.project, hauls, method_named("eggs"), "hauls", POINT)
    assert desk.subjects(desk.add(again), desk.open("biomass")) == [None, KING.id]


def test_copies_and_analyses_of_its_sheets_or_results_keep_the_species(survey):
    desk, mixture, _ = survey
    desk.make(PutSpecies(TANNER))
    desk.choose(mixture, KING)
    result = desk.result(mixture)

    def send(method):
        target = method_named(method)
        name = target.sheets[0].name
        return desk.add(
            new_analysis_on_result(
                desk.project, desk[mixture], result, "cohorts", target, name, POINT
            )
        )

    cohorts = send("cohorts")
    assert [desk.source(cohorts, name) for name in ("k", "b")] == ["From Red king crab"] * 2
    hauls = bound_sheet(desk.project, desk[mixture], "hauls")
    eggs = desk.add(
        new_analysis_on_sheet(desk.project, hauls, method_named("eggs"), "hauls", POINT)
    )
    desk.make(TransformPlanner(desk.project, desk[eggs], "hauls", POINT).reuse_layout("Next").edit)
    next_year = desk.project.analyses[-1].id
    assert desk.subjects(eggs, next_year, send("summary")) == [KING.id] * 3
    desk.edit(update_settings, mixture, {"k": SQUAT_LOBSTER.value("growth_k")})
    assert desk.values("k", send("cohorts")) == [SQUAT_LOBSTER.value("growth_k")]


def test_a_sheet_of_two_species_passes_on_that_of_the_rows_in_view(survey):
    desk, first, _ = survey
    second = desk.scenario(first)
    for analysis, species, where in ((first, KING, "haul<=10"), (second, TANNER, "haul>10")):
        desk.choose(analysis, species)
        desk.make(update_analysis(desk[analysis], filters=(parse_filter(where),)))
        bound = bound_sheet(desk.project, desk[analysis], "specimens")
        assert species_for_sheet(desk.project, method_named("eggs"), bound) == {
            "subject": species.id
        }
        assert species_for_sheet(desk.project, method_named("summary"), bound) == {}


def test_borrowed_constants_are_named_until_they_are_replaced(desk):
    cohorts = desk.open("cohorts")
    k, b, mortality = (method_named("cohorts").setting(n).label for n in ("k", "b", "mortality"))
    desk.choose(cohorts, replace(SQUAT_LOBSTER, id="own"))
    assert desk.cautions(cohorts) == []
    desk.make(PutSpecies(replace(SQUAT_LOBSTER, id="own", latin="Munida gregaria")))
    assert "Pleuroncodes monodon, and not of Munida gregaria" in desk.cautions(cohorts)[0]
    borrowed = {"mortality": SQUAT_LOBSTER.constants["mortality"]}
    desk.choose(cohorts, replace(KING, constants=KING.constants | borrowed))
    (caution,) = desk.cautions(cohorts)
    assert [f"“{label}”" in caution for label in (k, b, mortality)] == [False, False, True]
    own = {"mortality": Constant(SQUAT_LOBSTER.value("mortality"))}
    desk.make(PutSpecies(replace(KING, constants=KING.constants | own)))
    assert desk.cautions(cohorts) == []


def test_weights_taken_from_a_survey_are_its_least_squares_until_it_changes(survey):
    desk, mixture, specimens = survey
    by_sex, together = find_fits(desk.project, KING.id, GROUPS["Size and weight"])
    result = desk.result(mixture)
    constants = take_fit(desk.project, *by_sex, result)
    for found, name, rows in (
        (constants, "weight", specimens[specimens.sex == "m"]),
        (constants, "female_weight", specimens[specimens.sex == "f"]),
        (take_fit(desk.project, *together, result), "weight", specimens),
    ):
        b, log_a = np.polyfit(np.log(rows.length), np.log(rows.weight_g), 1)
        pair = found[f"{name}_a"].value, found[f"{name}_b"].value
        assert pair == pytest.approx((np.exp(log_a), b), rel=1e-5)
    desk.choose(mixture, replace(KING, constants=constants))
    assert not has_changed(desk.project, constants["weight_a"])
    assert not list(find_fits(desk.project, TANNER.id, GROUPS["Size and weight"]))
    bound = bound_sheet(desk.project, desk[mixture], "specimens")
    desk.make(set_cell(bound, bound.sheet.rows[0], bound.roles["weight_g"], "500", POINT))
    assert "has changed since" in desk.source(mixture, "weight_a")
    desk.undo()
    assert desk.source(mixture, "weight_a") == "From Red king crab"


def test_nothing_is_taken_from_an_unsupported_result_too_few_data_or_an_example(survey):
    desk, mixture, _ = survey
    by_sex = next(find_fits(desk.project, KING.id, GROUPS["Size and weight"]))
    blocked = [NoteKind("trial", "blocking").worded("No.")]
    with pytest.raises(InputError, match="do not support"):
        take_fit(desk.project, *by_sex, replace_fields(desk.result(mixture), notes=blocked))
    bound = bound_sheet(desk.project, desk[mixture], "specimens")
    sex = bound.sheet.column(bound.roles["sex"]).cells.texts()
    for at in (at for at, text in enumerate(sex) if text == "f"):
        desk.make(set_cell(bound, bound.sheet.rows[at], bound.roles["weight_g"], "", POINT))
    with pytest.raises(InputError, match="too few data"):
        take_fit(desk.project, *by_sex, desk.result(mixture))
    desk.example(mixture)
    fits = find_fits(desk.project, KING.id, GROUPS["Size and weight"])
    assert {each.analysis.id for each in fits} == {mixture}


@settings(max_examples=60)
@given(st.data())
def test_after_any_edits_species_are_saved_recovered_undone_and_redone(tmp_path, data):
    def pick(items):
        return data.draw(st.sampled_from(list(items)))

    def type_constant(own):
        setting = pick(s for s in method_named(desk[own].method).settings if s.constant)
        values = [s.value(setting.constant) for s in every if setting.constant in s.constants]
        value = pick([setting.default, *values])
        desk.edit(pick([update_settings, restore_settings]), own, {setting.name: value})

    def change(own):
        method = method_named(desk[own].method)
        pick(
            [
                lambda: desk.open(pick(names)),
                lambda: desk.scenario(own),
                lambda: desk.edit(analyses.delete_analysis, own),
                lambda: desk.choose(own, pick(every), pick(method.species_roles)),
                lambda: desk.choose(own, KING, method.species_roles[-1]),
                lambda: (
                    desk.project.species
                    and desk.make(delete_species(desk.project, pick(desk.project.species).id))
                ),
                lambda: desk.edit(
                    switch_sheet, own, pick(method.sheets).name, pick(desk.project.sheets).id
                ),
                lambda: type_constant(own),
            ]
        )()

    names, every = ("biomass", "mixture", "larvae", "consumption"), (KING, *PRESETS.values())
    desk = Desk(Project())
    for _ in range(data.draw(st.integers(3, 14))):
        if desk.project.analyses:
            change(pick(a.id for a in desk.project.analyses))
        else:
            desk.open(pick(names))
    end = desk.project
    save_project(end, tmp_path / "any.crabwise")
    assert finish(open_project(tmp_path / "any.crabwise")) == end
    while desk.done:
        desk.undo()
    assert desk.project == Project()
    journal = Journal(tmp_path / "work.journal", lambda: None)
    journal.begin(Snapshot(desk.project, "", None, False))
    while desk.undone:
        journal.record(desk.redo().edit)
    journal.close()
    assert desk.project == recover(journal.path).project == end


def _constants(manifest):
    return manifest["species"][0]["constants"]


@pytest.mark.parametrize(
    ("spoil", "is_newer"),
    [
        (lambda m: m["species"].clear(), False),
        (lambda m: m["species"].append(m["species"][0]), False),
        (lambda m: m["species"][0].update(name=" "), False),
        (lambda m: _constants(m)["growth_k"].update(value=-1), False),
        (lambda m: _constants(m)["growth_k"].update(value=None), False),
        (lambda m: _constants(m).update(days_by_temperature={"value": [3, {}]}), False),
        (lambda m: _constants(m).update(claw_size={"value": 1}), True),
        (lambda m: m["analyses"][0]["overrides"].append("claws"), True),
        (lambda m: m["analyses"][0]["species"].update(prey=KING.id), True),
    ],
)
def test_a_file_whose_species_do_not_hold_together_is_refused(desk, tmp_path, spoil, is_newer):
    desk.choose(desk.open("cohorts"), KING)
    save_project(desk.project, path := tmp_path / "spoilt.crabwise")
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    spoil(manifest := json.loads(members["manifest.json"]))
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    with pytest.raises(InputError) as refusal:
        finish(open_project(path))
    assert ("newer version" in str(refusal.value)) == is_newer
    assert isinstance(refusal.value, DamagedProjectError) != is_newer
