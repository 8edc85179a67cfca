"""What travels with data into a new site, another method, or a refreshed copy."""

import numpy as np
import pytest
from msgspec.structs import replace

from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.project.analyses import delete_analysis, new_analysis, new_scenario, new_site
from crabwise.core.project.chaining import new_analysis_on_result, refresh_sheet
from crabwise.core.project.columns import put_column
from crabwise.core.project.edits import PutSpecies, SetHeading, apply, update_analysis, update_sheet
from crabwise.core.project.examples import load_example
from crabwise.core.project.model import Project
from crabwise.core.project.runner import bound_sheet, cache_key, check_inputs, compute
from crabwise.core.project.sheet_reuse import new_analysis_on_sheet
from crabwise.core.project.staleness import is_stale
from crabwise.core.project.studies import settings_of, update_settings
from crabwise.core.project.transforms import TransformPlanner
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.sheets.sheet import Heading, ParseOptions
from crabwise.core.sheets.split_keys import SplitKey
from crabwise.core.storage.project_file import open_project, save_project
from crabwise.core.storage.validation import validate_project
from support.coverage import Sample, build_analysis
from support.sheets import build_project, build_sheet, list_rows

DAY_FIRST = ParseOptions(dates="dmy")


class Bench:
    """A project whose analyses go by their ids, and whose every edit is checked to undo."""

    def __init__(self, project):
        self.project, self.first = project, "".join(a.id for a in project.analyses[:1])

    def __getitem__(self, key):
        return self.project.analysis(key)

    def do(self, edit):
        changed, inverse = apply(self.project, edit)
        assert apply(changed, inverse)[0] == self.project
        self.project = changed

    def add(self, made):
        self.do(made[1])
        return made[0].id

    def bound(self, key):
        return bound_sheet(self.project, self[key], next(iter(self[key].inputs)))

    def heading(self, key, header):
        return self.bound(key).find(header).heading

    def describe(self, header, **changes):
        heading = replace(self.heading(self.first, header), **changes)
        self.do(SetHeading(self.bound(self.first).sheet.id, heading))

    def set(self, key, **values):
        self.do(update_settings(self.project, self[key], values))

    def settings(self, key):
        return settings_of(self.project, self[key])

    def run(self, key):
        return finish(compute(self.project, self[key], check_inputs(self.project, self[key])))

    def new_site(self, key):
        return self.add(new_site(self.project, self[key], DAY_FIRST))

    def send(self, key, table, method):
        target = method_named(method)
        name = target.sheets[0].name
        return self.add(
            new_analysis_on_result(
                self.project, self[key], self.run(key), table, target, name, DAY_FIRST
            )
        )

    def refresh(self, key):
        sheet = self.bound(key).sheet
        self.do(refresh_sheet(self.project, sheet, self.run(sheet.source.analysis), DAY_FIRST))
        assert not is_stale(self.project, self.bound(key).sheet)


@pytest.fixture
def log():
    columns = {
        "Date": ["05/01/2024"] * 4 + ["05/02/2024"] * 4,
        "Tag": list("abcdabef"),
        "Sex": ["1", "2", "M", "male", "1", "2", "f", "F"],
        "Width": [str(width) for width in range(100, 108)],
        "Shell": ["old", "new"] * 4,
    }
    bench = Bench(build_project(build_sheet("Log", columns), "catch-rate"))
    bench.describe("Date", parse_options=ParseOptions(dates="mdy"))
    bench.describe("Sex", parse_options=ParseOptions(codes=(("1", "male"), ("2", "female"))))
    return bench


@pytest.fixture
def survey():
    lengths = {"length": np.random.default_rng(1).normal(30, 2, 200).round()}
    sample = Sample({"lengths": lengths | {"group": ["2010"] * 200}}, {}, {"biomass_t": 9})
    return Bench(build_analysis("mixture", sample)[0])


def test_a_new_site_keeps_all_but_the_rows_and_filters(log):
    log.describe("Shell", choices=("old", "new"), entry="carry")
    log.describe("Width", parse_options=ParseOptions(unit="cm"), usual=(5, 20))
    choices = {"filters": (parse_filter("Shell=old"),), "split": (SplitKey("Sex"),)}
    log.do(update_analysis(log[log.first], **choices))
    site = log.new_site(log.first)
    old, new = log.bound(log.first), log.bound(site)
    for before, after in zip(old.sheet.columns, new.sheet.columns, strict=True):
        options = replace(before.heading.parse_options, dates=after.heading.parse_options.dates)
        assert after.heading == replace(before.heading, id=after.heading.id, parse_options=options)
        assert new.spec(after) == old.spec(before)
    assert (len(new.sheet), log[site].filters, log[site].split) == (0, (), choices["split"])
    assert log[site].study != log[log.first].study
    assert log.settings(site) == log.settings(log.first)


def test_a_reused_layout_keeps_its_order_of_dates(log):
    name = next(iter(log[log.first].inputs))
    proposal = TransformPlanner(log.project, log[log.first], name, DAY_FIRST).reuse_layout("2025")
    log.do(proposal.edit)
    for key in (proposal.analysis, log.new_site(log.first)):
        assert log.heading(key, "Date").parse_options.dates == "mdy"
        assert log.heading(key, "Shell").parse_options.dates == "dmy"


@pytest.mark.parametrize("name", [name for name in METHODS if method_named(name).example])
def test_starting_ones_own_leaves_nothing_of_the_example(name):
    bench = Bench(Project())
    key = bench.add(new_analysis(bench.project, method_named(name), DAY_FIRST))

    def outline(key):
        sheets = [bench.project.sheet(b.sheet) for b in bench[key].inputs.values()]
        return bench.settings(key), [(s.headers, len(s), s.origin) for s in sheets]

    blank = outline(key)
    assert outline(bench.new_site(key)) == blank
    bench.add(load_example(bench.project, bench[key], DAY_FIRST))
    assert outline(bench.new_site(key)) == blank
    assert validate_project(bench.project) == bench.project


def test_a_new_site_after_a_copy_has_only_the_columns_worth_typing(survey):
    cohorts = survey.send(survey.first, "cohorts", "cohorts")
    survey.do(put_column(survey.project, survey[cohorts], "cohorts", Heading("mine", "Mine"), ""))
    old, new = survey.bound(cohorts), survey.bound(survey.new_site(cohorts))
    assert new.sheet.source is None
    assert new.roles.keys() == old.roles.keys()
    assert [c.heading.header for c in new.sheet.columns if not new.spec(c).name] == ["Mine"]
    summary = survey.send(survey.first, "cohorts", "summary")
    assert survey.bound(survey.new_site(summary)).find(survey.settings(summary)["value"][0])


def summarise(log, **settings):
    bound, method = log.bound(log.first), method_named("summary")
    settings = {"value": ["Width"], "by": ["Sex"]} | settings
    return log.add(new_analysis_on_sheet(log.project, bound, method, "data", DAY_FIRST, settings))


def group_sizes(log, key):
    return {row["group"]: row["n"] for row in log.run(key).table("groups").records()}


def test_codes_mean_the_same_to_another_method(log):
    typed, summary = list_rows(log.bound(log.first).sheet), summarise(log)
    assert group_sizes(log, summary) == {"female": 4, "male": 4}
    for key in (summary, log.first):
        for condition in ("Sex=male", "Sex=M", "Sex=1", "Sex!=2", "Sex in m,u"):
            filtered = replace(log[key], filters=(parse_filter(condition),))
            checked = next(iter(check_inputs(log.project, filtered).values()))
            assert checked.data.row_numbers.tolist() == [1, 3, 4, 5], condition
    log.set(summary, by=[])
    log.do(update_analysis(log[summary], split=(SplitKey("Sex"),)))
    assert [group.label for group in log.run(summary).groups] == ["females", "males"]
    assert list_rows(log.bound(summary).sheet) == typed


def test_a_code_that_nobody_knows_is_a_group_and_no_error(log):
    log.describe("Sex", parse_options=ParseOptions(codes=(("1", "male"),)))
    assert group_sizes(log, summarise(log)) == {"2": 2, "female": 2, "male": 4}


def test_a_pick_list_of_codes_accepts_them(log):
    log.describe("Sex", choices=("M", "F"))
    for key in (log.first, summarise(log)):
        checked = next(iter(check_inputs(log.project, log[key]).values()))
        assert not checked.problems(1)


def test_codes_outlive_the_analysis_that_knew_them(log):
    summary = summarise(log)
    assert ("M", "male") in log.heading(log.new_site(summary), "Sex").parse_options.codes
    log.do(delete_analysis(log.project, log[log.first]))
    assert group_sizes(log, summary) == {"female": 4, "male": 4}


def test_codes_follow_a_role_but_not_one_in_a_scenario(log):
    summary, name = summarise(log, by=["Shell"]), next(iter(log[log.first].inputs))
    scenario = log.add(new_scenario(log.project, log[log.first]))
    before, shell = cache_key(log.project, log[summary]), log.heading(log.first, "Shell")
    log.do(put_column(log.project, log[scenario], name, shell, "status"))
    assert cache_key(log.project, log[summary]) == before
    log.do(put_column(log.project, log[log.first], name, shell, "status"))
    assert cache_key(log.project, log[summary]) != before


def test_dates_in_a_copy_are_dates(log):
    copies = [
        log.send(log.first, "dates", "summary"),
        log.send(summarise(log, by=["Date"]), "groups", "summary"),
    ]
    for key in copies:
        assert log.heading(key, "Date").kind == "date"
    by_month = summarise(log, by=[])
    log.do(update_analysis(log[by_month], split=(SplitKey("Date", "month"),)))
    assert log.heading(log.send(by_month, "groups", "compare"), "Date").kind == "label"


def test_a_copy_reads_the_users_own_columns_as_their_sheet_does():
    counts = {"marked": ["60"] * 2, "caught": ["40"] * 2, "recaptured": ["10"] * 2}
    own = {"Visited": ["05/01/2024", "05/02/2024"], "Sex": ["1", "2"], "Pot": ["1-2-10", "1-2-11"]}
    bench = Bench(build_project(build_sheet("Samples", counts | own)))
    codes = ParseOptions(codes=(("1", "male"), ("2", "female")))
    bench.describe("Sex", kind="number", parse_options=codes)
    bench.describe("Visited", kind="date", parse_options=ParseOptions(dates="mdy"))
    copy = bench.send(bench.first, "estimates", "summary")
    bench.set(copy, by=["Visited", "Sex"])
    assert [*group_sizes(bench, copy)] == ["2024-05-01, male", "2024-05-02, female"]
    assert bench.heading(copy, "Pot").kind == "label"
    bench.describe("Visited", parse_options=DAY_FIRST)
    bench.refresh(copy)
    assert [*group_sizes(bench, copy)] == ["2024-01-05, male", "2024-02-05, female"]


def test_refreshing_resends_the_settings_that_were_left_alone(survey, tmp_path):
    survey.set(survey.first, k=0.2)
    cohorts = survey.send(survey.first, "cohorts", "cohorts")
    scenario = survey.add(new_scenario(survey.project, survey[cohorts]))
    survey.set(scenario, k=0.5)
    save_project(survey.project, tmp_path / "survey.crab")
    assert finish(open_project(tmp_path / "survey.crab")) == survey.project
    for k in (0.25, 0.3):
        survey.set(survey.first, k=k, weight_a=0.001, weight_b=2.5 + k)
        survey.refresh(cohorts)
        assert [survey.settings(key)["k"] for key in (cohorts, scenario)] == [k, 0.5]
        assert [survey.settings(key)["b"] for key in (cohorts, scenario)] == [2.5 + k] * 2
    # What is no longer sent goes back to its default, and a default set by hand stays.
    defaults = method_named("cohorts").checked_settings({})
    survey.set(survey.first, weight_a=None, weight_b=None)
    survey.set(cohorts, older=defaults["older"])
    survey.refresh(cohorts)
    assert all(survey.settings(cohorts)[name] == defaults[name] for name in ("b", "older"))


def test_a_copy_that_does_not_know_what_was_sent_changes_no_setting(survey):
    survey.set(survey.first, k=0.2)
    cohorts = survey.send(survey.first, "cohorts", "cohorts")
    sheet = survey.bound(cohorts).sheet
    survey.do(update_sheet(sheet, source=replace(sheet.source, settings={})))
    survey.set(survey.first, k=0.3)
    survey.refresh(cohorts)
    assert survey.settings(cohorts)["k"] == 0.2


def test_a_resent_choice_of_column_follows_its_new_header(log):
    copy = log.send(log.first, "dates", "summary")
    heading = replace(log.heading(copy, log.settings(copy)["value"][0]), header="Mine")
    log.do(put_column(log.project, log[copy], "data", heading, ""))
    log.refresh(copy)
    assert log.settings(copy)["value"] == ("Mine",)


def test_a_setting_that_followed_the_species_follows_its_source_again(survey):
    survey.do(PutSpecies(SQUAT_LOBSTER))
    survey.do(update_analysis(survey[survey.first], species={"subject": SQUAT_LOBSTER.id}))
    cohorts = survey.send(survey.first, "cohorts", "cohorts")
    for k in (0.3, SQUAT_LOBSTER.value("growth_k"), 0.245, 0.2):
        survey.set(survey.first, k=k)
        survey.refresh(cohorts)
        assert survey.settings(cohorts)["k"] == k
