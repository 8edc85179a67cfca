"""What `tag-growth` reads, and what it says when the data are thin or do not fit."""

import re
from dataclasses import replace

import numpy as np
import pytest

from crabwise.core.analysis.species_constants import CONSTANT_GROUPS
from crabwise.core.project.species_sources import find_fits, take_fit
from crabwise.core.tagging.growth import fitting
from support import growth
from support.coverage import Sample, build_analysis, run_sample
from support.growth import KING, SHORE, fit, rng, yearly_pairs

pytestmark = pytest.mark.validation


def named(result, *levels):
    return {note.kind.name for note in result.notes if note.level in levels}


def joined(*samples):
    return {name: np.concatenate([each[name] for each in samples]) for name in samples[0]}


def test_a_log_pairs_each_measurement_with_the_last(cli):
    log = """Date,Tag,Sex,Size,Fate
2023-06-01,A,,100,
2023-06-01,A,,100,
2023-09-01,A,f,,
2024-06-01,A,f,120,
2024-08-01,A,,119,returned
2023-06-01,B,m,90,kept
2024-06-01,B,m,130,
2024-06-01,,m,95,
"""
    rows = cli.rows("pairs", "tag-growth", cli.file(log))
    found = [(r["row"], r["tag"], r["sex"], r["size_1"], r["growth_mm"], r["days"]) for r in rows]
    assert found == [(5, "A", "female", 100, 20, 366), (6, "A", "female", 120, -1, 61)]


@pytest.mark.parametrize(
    ("header", "time"),
    [
        ("size_1,size_2,years", "2"),
        ("Release CW (mm),Recapture CW (mm),Days at liberty", "730"),
        ("L1,L2,dt", "730"),
        ("Tagging length,Recapture length,Release date,Recapture date", "2021-01-01,2023-01-01"),
        ("size_1,size_2,date_1,date_2", "2021-01-01,2023-01-01"),
    ],
)
def test_pairs_as_people_head_them(cli, header, time):
    (row,) = cli.rows("pairs", "tag-growth", cli.file(f"{header}\n100,121,{time}\n"))
    assert (row["size_1"], row["size_2"], row["days"]) == (100, 121, 730)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("100,110,2022-05-01,2021-05-01", "recaptured before it was released"),
        ("100,110,2021-05-01,", "time at liberty is missing"),
        ("100,0,2021-05-01,2022-05-01", "size_2"),
    ],
)
def test_a_bad_pair_is_named(cli, row, reason):
    text = f"size_1,size_2,date_1,date_2\n100,110,2021-05-01,2022-05-01\n{row}\n"
    assert re.search(f"row 3.*{reason}", cli.refusal("tag-growth", cli.file(text)))


def test_a_count_is_so_many_rows():
    pairs = yearly_pairs(rng(), 80)
    count = rng().integers(0, 4, 80)
    counted = fit(pairs | {"count": count}).values
    listed = fit({name: np.repeat(cells, count) for name, cells in pairs.items()}).values
    for name in ("animals", "increment_a", "increment_a_se", "moult_l50", "increment_a_low"):
        assert counted[name] == pytest.approx(listed[name], rel=1e-4)


def test_animals_that_did_not_grow_are_kept():
    pairs = yearly_pairs(rng(), 200)
    grew = pairs["size_2"] > pairs["size_1"]
    every = fit(pairs, model="fabens").values
    some = fit({name: cells[grew] for name, cells in pairs.items()}, model="fabens").values
    assert every["pairs"] == 200 > some["pairs"]
    assert every["yearly_growth"] < some["yearly_growth"]


def test_slips_are_named_and_do_not_move_the_fit():
    pairs = yearly_pairs(rng(), 300)
    slips = {"size_1": [120, 130], "size_2": [1330, 101], "years": [1, 1]}
    clean, result = fit(pairs), fit(joined(pairs, slips))
    assert result.values["increment"] == pytest.approx(clean.values["increment"], abs=0.02)
    assert result.values["size_class_mm"] == clean.values["size_class_mm"]
    assert "row 301 (1,210 mm)" in " ".join(result.warnings)
    assert "Row 302 (−29 mm)" in " ".join(result.warnings)


def test_sexes_that_differ_are_answered_apart():
    female = replace(KING, a=15, b=0.06, sd=1.5, l50=125)
    pairs = joined(yearly_pairs(rng(), 300), yearly_pairs(rng(2), 300, female))
    result = fit(pairs | {"sex": ["m"] * 300 + ["f"] * 300}, reference_size_mm=120)
    assert result.values["moulting"] == "yearly"
    assert "sexes-differ" in named(result, "caution")
    assert re.match(r"At 120 mm, a moult added 14\.\d mm .* for males and [78]\.", result.answer)
    for row, crab in zip(result.table("sexes").records()[1:], (KING, female), strict=True):
        assert row["moult_l50"] == pytest.approx(crab.l50, abs=3)


def test_animals_that_all_moulted_give_increments_and_no_more():
    result = fit(yearly_pairs(rng(), 80, replace(KING, l50=400), years=(1,)), legal_size_mm=150)
    assert named(result, "caution") == {"moulting-not-identified"}
    assert result.values["increment_a_low"] < KING.a < result.values["increment_a_high"]
    assert result.values["moult_l50"] is result.values["years_to_legal"] is None
    assert len(result.table("matrix")) == len(result.table("staircase")) == 0


def test_a_search_that_stops_short_says_so(monkeypatch):
    def stay(objective, start, *_):
        return start, objective(start)[0]

    monkeypatch.setattr(fitting, "minimize_bounded", stay)
    result = fit(yearly_pairs(rng(), 300))
    assert named(result, "blocking") == {"not-converged"}
    assert result.values["increment_a"] is None


def _steady(n=60):
    before = np.linspace(50, 100, n)
    return {"size_1": before, "size_2": before * 1.1 + rng().normal(0, 1, n), "years": [1] * n}


def _summer_only():
    log = growth.capture_log(rng(), 900, SHORE, (25, 60), (20, 60), 2, 0.3)
    months = np.array(log["date"]).astype("M8[M]").astype(int) % 12
    return {name: np.array(cells)[(months > 3) & (months < 9)] for name, cells in log.items()}


def _clockwork(n=400):
    before, days = rng().uniform(25, 60, n), rng(2).integers(10, 150, n)
    after = before + (days > rng(3).uniform(70, 90, n)) * rng(4).normal(10, 1, n)
    return {"size_1": before.round(1), "size_2": after.round(1), "days": days}


CASES = [
    ("no-pairs", lambda: growth.capture_log(rng(), 20, captures=1), {}),
    ("too-few-moults", lambda: yearly_pairs(rng(), 6), {}),
    ("one-size-released", lambda: yearly_pairs(rng(), 50, sizes=(120, 120), error=0), {}),
    ("not-identified", lambda: yearly_pairs(rng(), 200), {"size_class_mm": 100}),
    ("no-final-size", _steady, {"model": "fabens"}),
    ("few-moults", lambda: yearly_pairs(rng(), 30), {}),
    ("half-moulting-size-outside", lambda: yearly_pairs(rng(), 400, sizes=(100, 132)), {}),
    ("size-outside-data", lambda: yearly_pairs(rng(), 200), {"start_size_mm": 40}),
    (
        "never-legal",
        lambda: growth.smooth_pairs(rng(), 80),
        {"model": "fabens", "legal_size_mm": 175},
    ),
    ("moults-outside-season", lambda: growth.frequent_pairs(rng(), 300), {"moulting": "yearly"}),
    ("moults-overlap-error", lambda: yearly_pairs(rng(), 300, replace(KING, a=15, sd=2)), {}),
    ("classes-too-wide", lambda: growth.frequent_pairs(rng(), 300), {"size_class_mm": 10}),
    ("not-one-moult", lambda: yearly_pairs(rng(), 100), {"model": "increments"}),
    ("part-of-year", _summer_only, {}),
    ("moult-rate-unsteady", _clockwork, {}),
]


@pytest.mark.parametrize(("note", "simulate", "settings"), CASES, ids=[case[0] for case in CASES])
def test_a_flaw_is_named(note, simulate, settings):
    assert note in named(fit(simulate(), **settings), "blocking", "caution")


def test_mostly_fishers_returns_get_a_caution():
    log = growth.capture_log(rng(), 150, captures=2)
    is_first = np.isin(np.arange(300), np.unique(log["tag"], return_index=True)[1])
    result = fit(log | {"fate": np.where(is_first, "released", "returned")})
    assert result.values["pairs"] == 150
    assert "mostly-returns" in named(result, "caution")


def test_a_species_takes_the_smooth_curve():
    sample = Sample({"pairs": growth.smooth_pairs(rng(), 80)}, {}, {"model": "fabens"})
    (project, analysis), result = (
        build_analysis("tag-growth", sample),
        run_sample("tag-growth", sample),
    )
    group = next(group for group in CONSTANT_GROUPS if group.label == "Growth")
    taken = take_fit(project, analysis, next(find_fits(project, "any", group)).fit, result)
    expected = {"l_infinity": result.values["l_infinity"], "growth_k": result.values["k"]}
    assert {name: each.value for name, each in taken.items()} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_any_sizes_give_an_answer_or_a_reason(seed):
    random = rng(seed)
    n, scale = random.choice([1, 3, 12, 25, 60]), random.choice([0.05, 1, 1, 20])
    before = random.choice(random.uniform(20, 150, random.choice([1, 2, 50])), n).round()
    gains = random.choice([0, 0, 10, 10, 20, -3, 400], n) + random.normal(
        0, random.choice([0, 2]), n
    )
    columns = {
        "size_1": scale * before,
        "size_2": scale * abs(before + gains),
        "years": random.choice(random.choice([0, 0.01, 0.5, 1, 1, 2, 9], 3), n),
        "sex": random.choice(["m", "f", ""], n),
        "count": random.choice([1, 1, random.choice([1, 0, 50])], n),
    }
    model = random.choice(["moults", "moults", "increments", "fabens"])
    moulting = random.choice(["auto", "yearly", "frequent"])
    result = fit(columns, model=model, moulting=moulting, legal_size_mm=random.choice([30, 140]))
    assert result.answer
    assert not re.search(r"\b(nan|inf|None)\b|—", " ".join([result.answer, *result.warnings]))
    for drawing in result.figures.values():
        assert drawing.draw(0).caption
    for each in result.estimates:
        assert each.estimate.low <= each.estimate.high


def test_counted_pairs_are_bubbles_with_a_line_for_each_number_of_moults(public_data):
    rows = np.loadtxt(public_data / "growth" / "tags_goldenking.csv", delimiter=",", skiprows=1)
    pairs = dict(zip(("size_1", "size_2", "years", "count"), rows.T, strict=True))
    result = run_sample("tag-growth", Sample({"pairs": pairs}, {}))
    figure = result.figures["growth"].draw(0)
    marks = {mark.label: mark for mark in reversed(figure.panels[0].marks)}
    assert marks["Recaptures"].values.sum() == 1795
    # From 103 mm, A − Bx is 15.8 mm, and then 14.6 mm more.
    assert marks["Growth over 2 moults"].y[0] == pytest.approx(30.4, abs=0.05)
    assert figure.caption.endswith("the growth over 2 and 3 moults is dashed.")
    assert "sex" not in [field.name for field in result.table("sexes").shown_fields()]
