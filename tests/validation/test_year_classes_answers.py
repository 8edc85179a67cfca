"""`mixture` keeps its classes among the animals, and says when they cannot be trusted."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from crabwise.core.analysis.remedies import ShowCell
from support.coverage import Sample, run_sample
from support.designs.year_classes import GROWTH, TWO, in_hauls

pytestmark = pytest.mark.validation


def draw(*parts, seed=1):
    random = np.random.default_rng(seed)
    return np.concatenate([random.normal(mean, sd, n) for n, mean, sd in parts]).round()


def mixture(lengths, **settings):
    columns = lengths if isinstance(lengths, dict) else {"length": lengths}
    return run_sample("mixture", Sample({"lengths": columns}, {}, settings))


def classes(result):
    return pd.DataFrame(result.table("components").columns)


def notes(result):
    return {note.kind.name: note for note in result.notes}


YOUNG = draw((400, 24, 2.5), (600, 38, 3))
SHAPES = list(product(["normal", "lognormal", "gamma"], ["free", "equal", "cv"]))


@pytest.mark.parametrize("stray", [7, 125, 165, 70_000])
def test_a_stray_is_named_and_changes_nothing(stray):
    lengths = draw((200, 70, 9))
    result = mixture(np.append(lengths, stray))
    pd.testing.assert_frame_equal(classes(result), classes(mixture(lengths)))
    assert list(classes(result)["mean"]) == pytest.approx([lengths.mean()], abs=0.1)
    note = notes(result)["stray-lengths"]
    assert f"animal of {stray} mm" in note.text
    assert note.level == ("caution" if stray > 1000 else "data")
    assert isinstance(note.remedy, ShowCell)


def test_a_lone_unsexed_giant_takes_no_biomass():
    result = mixture({"length": [*YOUNG, 380], "sex": ["m"] * 1000 + ["u"]}, biomass_t=50)
    assert classes(result).biomass_t.sum() == pytest.approx(50)
    assert notes(result)["stray-lengths"].places == ("Unsexed",)


def test_the_tail_of_a_small_sample_is_not_taken_for_strays():
    result = mixture([20, 24, 25, 27, 28, 29, 30, 30, 31, 32, 33, 35, 36, 41])
    assert (result.values["n"], "stray-lengths" in notes(result)) == (14, False)


@pytest.mark.parametrize(("family", "spread"), SHAPES)
def test_a_few_animals_in_the_last_class_make_a_year_class_there(family, spread):
    lengths = np.append(2 * draw((230, 15, 1.4), (200, 22, 1.8)), [66] * 6)
    found = classes(mixture(lengths, family=family, spread=spread))
    assert list(found["mean"]) == pytest.approx([30, 44, 66], abs=2)
    assert found.biomass_share[2] == pytest.approx(6 * 66**3 / (lengths**3).sum(), rel=0.1)


def awkward_sample(random):
    """Up to three humps, perhaps skewed, cut at a legal size, heaped at an end or coarsely read."""
    means = 20 + np.cumsum(random.uniform(5, 30, random.integers(1, 4)))
    mean = random.choice(means, random.choice([12, 40, 150, 600]))
    lengths = mean * random.lognormal(0, random.uniform(0.04, 0.2), len(mean))
    if random.random() < 0.3:
        lengths = lengths[lengths > np.quantile(lengths, 0.4)]
    if random.random() < 0.4:
        end = random.choice([lengths.min() * 0.7, lengths.max(), lengths.max() * 1.3])
        lengths = np.append(lengths, [end] * random.integers(3, 9))
    step = random.choice([0.5, 1, 2])
    return step * (lengths / step).round(), step


@pytest.mark.parametrize(("family", "spread"), SHAPES)
def test_every_class_lies_among_the_animals_and_no_stray_makes_one(family, spread):
    random = np.random.default_rng(SHAPES.index((family, spread)))
    for _ in range(2 if family == "gamma" else 5):
        lengths, step = awkward_sample(random)
        stray = [step * round(lengths.max() * random.uniform(4, 12) / step)] * random.integers(2)
        count = [None, None, 2, 4][random.integers(4)]
        settings = {"family": family, "spread": spread, "components": count}
        settings["means"] = str(random.choice(["free", "growth"]))
        result = mixture(np.append(lengths, stray), **settings)
        found, about = classes(result), (settings, sorted(lengths), stray)
        assert result.verdict == "unsupported" or found.n.min() > 2, about
        assert not stray or "stray-lengths" in notes(result), about
        assert found["mean"].between(lengths.min(), lengths.max()).all(), about
        assert found.sd.between(step / 2, max(np.ptp(lengths) / 2, step)).all(), about
        most = found.n * lengths.max() ** 3 / (lengths**3).sum()
        assert (found.biomass_share < 2 * most).all(), about


def test_a_plus_group_holds_its_class_at_the_end_of_the_table():
    table = {
        "length": [*range(20, 42, 2), "Inf"],
        "count": [2, 9, 30, 58, 55, 28, 8, 1, 0, 0, 0, 30],
    }
    result = mixture(table, lengths_are="upper_edges")
    assert list(classes(result)["mean"]) == pytest.approx([26, 41], abs=0.5)
    assert "year-class-at-end" in notes(result)


def test_the_headline_and_the_key_estimates_are_the_tables():
    result = mixture(YOUNG, **GROWTH)
    first = classes(result).iloc[0]
    assert (result.verdict, result.estimates[0].estimate.low) == ("ok", first.mean_low)
    assert f"at {first['mean']:.1f} mm (95 % interval {first.mean_low:.1f} to " in result.answer
    assert "These hold 40 % (37–43) and 60 % (57–63) of the animals." in result.answer


@pytest.mark.parametrize(
    ("lengths", "settings", "verdict", "name"),
    [
        ([30], {}, "unsupported", "too-few-lengths"),
        ({"length": [30, 31, 32], "count": [0, 0, 0]}, {}, "unsupported", "too-few-lengths"),
        (draw((15, 30, 3)), {}, "unsupported", "too-few-lengths"),
        ([30, 31, 32] * 10, {"components": 4}, "unsupported", "too-many-year-classes"),
        (draw((900, 80, 6), (900, 81, 17)), {}, "unsupported", "no-separate-year-classes"),
        (draw((60, 30, 3)), {}, "caution", "small-length-sample"),
        (draw((400, 30, 3), (15, 55, 3)), {}, "caution", "small-year-class"),
        (draw((100, 30, 3), (100, 37, 3)), {}, "caution", "year-class-number-unclear"),
        (draw((300, 30, 3), (300, 35, 3)), {"components": 2}, "caution", "year-classes-overlap"),
        (draw((900, 60, 17)), {}, "caution", "wide-year-class"),
        (YOUNG, {"components": 1}, "caution", "year-classes-fit-poorly"),
        ({"length": YOUNG, "count": [0.5] * 1000}, {}, "caution", "length-counts-not-whole"),
    ],
)
def test_what_weakens_an_answer(lengths, settings, verdict, name):
    result = mixture(lengths, **GROWTH, **settings)
    assert (result.verdict, name in notes(result)) == (verdict, True)


def test_an_unsupported_result_draws_only_the_lengths():
    (panel,) = mixture(draw((15, 30, 3))).figures["lengths"].draw(0).panels
    assert ({mark.series for mark in panel.marks}, panel.handles) == ({"observed"}, ())


def test_a_small_group_gets_no_number_while_the_others_stand():
    lengths = {"length": [*YOUNG, *draw((9, 50, 2))], "group": ["Reef"] * 1000 + ["Bay"] * 9}
    result = mixture(lengths, **GROWTH)
    assert (result.verdict, notes(result)["too-few-lengths"].places) == ("caution", ("Bay",))
    assert "Bay" not in result.answer + "".join(each.of for each in result.estimates)


def test_a_biomass_of_zero_is_split_and_not_taken_for_blank():
    assert list(classes(mixture(YOUNG, biomass_t=0)).biomass_t) == [0, 0]


@pytest.mark.parametrize("second", [[], [(2, 0.6, None, None)]])
def test_fixed_shares_leave_bic_the_numbers_that_they_allow(second):
    found = classes(mixture(YOUNG, fixed=[(1, 0.4, None, None), *second]))
    assert list(found.proportion) == pytest.approx([0.4, 0.6])


def test_growth_constants_are_only_a_caution_where_ages_rest_on_them():
    assert "borrowed-constants" in notes(mixture(YOUNG))
    outgrown = mixture(draw((300, 40, 3), (300, 90, 5)))
    assert (outgrown.verdict, classes(outgrown).age.isna().all()) == ("ok", True)
    assert "year-classes-not-aged" in notes(outgrown)
    near = mixture(YOUNG, l_infinity=39, k=0.5, t0=0)
    assert (near.verdict, "too-large-to-age" in notes(near)) == ("caution", True)


def test_a_shares_interval_is_that_of_the_mean_of_equal_hauls():
    """With classes far apart, the jackknife is the spread of the hauls' own shares."""
    young = np.array([10, 45, 20, 38, 5, 30, 25, 41, 15, 33, 28, 12])
    lengths = [draw((n, 20, 2), (50 - n, 60, 3), seed=at) for at, n in enumerate(young)]
    table = {"length": np.concatenate(lengths), "haul": np.repeat(np.arange(12), 50)}
    first = classes(mixture(table, components=2)).iloc[0]
    share, se = young.mean() / 50, (young / 50).std(ddof=1) / np.sqrt(11)
    reach = np.log(first.proportion_high / (1 - first.proportion_high) * (1 - share) / share)
    t = scipy.stats.t.ppf(0.975, young.sum() ** 2 / (young**2).sum() - 1)
    assert reach == pytest.approx(t * se / (share * (1 - share)), rel=0.01)


def test_three_hauls_are_too_few():
    sample = in_hauls(np.random.default_rng(1), hauls=3, measured=200, catch_sd=0.3, **TWO)
    assert "year-class-in-few-hauls" in notes(run_sample("mixture", sample))


def test_king_crabs_by_year_stay_among_their_sizes_and_are_not_trusted(cli, public_data):
    result = cli.json("mixture", public_data / "lengths" / "lfd_centolla.csv")
    found = pd.DataFrame(result["tables"]["components"])
    assert found["mean"].between(30, 180).all()
    assert result["verdict"] == "caution"
    assert {"year-classes-overlap", "no-separate-year-classes"} <= {
        n["name"] for n in result["notes"]
    }


def test_an_open_last_class_offers_upper_edges_before_all_else():
    edges = [*range(20, 46, 2), np.inf]
    table = {"length": list(map(str, edges)), "count": np.histogram(YOUNG, [0, *edges])[0]}
    first = mixture(table, components=2).notes[0]
    assert (first.kind.name, first.level) == ("open-class-left-out", "caution")
    mended = mixture(table, components=2, **first.remedy.settings)
    assert mended.values["n"] == len(YOUNG)
    assert first.kind.name not in notes(mended)


def test_a_typed_number_of_classes_is_called_assumed_and_ages_name_their_curve():
    result = mixture(YOUNG, components=2)
    assert result.answer.startswith("With 2 year-classes assumed, their mean lengths are 2")
    assert result.table("components").caption.endswith("share of the animals and age.")
    for name in ("components", "cohorts"):
        assert "squat lobster's growth curve" in result.table(name).note
    own = mixture(YOUNG, components=2, l_infinity=80).table("components").note
    assert own.endswith("a growth curve with L∞ = 80 mm and k = 0.245 per year.")
    too_large = mixture(YOUNG + 100, components=2).table("components")
    assert "age" not in f"{too_large.caption} {too_large.note}".lower()
