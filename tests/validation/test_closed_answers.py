"""The verdicts and headlines of the closed-population methods and of the catch rate."""

import itertools

import numpy as np
import pytest
from scipy import stats

from crabwise.core.analysis.remedies import Offer, SplitBy
from crabwise.core.recapture.closure import (
    marked_share_drift,
    releases_in_histories,
)
from crabwise.core.recapture.depletion import RemovalPasses, fit_depletion
from crabwise.core.recapture.histories import Histories
from crabwise.core.recapture.schnabel import VisitCounts
from support.coverage import Sample, run_sample
from support.designs.closed_populations import FIRST_DAY, captures, trapping

pytestmark = pytest.mark.validation
DFO = ("--read=code.sex.1=male", "--read=code.sex.3=female", "--column=size=WidthNotch")
SHEETS = {
    "petersen": "samples",
    "schnabel": "occasions",
    "depletion": "passes",
    "catch-rate": "captures",
}


def analyse(method, columns, layout=None, **settings):
    sheet = SHEETS[method]
    layouts = {sheet: layout} if layout else {}
    return run_sample(method, Sample({sheet: columns}, {}, settings, layouts))


def serious(result):
    return {n.kind.name: n for n in result.notes if n.level in ("blocking", "caution")}


def log_of(caught, **more):
    animal, visit = np.nonzero(caught)
    return {"date": FIRST_DAY + visit, "tag": [f"A{each}" for each in animal], **more}


@pytest.mark.parametrize(
    ("method", "file", "verdict", "first"),
    [
        ("schnabel", "recapture/SunfishIN", "ok", None),
        ("schnabel", "recapture/PikeNY", "ok", None),
        # A pen of 135, for which the interval is 76 to 111.
        ("schnabel", "recapture/cottontail", "caution", "some-easier-to-catch"),
        ("petersen", "recapture/hare", "caution", "some-easier-to-catch"),
        ("schnabel", "recapture/CutthroatAL", "caution", "marked-animals-vanish"),
        ("schnabel", "recapture/Heeia_crabdata_Apr2019", "unsupported", "too-few-marks-recaught"),
        ("schnabel", "traps/DFO_markrecapture", "caution", "closed-over-months"),
        ("depletion", "traps/DFO_markrecapture", "unsupported", "tags-refute-depletion"),
        ("depletion", "recapture/Heeia_crabdata_Apr2019", "unsupported", "closed-over-years"),
        ("depletion", "recapture/BlueCrab", "ok", None),
        ("depletion", "recapture/SMBassLS", "ok", None),
        ("catch-rate", "traps/greencrab_bc", "caution", "years-sampled-differently"),
    ],
)
def test_real_files(cli, public_data, method, file, verdict, first):
    result = cli.json(method, public_data / f"{file}.csv", *(DFO if "DFO" in file else ()))
    names = [note["name"] for note in result["notes"] if note["level"] in ("blocking", "caution")]
    assert (result["verdict"], next(iter(names), None)) == (verdict, first)


def test_lobster_traps_fill_up_and_the_headline_names_the_catch(cli, public_data):
    path = public_data / "traps" / "lobster_bait_2022.csv"
    result = cli.json("catch-rate", path, "--column=count=Lobster")
    assert result["answer"].startswith("Catch in “Lobster”: Over 2 sites, the traps took 0.525")
    assert result["notes"][0]["name"] == "catch-not-in-step-with-soak"


def test_no_lower_limit_is_quoted_from_a_log_that_is_in_doubt(cli, public_data):
    result = cli.json("petersen", public_data / "recapture" / "Heeia_crabdata_Apr2019.csv")
    assert "at least" not in result["answer"]
    assert "calls 11 animals recaptures, but shows an earlier release for only 3" in " ".join(
        result["warnings"]
    )


def test_a_sample_without_recaptures_gets_no_number_and_the_others_stand():
    counts = {"marked": [948, 30], "caught": [421, 20], "recaptured": [167, 0]}
    result = analyse("petersen", {"sample": ["Creek", "Reef"], **counts})
    assert result.answer == "Population was 2,383 animals (95 % interval 2,154 to 2,682) for Creek."
    assert [each.of for each in result.estimates] == ["Creek"]
    assert (result.verdict, result.caveats[0].places) == ("caution", ("Reef",))
    alone = analyse("petersen", {name: values[1:] for name, values in counts.items()})
    drawn = [mark.series for mark in alone.figures["counts"].draw(0).panels[0].marks]
    assert list(alone.figures) == ["counts"]
    assert (alone.verdict, drawn) == ("unsupported", list(counts))
    assert "at least 188 animals" in alone.answer


@pytest.mark.parametrize(
    ("counts", "estimator"), [((1000, 1000, 999), "chapman"), ((5, 100, 5), "bailey")]
)
def test_petersens_limits_hold_the_estimate(counts, estimator):
    columns = dict(zip(("marked", "caught", "recaptured"), np.c_[list(counts)], strict=True))
    found = analyse("petersen", columns, estimator=estimator).estimates[0].estimate
    assert found.low <= found.value <= found.high


def test_schnabel_never_gives_fewer_than_were_seen(cli, public_data):
    result = cli.json("schnabel", public_data / "recapture" / "deermice.csv")
    assert [result["values"][name] for name in ("population", "low")] == [38, 38]
    assert "estimate-below-animals-seen" in [note["name"] for note in result["notes"]]


@pytest.mark.parametrize(
    ("recaptured", "name"),
    [
        ([0, 6, 11, 16, 21, 25], None),
        ([0, 8, 15, 20, 10, 8], "marked-share-lags"),
        ([0, 1, 3, 8, 25, 40], "marked-share-leaps"),
        ([0, 1, 26, 6, 12, 33], "marked-share-scatters"),
    ],
)
def test_the_marked_share_is_checked(recaptured, name):
    result = analyse("schnabel", {"caught": [60] * 6, "recaptured": recaptured})
    assert list(serious(result)) == ([name] if name else [])


def test_the_drift_is_a_standard_normal_score_in_a_closed_population():
    random, alarms = np.random.default_rng(1), []
    for _ in range(1000):
        caught = captures(random, 400, 6, 0.15)
        n, m = caught.sum(axis=0) * 1.0, (caught & (caught.cumsum(axis=1) > 1)).sum(axis=0) * 1.0
        alarms.append(marked_share_drift(VisitCounts(n, m, n)) is not None)
    assert np.mean(alarms) == pytest.approx(0.05, abs=0.02)


def test_the_trend_tests_equal_a_plain_loop():
    random = np.random.default_rng(2)
    caught = captures(random, 80, 6, 0.4, spread=0.5, turnover=0.1)
    kept, group = random.random(len(caught)) < 0.2, random.integers(0, 2, len(caught))

    def plain(describe):
        surplus = variance = 0
        for visit in range(1, 6):
            strata = {}
            for history, is_kept, label in zip(caught, kept, group, strict=True):
                before = np.flatnonzero(history[:visit])
                if len(before) and (history[visit:].any() or not is_kept):
                    stratum, score = describe(before)
                    strata.setdefault((label, stratum), []).append((score, history[visit]))
            for score, seen in (np.array(rows).T for rows in strata.values() if len(rows) > 1):
                surplus += seen @ (score - score.mean())
                variance += seen.sum() * (1 - seen.mean()) * score.var(ddof=1)
        return surplus / variance**0.5

    releases = releases_in_histories(Histories(caught, np.where(kept, -1.0, 1.0), group))
    assert releases.loss_z == pytest.approx(plain(lambda before: (len(before), before[-1])))
    assert releases.heterogeneity_z == pytest.approx(plain(lambda before: (0, len(before))))


def test_an_open_log_offers_jolly_seber_which_can_read_it():
    log = log_of(captures(np.random.default_rng(3), 300, 7, 0.25, turnover=0.2))
    (note,) = serious(analyse("schnabel", log, "log")).values()
    assert note.kind.name in ("marked-animals-vanish", "marked-share-lags")
    assert note.remedy == Offer("Try Jolly–Seber", method="jolly-seber")
    assert run_sample("jolly-seber", Sample({"captures": log}, {})).verdict != "unsupported"


def test_sites_are_only_a_caution_if_pooling_them_could_mislead():
    random = np.random.default_rng(4)

    def notes(chance, missed=0):
        creek, reef = captures(random, 300, 6, 0.2), captures(random, 300, 6, chance)
        reef[:, :missed] = False
        sites = ["Creek"] * creek.sum() + ["Reef"] * reef.sum()
        result = analyse("petersen", log_of(np.vstack([creek, reef]), site=sites), "log")
        return [(n.kind.name, n.level) for n in result.notes if isinstance(n.remedy, SplitBy)]

    assert notes(0.2) == [("sites-as-one-population", "info")]
    assert notes(0.06) == [("marks-uneven-among-sites", "caution")]
    assert notes(0.6, missed=4) == [("sites-fished-apart", "caution")]


@pytest.mark.parametrize("method", SHEETS)
def test_a_log_of_two_species_offers_to_split(method):
    caught = captures(np.random.default_rng(5), 200, 6, 0.3)
    species = np.where(np.nonzero(caught)[0] % 3, "Green", "Rock")
    result = analyse(method, log_of(caught, species=species), "log")
    assert SplitBy("Split by species", "species") in [note.remedy for note in result.caveats]


def test_sizes_raise_no_note_where_they_are_not_used():
    log = {"date": FIRST_DAY + np.arange(2), "tag": ["A", "A"], "size": [100, 60]}
    queried = ["is smaller" in " ".join(analyse(m, log, "log").warnings) for m in SHEETS]
    assert queried == [False, False, False, True]


@pytest.mark.parametrize(
    ("catches", "verdict", "first"),
    [
        ([5], "unsupported", "nothing-removed-yet"),
        ([0, 0, 0], "unsupported", "nothing-removed-yet"),
        ([10, 8, 24], "unsupported", "no-depletion"),
        ([10, 9, 8, 9], "unsupported", "depletion-unclear"),
        ([100, 30], "caution", "depletion-without-interval"),
        ([100, 40, 25], "caution", "depletion-unbounded"),
        ([100, 51, 25], "caution", "few-passes"),
        ([100, 5, 4, 6, 5], "caution", "estimate-below-catch"),
        ([200, 120, 85, 66, 58, 52, 50], "caution", "depletion-curved"),
        ([1000, 978, 962, 940, 923], "caution", "small-share-removed"),
        ([200, 138, 101, 66, 49], "ok", None),
    ],
)
def test_depletion_verdicts(catches, verdict, first):
    result = analyse("depletion", {"catch": catches})
    assert (result.verdict, next(iter(serious(result)), None)) == (verdict, first)
    drawn = {mark.series for mark in result.figures["decline"].draw(0).panels[0].marks}
    fitted = {"fit"} if first == "depletion-without-interval" else {"fit", "band"}
    assert drawn == ({"observed"} if verdict == "unsupported" else {"observed", *fitted})


def test_the_test_of_curvature_is_that_of_a_quadratic_term():
    catch = np.array([200.0, 120, 95, 60, 58, 52, 40])
    passes = RemovalPasses(catch, np.ones(7), catch)
    coefficients, covariance = np.polyfit(passes.removed_before, catch, 2, cov=True)
    p = 2 * stats.t.sf(abs(coefficients[0]) / covariance[0, 0] ** 0.5, 4)
    assert fit_depletion(passes, "leslie").curvature_p == pytest.approx(p)


def test_a_pass_with_no_females_stays_a_zero(cli):
    days = {1: "fffffm", 2: "ffm", 3: "m", 4: "fm"}
    rows = "".join(f"2024-05-0{day},1,{sex}\n" for day, sexes in days.items() for sex in sexes)
    path = cli.file("Date,Trap,Sex\n" + rows)
    passes = cli.rows("passes", "depletion", path, "--where=Sex=f")
    assert [row["catch"] for row in passes] == [5, 2, 0, 1]
    assert "were male" not in cli.json("catch-rate", path, "--where=Sex=f")["answer"]


def hauls_of(*counts):
    return {"date": [FIRST_DAY] * len(counts), "trap": range(len(counts)), "count": counts}


def test_a_catch_rate_lies_within_its_limits_however_patchy():
    for counts in itertools.combinations_with_replacement([0, 1, 11, 300], 2):
        rate = analyse("catch-rate", hauls_of(*counts)).estimates[0].estimate
        assert 0 <= rate.low <= rate.value < rate.high
    assert analyse("catch-rate", hauls_of(0, 11)).values["rate_low"] == 0


@pytest.mark.parametrize(
    ("counts", "name"),
    [
        ([9], "one-haul-rate"),
        ([0, 11], "rate-from-few-hauls"),
        ([0] * 12, "rate-from-few-catches"),
        ([0] * 12 + [3, 4], "rate-from-few-catches"),
        ([0, 2] * 12 + [400], "rate-imprecise"),
        ([1, 1, 2, 3] * 3, "no-empty-trap"),
        ([8, 11, 9, 14] * 3, None),
    ],
)
def test_catch_rate_cautions(counts, name):
    assert list(serious(analyse("catch-rate", hauls_of(*counts)))) == ([name] if name else [])


def test_a_mean_size_has_no_limit_below_zero():
    result = analyse("catch-rate", hauls_of(1, 1) | {"size": [20, 90]})
    assert result.table("sizes").records()[0]["mean_low"] == 0


def test_the_sex_ratio_is_exact_unless_the_sexes_keep_apart():
    def widths(segregation):
        sample = trapping(np.random.default_rng(6), 8, 8, 6, segregation=segregation)
        values = run_sample("catch-rate", sample).values
        males = round(values["male_share"] * values["catch"])
        exact = stats.binomtest(males, int(values["catch"])).proportion_ci()
        return (values["male_share_high"] - values["male_share_low"]) / (exact.high - exact.low)

    assert widths(0) == pytest.approx(1)
    assert widths(0.5) > 1.5


def test_of_very_many_samples_the_headline_gives_the_extremes(cli):
    rows = "".join(f"S{n},{100 + n},100,50\n" for n in range(300))
    answer = cli.json("petersen", cli.file(f"sample,marked,caught,recaptured\n{rows}"))["answer"]
    assert answer.startswith("Population was highest for S299, at 791 animals")
    assert "lowest for S0, at 199 animals" in answer
    assert answer.endswith("among 300 groups.")
