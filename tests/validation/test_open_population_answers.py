"""What `jolly-seber` and `cjs` say, and how they grade it."""

import numpy as np
import pytest

from crabwise.core.analysis.remedies import Offer
from support.coverage import Sample, run_sample
from support.designs.open_populations import live, sample, survivors

pytestmark = pytest.mark.validation
BOTH = pytest.mark.parametrize("method", ["jolly-seber", "cjs"])


def levels(result):
    return {note["name"]: note["level"] for note in result["notes"]}


def note_named(result, name):
    return next(note for note in result.notes if note.kind.name == name)


def log_of(caught, dates, **settings):
    animal, occasion = np.nonzero(caught)
    days = np.datetime64("2024-05-01") + np.array(dates)[occasion]
    return Sample({"captures": {"date": days, "tag": [f"T{a}" for a in animal]}}, {}, settings)


def histories(rows, **settings):
    sheet = {"history": list(rows), "frequency": list(rows.values())}
    return Sample({"captures": sheet}, {}, settings, {"captures": "histories"})


@BOTH
def test_heeia_has_too_few_recaptures(cli, public_data, method):
    result = cli.json(method, public_data / "recapture" / "Heeia_crabdata_Apr2019.csv")
    assert (result["verdict"], result["notes"][0]["name"]) == ("unsupported", "too-few-recaptures")
    assert "3 over 32 occasions" in result["answer"]
    assert set(levels(result).values()) == {"blocking", "data"}


@BOTH
@pytest.mark.parametrize("caught", [np.eye(3), [[1, 1, 0], [1, 0, 1], [0, 1, 1]]])
def test_three_animals_show_only_their_captures_and_offer_catch_rates(method, caught):
    result = run_sample(method, log_of(np.array(caught), [0, 7, 14]))
    assert note_named(result, "too-few-recaptures").remedy.method == "catch-rate"
    assert (list(result.figures), result.estimates) == (["catches"], ())
    drawn = {
        m.series: m.y for panel in result.figures["catches"].draw(0).panels for m in panel.marks
    }
    assert list(drawn["caught"]) == list(np.sum(caught, axis=0))
    assert drawn["recaptured"].sum() == np.sum(caught) - 3


def test_trips_are_offered_where_they_help_and_daily_survival_is_not_blown_up():
    dates = [30 * trip + day for trip in range(5) for day in range(4)]
    survival = 0.85 ** (np.diff(dates) / 30)
    _, caught = live(np.random.default_rng(1), 400, survival, np.full(20, 0.06))
    daily = run_sample("jolly-seber", log_of(caught, dates))
    offer = note_named(daily, "thin-occasions").remedy
    assert offer == Offer("Group occasions by trip", {"occasions": "trip"})
    assert run_sample("jolly-seber", log_of(caught, dates, **offer.settings)).verdict == "ok"

    table = daily.table("occasions")
    assert np.nanmax(table.columns["survival"]) > 1.2
    assert np.nanmax(table.estimate("survival_per_unit").parts) == 1
    for panel in daily.figures["estimates"].draw(0).panels:
        assert all(np.isfinite(mark.y).any() for mark in panel.marks if hasattr(mark, "y"))


def test_the_means_follow_from_the_table_of_occasions(cli, public_data):
    result = cli.json("jolly-seber", public_data / "recapture" / "CutthroatAL.csv")
    rows, counts = result["tables"]["occasions"], result["tables"]["method_b"]
    mean = np.mean([row["population"] for row in rows[1:-1]])
    at_large = [
        (row["marked"] or 0) - own["recaptured"] + own["released"]
        for row, own in zip(rows, counts, strict=True)
    ]
    survival = np.prod([rows[at + 1]["marked"] / at_large[at] for at in range(7)]) ** (1 / 7)
    values = result["values"]
    assert (values["mean_population"], values["mean_survival"]) == pytest.approx((mean, survival))
    assert result["answer"].startswith("The population averaged 453 animals")


@BOTH
@pytest.mark.parametrize(("name", "found"), [("transients.csv", True), ("dipper.inp", False)])
def test_transients_are_a_caution(cli, public_data, method, name, found):
    result = cli.json(method, public_data / "recapture" / name)
    assert (result["verdict"], "transients" in levels(result)) == (
        "caution" if found else "ok",
        found,
    )


@pytest.mark.parametrize(("after_capture", "words"), [(0.7, "more likely"), (0.15, "less likely")])
def test_a_response_to_traps_is_named(after_capture, words):
    random, caught = np.random.default_rng(2), np.zeros((400, 7), bool)
    for at in range(7):
        caught[:, at] = random.random(400) < np.where(caught[:, at - 1], after_capture, 0.4)
    assert words in note_named(run_sample("cjs", sample({"": caught}, {})), "trap-response").text


def test_the_offered_c_hat_answers_the_caution(cli, public_data):
    path = public_data / "recapture" / "CutthroatAL.csv"
    first = cli.json("cjs", path)
    second = cli.json("cjs", path, f"--set=c_hat={first['values']['c_hat']:.2f}")
    assert (levels(first)["animals-not-alike"], second["verdict"]) == ("caution", "ok")


def test_the_headline_says_which_group_survives_better_in_words(cli, public_data):
    answer = cli.json("cjs", "--example")["answer"]
    assert "clearly higher for female than for male" in answer
    assert "(survival by sex, capture by occasion)" in answer
    dipper = cli.json("cjs", public_data / "recapture" / "dipper.inp")["answer"]
    assert dipper.startswith("Survival between occasions was 56 % (95 % interval 51 to 61).")
    assert "no clear difference" in dipper


def test_a_lone_models_mean_is_its_own_estimate(cli, public_data):
    path = public_data / "recapture" / "dipper.inp"
    rows = cli.rows("means", "cjs", path, "--set=phi=constant", "--set=p=constant")
    assert [row[key] for row in rows for key in ("estimate", "se")] == pytest.approx(
        [0.560243, 0.025133, 0.902584, 0.028586], abs=2e-6
    )


def test_a_group_with_few_recaptures_gets_no_number():
    groups = {"F": (200, 0.8), "M": (200, 0.6), "Juvenile": (4, 0.6)}
    result = run_sample("cjs", survivors(groups, 5, 0.5, np.random.default_rng(3)))
    assert note_named(result, "thin-groups").places == ("Juvenile",)
    assert {each.of for each in result.estimates} == {"", "F", "M"}
    assert "Juvenile" not in result.answer


@BOTH
def test_recaptures_on_the_last_occasion_alone_support_nothing(method):
    result = run_sample(method, histories({"011": 20, "010": 30, "001": 25}))
    assert result.verdict == "unsupported"
