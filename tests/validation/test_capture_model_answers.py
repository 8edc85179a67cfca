"""The capture-recapture models from logs and files: the truth, the reading, and what they admit."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crabwise.core import InputError, run
from crabwise.core.methods.recapture.cjs.settings import WORDS
from crabwise.core.methods.recapture.models.notation import format_model, parse_model
from crabwise.core.methods.registry import method_named
from crabwise.core.stats import newton
from support import capture_models as studies
from support.coverage import run_sample
from support.odd_studies import TICKS, odd_study

pytestmark = pytest.mark.validation
DAYS, KEPT = np.array([0, 20, 65, 85, 130, 150]), 0.1


def fit(method, log, models, sheets=None, **settings):
    frame = pd.DataFrame(log).astype({"date": str} if "date" in log else {})
    return run(method, {"captures": frame, **(sheets or {})}, {"models": models, **settings})


def table(result, name, **wanted):
    rows = result.tables[name]
    return rows[(rows[list(wanted)] == pd.Series(wanted)).all(axis=1)]


def assert_near(rows, truth, precision, value="estimate", se="se"):
    """Within 3 standard errors, which are small enough for that to mean something."""
    assert (abs(rows[value] - truth) < 3 * rows[se]).all(), rows
    assert 0 < np.max(rows[se]) < precision, rows


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture
def season(random):
    return pd.DataFrame(studies.open_population(random, 150, DAYS, 0.8, 0.4, kept=KEPT)[0])


def test_cjs_recovers_an_effect_of_size_and_of_effort(random):
    traps = np.array([20, 50, 15, 40, 60, 30])
    capture = studies.expit(-1.5 + 0.03 * traps)
    log, _ = studies.open_population(random, 3000, DAYS, 0.75, capture, slope=0.5, kept=KEPT)
    effort = pd.DataFrame({"date": (studies.START + DAYS).astype(str), "traps": traps})
    result = fit("cjs", log, ["phi(size)p(effort)"], {"effort": effort})
    assert_near(table(result, "coefficients", term="size"), 0.05, 0.007)
    assert_near(table(result, "coefficients", term="effort"), 0.03, 0.004)
    assert_near(table(result, "coefficients", parameter="p", term="intercept"), -1.5, 0.15)


def test_closed_recovers_the_number_when_large_and_naive_animals_are_easier(random):
    log = studies.closed(random, 3000, [0.3] * 6, slope=0.6, response=-0.5, kept=KEPT)
    result = fit("closed", log, ["p(size+behaviour)"])
    assert_near(result.tables["numbers"], 3000, 70, "population", "population_se")
    assert_near(table(result, "coefficients", term="behaviour"), -0.5, 0.08)


def test_popan_recovers_all_that_came(random):
    log, total = studies.open_population(random, 2500, DAYS, 0.8, 0.35, kept=KEPT)
    result = fit("popan", log, ["phi(.)p(.)b(t)"])
    assert_near(result.tables["totals"], total, 120, "super_population", "super_population_se")
    assert_near(table(result, "means", parameter="survival"), 0.8, 0.015)


def test_multistate_recovers_moves_though_a_site_was_once_not_fished(random):
    visited, survival = np.ones((6, 3), bool), np.array([0.7, 0.8, 0.9])
    visited[3, 1] = False
    log = studies.sites(
        random, 5000, DAYS, survival, (0.5, 0.3, 0.4), studies.MOVES, [*"ABC"], KEPT, visited
    )
    result = fit("multistate", log, ["S(state)p(state)"])
    assert_near(result.tables["moves"], studies.MOVES.ravel(), 0.04)
    assert_near(table(result, "estimates", parameter="survival"), survival, 0.03)
    assert "not fished" in " ".join(result.warnings)


def test_robust_recovers_markovian_absence(random):
    log, present = studies.trips(random, 3000, DAYS, 3, 0.85, 0.35, 0.2, 0.5, kept=KEPT)
    result = fit("robust", log, ["S(.)p(.)"], emigration="markovian")
    for name, truth in {"survival": 0.85, "leaving": 0.2, "staying away": 0.5}.items():
        assert_near(table(result, "means", parameter=name), truth, 0.08)
    assert result.values["mean_population"] == pytest.approx(present, rel=0.03)


def test_tag_returns_recover_both_mortalities_from_a_log_as_from_its_table():
    design = [3000, 0, 2500, 3000], [0.3, 0.6, 0.4, 0.5, 0.2], 0.25, 0.5
    log = studies.return_log(np.random.default_rng(2), *design)
    result = fit("tag-returns", log, ["F(t)M(.)"], reporting=0.5, year_starts="05-06")
    assert_near(table(result, "estimates", parameter="fishing mortality"), design[1], 0.06)
    assert_near(table(result, "estimates", parameter="natural mortality"), 0.25, 0.03)
    counts = pd.DataFrame(studies.return_table(np.random.default_rng(2), *design))
    tabled = run("tag-returns", {"returns": counts}, {"models": ["F(t)M(.)"], "reporting": 0.5})
    assert tabled.values["exploitation"] == pytest.approx(result.values["exploitation"])


def test_ticks_fit_with_and_without_each_effect_and_say_which_has_support(random):
    log, _ = studies.open_population(random, 600, DAYS, 0.75, 0.45, slope=0.8)
    ticks = {"survival_effects": ["size", "by:transient"], "phi": "constant", "p": "constant"}
    result = fit("cjs", log, [], **ticks)
    assert set(result.tables["models"].model) == {
        f"phi({own})p(.)" for own in (".", "size", "transient", "size+transient")
    }
    assert "support survival rising with size, and no other effect" in result.answer


def test_a_covariates_unit_and_origin_change_nothing_but_its_slope(season):
    first, second = (
        fit("cjs", season.assign(girth=own), ["phi(girth*T)p(.)"])
        for own in (season["size"], 1e6 + 1000 * season["size"])
    )
    assert second.tables["models"].aicc[0] == pytest.approx(first.tables["models"].aicc[0])
    slopes = [table(own, "coefficients", term="girth").estimate.item() for own in (first, second)]
    assert slopes[1] == pytest.approx(slopes[0] / 1000, rel=1e-4)


@given(st.lists(st.lists(st.sampled_from(["t", "g", "Size (mm)", "a b"]), min_size=1, max_size=3)))
def test_a_model_is_read_back_as_it_is_written(terms):
    formulas = {"phi": tuple(map(tuple, terms)), "p": ()}
    assert parse_model(format_model(formulas), WORDS) == formulas


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("phi(t)", "must have phi and p"),
        ("phi(t)p(.", "lacks a closing bracket"),
        ("phi(t+)p(.)", "nothing on one side"),
        ("phi(.)p(.)psi(.)", "has “psi”, where this method has phi or p"),
        ("phi(colour)p(.)", "“colour”, but no column has that name"),
        ("phi(1/0)p(.)", "“1/0”, but no column has that name"),
        ("phi(behaviour)p(.)", "survival cannot depend on “behaviour”"),
        ("phi(g)p(.)", "needs two groups"),
        ("phi(.)p(effort)", "effort is not known"),
        ("phi(tag)p(.)", "an effect can have at most 20"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused_with_the_reason(season, model, words):
    with pytest.raises(InputError) as refusal:
        fit("cjs", season, [model])
    assert words in str(refusal.value)


def test_an_occasions_value_is_only_needed_where_its_rate_has_one(season):
    heat = {"occasions": pd.DataFrame({"occasion": range(1, 6), "heat": [9, 12, 15, 14, 11]})}
    assert fit("cjs", season, ["phi(heat)p(.)"], heat).values["model"] == "phi(heat)p(.)"
    with pytest.raises(InputError, match="“heat” has no value for occasion 6, which capture needs"):
        fit("cjs", season, ["phi(.)p(heat)"], heat)


def test_blank_and_mistyped_measurements_are_not_passed_over(season):
    result = fit(
        "cjs", season.assign(claw=season["size"].mask(season.index < 40)), ["phi(claw)p(.)"]
    )
    assert "“claw” is blank at the first capture of 40 animals" in " ".join(result.warnings)
    assert result.verdict == "caution"
    slip = season["size"].astype(str).mask(season.index == 4, "8O")
    with pytest.raises(InputError, match="row 5 has “8O”"):
        fit("cjs", season.assign(claw=slip), ["phi(claw)p(.)"])


def test_popan_refuses_what_unseen_animals_cannot_have(season):
    with pytest.raises(InputError, match="never seen have no “size”"):
        fit("popan", season, ["phi(size)p(.)b(.)"])


def test_a_total_that_cannot_be_identified_is_not_given(season):
    result = fit("popan", season, ["phi(t)p(t)b(t)"])
    assert (result.verdict, result.values["super_population"]) == ("unsupported", None)


def test_a_number_without_bound_is_not_given():
    # New captures rise from day to day, so nothing limits how many are left.
    histories = {"history": ["1100", "1010", "0110", "0100", "0011", "0010", "0001"]}
    result = fit("closed", histories | {"frequency": [5, 5, 8, 8, 12, 12, 35]}, ["p(behaviour)"])
    assert (result.verdict, result.values["population"]) == ("unsupported", None)


@pytest.mark.parametrize("method", ["cjs", "closed", "popan"])
def test_a_search_that_does_not_settle_gives_no_answer(season, monkeypatch, method):
    monkeypatch.setattr(newton, "_MOST_STEPS", 1)
    result = fit(method, season, [])
    assert result.verdict == "unsupported"
    assert result.tables["estimates"].se.isna().all()
    assert result.tables["models"].remark.str.startswith("Did not settle").all()


@pytest.mark.parametrize(
    ("method", "example", "models"),
    [
        ("cjs", "week-log", "phi(Size)p(Sex)"),
        ("multistate", "sites-log", "S(state)p(.)"),
        ("tag-returns", "returns", "S(.)f(t)"),
    ],
)
def test_the_file_for_mark_gives_the_same_model(cli, tmp_path, request, method, example, models):
    path = request.config.rootpath / "resources" / "examples" / f"simulated-{example}.csv"
    first = cli.json(method, path, "--set", f"models={models}", "--export", tmp_path / "a.inp")
    gaps = ["--set", "intervals=28,29,34,28,28"] if method == "multistate" else []
    again = cli.json(
        method, tmp_path / "a.inp", "--set", f"models={models.replace('Sex', 'Sex male')}", *gaps
    )
    ours, theirs = (own["tables"]["models"][0] for own in (first, again))
    assert theirs["aicc"] == pytest.approx(ours["aicc"], abs=1e-4)


def test_a_recovery_matrix_is_read_as_mark_writes_it(cli):
    matrix = cli.file("recovery matrix group=1;\n72 44 8;\n74 30;\n54;\n1048 844 989;\n", "a.inp")
    sheet = cli.file(
        "year,released,2001,2002,2003\n2001,1048,72,44,8\n2002,844,,74,30\n2003,989,,,54"
    )
    ours, theirs = (cli.json("tag-returns", own)["values"] for own in (matrix, sheet))
    assert ours == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2001,100,9,5,2\n2002,100,8,4,1", "come back before 2002"),
        ("2001,100,9,,2\n2002,100,,8,4", "returns are blank"),
        ("2001,10,9,5,2\n2002,100,,8,4", "More tags came back than were released"),
    ],
)
def test_impossible_returns_are_refused(cli, rows, words):
    assert words in cli.refusal("tag-returns", cli.file(f"year,released,2001,2002,2003\n{rows}\n"))


def test_shed_tags_raise_survival_by_their_rate(season):
    plain, shed = (fit("cjs", season, ["phi(.)p(.)"], shedding_rate=own) for own in (0, 0.6))
    survival = table(plain, "means", parameter="survival").estimate.item()
    assert plain.values["corrected_survival"] is None
    assert shed.values["corrected_survival"] == pytest.approx(survival * np.exp(0.6 / 12))


@pytest.mark.parametrize(
    ("method", "model"),
    [
        ("cjs", "phi(.)p(t)"),
        ("closed", "p(Size)"),
        ("popan", "phi(.)p(effort)b(.)"),
        ("multistate", "S(state)p(.)"),
        ("robust", "S(.)p(.)gamma(.)"),
        ("tag-returns", "F(t)M(.)"),
    ],
)
def test_simulated_studies_are_like_the_real_one_and_more_effort_narrows_them(cli, method, model):
    sets = (f"--set={own}" for own in (f"models={model}", "plan=yes", "replicates=12"))
    result = cli.json(method, "--example", *sets)
    plan = pd.DataFrame(result["tables"]["plan"])
    main, name = plan[:5], {"closed": "numbers", "popan": "totals"}.get(method, "means")
    found = result["tables"][name][0]
    low, high = (
        next(v for key, v in found.items() if key.endswith(end)) for end in ("low", "high")
    )
    assert low < main.truth[0] < high
    assert main.width[0] == pytest.approx(high - low, rel=0.25)
    assert main.width[0] > main.width[1] > main.width[2]
    assert (abs(plan.bias) < plan.width / 3).all()
    assert plan.coverage.mean() > 0.87


def test_only_large_sets_wait_for_run():
    method = method_named("cjs")
    many = {"survival_effects": ("size", "by:transient"), "capture_effects": ("by:effort",)}
    assert not method.is_long(method.checked_settings({}), 100_000)
    assert not method.is_long(method.checked_settings(many), 300)
    assert method.is_long(method.checked_settings(many), 10_000)


@pytest.mark.parametrize("method", TICKS)
def test_any_study_is_answered_or_refused_in_words(method):
    verdicts = set()
    for seed in range(12):
        try:
            result = run_sample(method, odd_study(np.random.default_rng(seed), method))
        except InputError:
            continue
        verdicts.add(result.verdict)
        assert not re.search(r"\b(nan|inf)\b", " ".join([result.answer, *result.warnings]))
        assert result.verdict != "ok" or np.isfinite(result.estimates[0].estimate.high)
        assert all(figure.draw(0).panels for figure in result.figures.values())
    assert {"unsupported", "caution"} <= verdicts


@pytest.mark.parametrize(
    ("method", "model", "value"),
    [("closed", "p(t)", "population"), ("popan", "phi(.)p(.)b(t)", "super_population")],
)
def test_tagging_nothing_on_the_last_visit_changes_no_number(season, method, model, value):
    is_new_at_the_end = (season.date == season.date.max()) & ~season.tag.duplicated()
    tagged = fit(method, season, [model])
    untagged = fit(method, season.assign(tag=season.tag.mask(is_new_at_the_end, "")), [model])
    assert untagged.values[value] == pytest.approx(tagged.values[value], rel=1e-5)


def test_a_ticked_column_that_is_the_group_counts_once(cli, public_data):
    path = public_data / "recapture" / "dipper_wing.csv"
    ticked = cli.rows("models", "cjs", path, "--set=survival_effects=sex")
    plain = cli.rows("models", "cjs", path)
    assert {m["model"] for m in ticked} - {m["model"] for m in plain} == {
        f"phi(t+g)p({own})" for own in (".", "t", "g", "g*t")
    }


def test_the_answer_says_how_large_an_effect_is(cli, public_data):
    floods = cli.file("occasion,flood\n1,no\n2,yes\n3,yes\n4,no\n5,no\n6,no\n")
    path, model = public_data / "recapture" / "dipper_wing.csv", "models=phi(flood)p(.)"
    answer = cli.json("cjs", path, "--set", model, "--sheet", f"occasions={floods}")["answer"]
    assert "61 % (55–67) for flood no and 47 % (39–55) for flood yes" in answer


def test_effects_that_stand_in_for_each_other_are_not_called_unsupported(cli, public_data):
    answer = cli.json("closed", public_data / "recapture" / "cottontail.csv")["answer"]
    assert "need either capture differing by hidden class or" in answer


def test_steady_arrivals_follow_the_length_of_each_gap(season):
    ticks = dict.fromkeys(("survival_effects", "capture_effects", "entry_effects"), ())
    recruits = fit("popan", season, [], **ticks).tables["occasions"].recruits[1:]
    assert np.ptp(recruits / np.diff(DAYS)) < 1e-6


@pytest.mark.parametrize(
    ("survival", "sentence"),
    [
        ((0.7, 0.7, 0.7), "The data show no clear change in survival over time."),
        ((0.9, 0.4, 0.9), "Survival clearly differed over time."),
    ],
)
def test_cjs_says_whether_survival_changed_over_time(random, survival, sentence):
    alive = np.cumprod(random.random((400, 3)) < survival, axis=1)
    caught = alive * (random.random((400, 3)) < 0.8)
    histories = pd.DataFrame({"history": ["1" + "".join(map(str, row)) for row in caught]})
    assert sentence in run("cjs", {"captures": histories}).answer
    assert "over time" not in run("cjs", {"captures": histories}, {"phi": "constant"}).answer
