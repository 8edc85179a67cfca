"""`catch-rate` by month and year, and the make-up of the catch."""

from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
import scipy

from crabwise.core.analysis.figure import Guide
from crabwise.core.report.outline import result_items
from support.coverage import Sample, build_analysis, run_sample

pytestmark = pytest.mark.validation
STUDY = files("crabwise.resources") / "examples" / "simulated-study-log.csv"


def log_of(column, *hauls):
    """Each haul is a date and an entry for each of its females, with a dot for a blank."""
    rows = [
        f"{date},T{at},f,{entry.strip('.')}"
        for at, (date, entries) in enumerate(hauls)
        for entry in entries
    ]
    return "\n".join([f"date,trap,sex,{column}", *rows])


def counted(cli, text, *options):
    rows = cli.rows("shares", "catch-rate", cli.file(text), *options)
    return [(row["count"], row["examined"]) for row in rows]


def test_three_years_agree_with_plain_sums(cli):
    result = cli.json("catch-rate", STUDY, "--set", "legal_size_mm=140")
    log = pd.read_csv(STUDY).query("fate != 'returned'")
    log = log.assign(year=log.date.str[:4], month=log.date.str[:7], crab=log.tag != "empty")
    hauls, crabs = log.drop_duplicates(["date", "trap"]), log[log.crab]
    for keys in (["year"], ["month"], ["site", "year"], ["site", "month"]):
        rates = log.groupby(keys).crab.sum() / hauls.groupby(keys).nights.sum()
        rows = result["tables"]["_".join(keys) + "s"]
        assert [row["rate"] for row in rows] == pytest.approx(rates.tolist())
    for period in ("year", "month"):
        for name, kind in {
            "legal_share": crabs["size"] >= 140,
            "berried_share": crabs.eggs[crabs.sex == "F"] == "yes",
            "soft_share": crabs.shell == "soft",
        }.items():
            expected = kind.groupby(crabs[period]).mean().tolist()
            assert [row[name] for row in result["tables"][f"{period}s"]] == pytest.approx(expected)
            assert result["values"][name] == pytest.approx(kind.mean())
    classes = crabs.groupby(["month", crabs.sex == "F", crabs["size"] // 5]).size()
    assert [row["count"] for row in result["tables"]["size_frequencies"]] == classes.tolist()
    assert result["answer"].startswith("In 2025 the traps took 1.90 animals per trap-night")
    assert "1.39 (1.19–1.61) in 2023" in result["answer"]
    alone = cli.json("catch-rate", STUDY, "--where", "date>=2025-01-01")["values"]
    assert result["tables"]["years"][-1]["rate_high"] == pytest.approx(alone["rate_high"])


def test_lobsters_catch_does_not_rise_with_soak(cli, public_data):
    result = cli.json("catch-rate", public_data / "traps" / "lobster_bait_2023.csv")
    assert (result["verdict"], result["values"]["hauls"]) == ("caution", 563)
    assert result["warnings"][0].startswith("Catch does not rise in step with soak.")
    assert "the year 2023 in the file's name" in " ".join(result["warnings"])


def test_a_files_name_dates_no_rows_that_run_past_new_year(cli):
    path = cli.file("month,day,catch\n12,20,3\n1,5,4\n", "traps 2023.csv")
    assert "No column is recognised as “Date”" in cli.refusal("catch-rate", path)


MAY, JUNE, LATER = "2023-05-10", "2023-06-10", "2024-05-10"


@pytest.mark.parametrize(
    ("column", "hauls", "expected"),
    [
        ("eggs", [(MAY, "y.."), (JUNE, "...")], [(1, 6)]),
        ("eggs", [(MAY, "ynnn."), (MAY, "nn"), (JUNE, "...")], [(1, 7)]),
        ("eggs", [(MAY, "y.."), (MAY, "n"), (JUNE, "...")], [(1, 7)]),
        ("eggs", [(MAY, "...."), (LATER, "y.")], [(1, 2)]),
        ("eggs", [(MAY, "...")], []),
        ("shell", [(MAY, "sh.."), (JUNE, "...")], [(1, 2)]),
        ("shell", [(MAY, "s..."), (JUNE, "...")], [(1, 7)]),
        ("shell", [(MAY, "...."), (LATER, "s.")], [(1, 2)]),
    ],
)
def test_what_a_blank_means(cli, column, hauls, expected):
    assert counted(cli, log_of(column, *hauls)) == expected


def test_a_month_picked_out_without_eggs_is_a_zero(cli):
    text = log_of("eggs", (MAY, "y.."), (JUNE, "..."))
    assert counted(cli, text, "--where", f"date={JUNE}") == [(0, 3)]


def test_batches_count_and_only_females_can_be_berried(cli):
    text = f"date,trap,sex,eggs,count\n{MAY},1,f,y,2\n{MAY},1,f,,6\n{MAY},1,m,,9\n{MAY},1,m,y,1"
    result = cli.json("catch-rate", cli.file(text))
    limits = [result["values"][f"berried_share_{end}"] for end in ("low", "high")]
    assert limits == pytest.approx(scipy.stats.binomtest(2, 8).proportion_ci())
    assert "not entered as female (row 5)" in " ".join(result["warnings"])


def test_a_season_over_new_year_is_one_and_unlike_years_are_not_compared_in_silence(cli):
    season = cli.json("catch-rate", cli.file(log_of("eggs", ("2023-12-10", "y"), (LATER, "."))))
    assert "against" not in season["answer"]
    years = cli.json("catch-rate", cli.file(log_of("eggs", (JUNE, "y"), (LATER, "."))))
    assert "different months in 2023 and 2024" in " ".join(years["warnings"])


def simulate_months(random, weather, patchiness):
    """Six months of three dates and eight traps, at 4 a night, of which 30 % are soft."""
    dates = np.repeat([f"2024-0{m}-{d}" for m in range(4, 10) for d in (10, 15, 20)], 8)
    mean = 4 * random.gamma(1 / weather**2, weather**2, 18).repeat(8)
    catch = random.negative_binomial(3, 3 / (3 + mean))
    soft = random.binomial(catch, random.beta(0.3 / patchiness, 0.7 / patchiness, len(catch)))
    log = {
        "date": np.tile(dates, 2),
        "trap": [f"T{n % 8}" for n in range(2 * len(dates))],
        "shell": np.repeat(["soft", "hard"], len(dates)),
        "count": np.append(soft, catch - soft),
    }
    return run_sample("catch-rate", Sample({"captures": log}, {}))


@pytest.mark.parametrize(("weather", "patchiness"), [(0.01, 0.01), (0.4, 0.6)])
def test_monthly_intervals_hold_the_truth_in_patchy_hauls(weather, patchiness):
    random = np.random.default_rng(5)
    months = [simulate_months(random, weather, patchiness).table("months") for _ in range(60)]
    for name, truth in (("rate", 4), ("soft_share", 0.3)):
        estimates = (table.estimate(name) for table in months)
        assert 0.92 < np.mean([(e.low <= truth) & (truth <= e.high) for e in estimates]) < 0.995


def study_sample():
    log = pd.read_csv(STUDY, dtype=str, keep_default_na=False).iloc[::3]
    return Sample({"captures": log.to_dict("list")}, {}, {"legal_size_mm": 140})


def test_every_size_frequency_has_the_legal_size():
    figures = run_sample("catch-rate", study_sample()).figures
    assert list(figures["sizes-by-month"].subjects) == ["2025", "2024", "2023"]
    panels = [p for name in ("sizes", "sizes-by-month") for p in figures[name].draw(0).panels]
    assert [[m.at for m in p.marks if isinstance(m, Guide)] for p in panels] == [[140]] * 8


def test_an_annual_report_gets_the_years_side_by_side():
    project, analysis = build_analysis("catch-rate", study_sample())
    _, *items = result_items(project, analysis, run_sample("catch-rate", study_sample()))
    assert [item.figure.figure for item in items[:2]] == ["months", "sizes-by-month"]
    assert [item.table for item in items[2:]] == ["years", "site_years"]


def two_years(first, second, months=("06", "06")):
    """From each year's catches, a haul a day."""
    rows = [
        f"{year}-{month}-{day + 1:02},T1,{tag}"
        for year, month, catches in zip((2024, 2025), months, (first, second), strict=True)
        for day, catch in enumerate(catches)
        for tag in ([f"A{year}{day}-{n}" for n in range(catch)] or ["empty"])
    ]
    return "\n".join(["date,trap,tag", *rows])


def cautions(result):
    return {note["name"] for note in result["notes"] if note["level"] == "caution"}


@pytest.mark.parametrize("method", ["catch-rate", "catch-index"])
def test_empty_traps_in_one_year_only_are_doubted_unless_the_other_was_rich(cli, method):
    lean = [0, 1, 2, 0, 3, 1] * 4
    for catches, is_doubted in (([1, 2, 3, 2] * 6, True), ([9, 7, 12] * 8, False), (lean, False)):
        result = cli.json(method, cli.file(two_years(catches, lean)))
        assert ("empty-traps-in-some-years" in cautions(result)) is is_doubted


def test_an_index_of_years_fished_in_other_months_says_so(cli):
    catches, name = [0, 3, 5, 4] * 5, "years-fished-in-different-months"
    alike = cli.json("catch-index", cli.file(two_years(catches, catches)))
    assert alike["answer"].startswith("The catch per trap in 2025")
    assert name not in cautions(alike)
    assert name in cautions(
        cli.json("catch-index", cli.file(two_years(catches, catches, ("06", "09"))))
    )


def test_a_thin_year_is_named_and_has_the_interval_of_its_only_month(cli):
    result = cli.json("catch-rate", cli.file(two_years([3, 4, 0, 5] * 6, [0, 6, 1, 0])))
    month, year = (result["tables"][name][-1] for name in ("months", "years"))
    assert (month["rate_low"], month["rate_high"]) == (year["rate_low"], year["rate_high"])
    assert "year-from-few-hauls" in cautions(result)


@pytest.mark.parametrize(
    ("last", "is_stale"),
    [
        ("2025-06-03,2025-06-06,T1", True),
        ("2025-06-03,2026-03-10,T9", True),
        ("2025-06-04,2025-06-09,T1", False),
        ("2025-06-03,2025-06-06,T2", False),
    ],
)
def test_a_set_date_left_over_from_the_last_haul_is_a_caution(cli, last, is_stale):
    hauls = ["2025-06-01,2025-06-02,T1", "2025-06-02,2025-06-03,T1", "2025-06-03,2025-06-04,T1"]
    text = "set date,date,trap,sex\n" + "".join(f"{haul},m\n" for haul in [*hauls, last])
    notes = cli.json("catch-rate", cli.file(text))["notes"]
    levels = [note["level"] for note in notes if "left over" in note["text"]]
    assert levels == ["caution"] * is_stale


def test_a_no_break_space_makes_no_other_site(cli):
    text = "date,site,trap,sex\n2025-06-01,North reef,1,m\n2025-06-02,North\xa0reef,1,f\n"
    assert [row["site"] for row in cli.rows("sites", "catch-rate", cli.file(text))] == [
        "North reef"
    ]


def test_two_years_are_both_and_three_are_all(cli):
    assert "Over all 3 years the" in cli.json("catch-rate", STUDY)["answer"]
    two = cli.json("catch-rate", STUDY, "--where", "date>=2024-01-01")
    assert "Over both years the" in two["answer"]
