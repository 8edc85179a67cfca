"""The catch index against reference values, plain implementations, and simulated surveys."""

from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from crabwise.core import InputError, run
from crabwise.core.common.steps import finish
from crabwise.core.stats.cluster_robust import cluster_contrasts
from crabwise.core.stats.negative_binomial import fit_negative_binomial
from support import tagging_study
from support.coverage import Sample, run_sample
from support.designs.catch_index import survey

pytestmark = pytest.mark.validation
LOG = files("crabwise.resources") / "examples" / "simulated-study-log.csv"
BY_MONTH = ("--set", "period=set_month", "--set", "factors=site,bait")


def hauls(seed=0, **design):
    sample = survey(**{"sites": 3, "days": 5, "traps": 4} | design)(np.random.default_rng(seed))
    frame = pd.DataFrame(sample.sheets["hauls"])
    return frame.assign(date=frame.date.astype(str), year=frame.date.dt.year)


def index_of(frame, **settings):
    return run("catch-index", {"hauls": frame}, settings)


def notes(outcome):
    found = outcome["notes"] if isinstance(outcome, dict) else outcome.notes
    return {note["name"]: note for note in found}


def term(result, name):
    return next(row for row in result["tables"]["coefficients"] if row["term"] == name)


def test_the_lobster_bait_trial(cli, public_data):
    path = public_data / "traps" / "lobster_bait_2023.csv"
    result = cli.json("catch-index", path, *BY_MONTH)
    assert result["values"]["theta"] == pytest.approx(6.8906, abs=5e-5)
    assert result["values"]["log_likelihood"] == pytest.approx(-1146.435, abs=5e-4)
    assert (result["values"]["hauls"], result["values"]["clusters"]) == (552, 42)
    soak = term(result, "ln soak")
    assert (soak["estimate"], soak["se_unclustered"]) == pytest.approx((-0.009, 0.093), abs=5e-4)
    assert notes(result)["hauls-left-out"]["text"].startswith("42 hauls left out")
    assert (
        "in September it was 1.71 (95 % interval 1.19 to 2.47) times that in June"
        in result["answer"]
    )

    table = pd.DataFrame(result["tables"]["index"])
    raw = pd.read_csv(path).dropna().groupby("set_month").catch.mean()
    assert table.raw_index.tolist() == pytest.approx((raw / stats.gmean(raw)).tolist())
    assert stats.gmean(table["index"]) == pytest.approx(1)

    by_date = cli.json("catch-index", path, "--set", "period=date:month", *BY_MONTH[2:])
    assert by_date["values"] == result["values"]

    offset = cli.json("catch-index", "--sheet", f"hauls={path}", *BY_MONTH, "--set", "soak=offset")
    assert offset["values"]["log_likelihood"] == pytest.approx(-1197.224, abs=5e-4)
    assert notes(offset)["catch-not-in-step-with-soak"]["level"] == "caution"


def test_agrestis_horseshoe_crabs(cli, public_data):
    path = public_data / "statistics" / "Agresti_Crabs.dat"
    result = cli.json("catch-index", path, "--column", "catch=sat", "--set", "covariates=width")
    found = [term(result, name)["estimate"] for name in ("intercept", "width")]
    assert [*found, result["values"]["theta"]] == pytest.approx(
        [-4.05251, 0.19207, 0.90457], abs=5e-6
    )
    assert result["tables"]["index"] == []
    assert "--column catch=HEADER" in cli.refusal("catch-index", path)
    assert "1.21 (95 % interval 1.11 to 1.32) for each unit of width" in result["answer"]


def test_field_files_go_in_as_they_are_and_split(cli, public_data):
    path = public_data / "traps" / "greencrab_bc.csv"
    plain = cli.json("catch-index", path)
    assert [row["period"] for row in plain["tables"]["index"]] == ["2022", "2023", "2024"]
    assert "does not allow for site" in notes(plain)["factor-not-allowed-for"]["text"]
    by_site = ("--set", "factors=site")
    as_hauls = cli.json("catch-index", "--sheet", f"hauls={path}", *by_site)
    as_log = cli.json("catch-index", "--sheet", f"captures={path}", *by_site)
    assert as_hauls["values"] == pytest.approx(as_log["values"], rel=1e-5)
    assert "holberg, holbergmid, nout or varney" in notes(as_log)["level-caught-nothing"]["text"]

    path = public_data / "traps" / "lobster_bait_2022.csv"
    lobsters = ("catch-index", path, "--column", "catch=Lobster")
    group = cli.json(*lobsters, "--by", "Location")["groups"][0]
    alone = cli.json(*lobsters, "--where", f"Location={group['by']['Location']}")
    assert group["values"] == alone["values"]
    assert [row["period"] for row in alone["tables"]["index"]] == ["2022-07", "2022-08", "2022-09"]


def test_in_the_example_the_raw_catch_rises_while_the_stock_falls(cli):
    result = cli.json("catch-index", "--example")
    values, (first, _, last) = result["values"], result["tables"]["index"]
    assert values["change_low"] < tagging_study.STOCK[2025] < values["change_high"] < 1
    assert last["raw_index"] > 1.3 * first["raw_index"]
    gear = term(result, "gear")
    assert gear["ratio_low"] < tagging_study.PARLOUR_POWER < gear["ratio_high"]
    assert result["verdict"] == "ok"
    unasked = cli.json("catch-index", LOG)
    assert "does not allow for gear" in notes(unasked)["factor-not-allowed-for"]["text"]


@pytest.mark.parametrize("where", [(), "sex=F"])
def test_a_log_gives_what_its_hauls_give_with_or_without_an_effort_sheet(where):
    log = pd.read_csv(LOG).query("fate != 'returned'")
    counted = log.sex == "F" if where else log.tag != "empty"
    keys = ["date", "site", "trap", "nights", "gear"]
    table = log.assign(catch=counted).groupby(keys, as_index=False).catch.sum()
    settings = {"factors": ["site", "gear"]}
    expected = index_of(table, **settings).values
    effort = table[keys].rename(columns={"site": "Station"})
    animals = log[log.tag != "empty"].drop(columns=["gear", "nights"])
    for sheets in ({"captures": log}, {"captures": animals, "effort": effort}):
        assert run("catch-index", sheets, settings, where=where).values == pytest.approx(expected)


def test_a_haul_cannot_take_a_factor_from_its_animals_or_lose_its_zeros():
    log = pd.read_csv(LOG).query("fate != 'returned'")
    with pytest.raises(InputError, match="“sex” differs among the rows of one haul"):
        run("catch-index", {"captures": log}, {"factors": "sex"})
    effort = log[["date", "site", "trap", "nights"]].drop_duplicates()
    sheets = {"captures": log[log.tag != "empty"], "effort": effort}
    assert "empty-hauls-left-out" in notes(run("catch-index", sheets, {"factors": "gear"}))
    assert "no-empty-trap" in notes(run("catch-index", {"captures": sheets["captures"]}))


def test_the_number_of_traps_is_always_an_offset():
    frame = hauls()
    doubled = frame.assign(traps=np.where(frame.year == 2022, 2, 1))
    plain, found = (index_of(each, soak="none").values for each in (frame, doubled))
    assert found["change"] == pytest.approx(plain["change"] / 2)
    totalled = doubled.assign(trap_nights=doubled.traps * doubled.soak).drop(columns="soak")
    assert index_of(totalled).values == pytest.approx(index_of(doubled).values)


@pytest.mark.parametrize("theta", [0.1, 1, 20])
def test_the_fit_is_the_maximum_of_the_likelihood(theta):
    random = np.random.default_rng(3)
    matrix, offset = np.c_[np.ones(150), random.normal(size=(150, 2))], random.normal(0, 0.5, 150)
    counts = random.poisson(random.gamma(theta, np.exp(matrix @ [2, 1, 0] + offset) / theta)) * 1.0

    def cost(x):
        size = np.exp(x[3])
        return -stats.nbinom.logpmf(
            counts, size, size / (size + np.exp(matrix @ x[:3] + offset))
        ).sum()

    best = optimize.minimize(cost, [2, 1, 0, np.log(theta)])
    fit = finish(fit_negative_binomial(counts, matrix, offset))
    assert fit.converged
    assert [*fit.coefficients, np.log(fit.theta)] == pytest.approx(best.x, abs=1e-3)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)


def test_catches_that_vary_too_little_are_poisson():
    frame = pd.DataFrame({"year": [2020] * 30 + [2021] * 30, "catch": [2, 3] * 15 + [4, 6] * 15})
    result = index_of(frame)
    means = np.repeat([2.5, 5], 30)
    assert result.values["theta"] is None
    assert "poisson" in notes(result)
    assert result.values["log_likelihood"] == pytest.approx(
        stats.poisson.logpmf(frame.catch, means).sum()
    )
    assert result.values["change_high"] == pytest.approx(
        2 * np.exp(1.959964 * (1 / 75 + 1 / 150) ** 0.5)
    )


def test_clustered_errors_and_their_df_follow_the_textbook_matrices():
    random = np.random.default_rng(1)
    cluster = random.permutation(np.repeat(np.arange(7), [1, 2, 3, 5, 8, 9, 12]))
    matrix = np.c_[np.ones(40), cluster % 2, random.normal(size=40)]
    weights, errors = (
        random.uniform(0.5, 3, 40),
        random.normal(size=40) + random.normal(size=7)[cluster],
    )
    x = matrix * np.sqrt(weights)[:, None]
    bread = np.linalg.inv(x.T @ x)
    leave = np.eye(40) - x @ bread @ x.T
    residuals, contrast = leave @ errors, np.array([0, 1, -0.5])
    columns = np.zeros((40, 7))
    for each in range(7):
        rows = cluster == each
        sizes, axes = np.linalg.eigh(leave[np.ix_(rows, rows)])
        columns[rows, each] = axes / np.sqrt(sizes) @ axes.T @ x[rows] @ bread @ contrast
    sizes = np.linalg.eigvalsh(columns.T @ leave @ columns)
    se, df = np.linalg.norm(columns.T @ residuals), sizes.sum() ** 2 / np.sum(sizes**2)
    found = finish(
        cluster_contrasts(np.zeros(1), contrast[None], matrix, weights, residuals, cluster)
    )
    assert (*found.estimate.se, *found.df, *found.estimate.high) == pytest.approx(
        (se, df, stats.t.ppf(0.975, df) * se)
    )


def test_a_period_with_one_day_borrows_the_scatter_of_the_others():
    frame = hauls(sites=1, days=8, traps=25, luck=0.6)
    result = index_of(frame[(frame.year < 2022) | (frame.date == "2022-06-01")], soak="none")
    last = result.tables["coefficients"].iloc[-1]
    assert last.se > 2 * last.se_unclustered
    assert notes(result)["unreplicated"]["level"] == "caution"


def test_what_caught_nothing_is_named_and_moves_nothing_else():
    frame = hauls()
    barren = frame[frame.site == 0].assign(site=-1, catch=0)
    expected, found = (index_of(f, factors="site") for f in (frame, pd.concat([barren, frame])))
    assert found.values["change_low"] == pytest.approx(expected.values["change_low"])
    assert found.values["log_likelihood"] == pytest.approx(expected.values["log_likelihood"])
    assert "site is −1" in notes(found)["level-caught-nothing"]["text"]
    assert not notes(found).keys() & {"factors-confounded", "constant-term"}

    result = index_of(frame.assign(catch=frame.catch * (frame.year > 2020)), factors="site")
    table = result.tables["index"]
    assert (table["index"][0], stats.gmean(table["index"][1:])) == pytest.approx((0, 1))
    assert np.isnan(table.high[0])
    assert "Nothing was caught in 2020" in notes(result)["period-caught-nothing"]["text"]
    assert index_of(frame.assign(catch=0)).verdict == "unsupported"


def test_factors_that_cannot_be_told_apart_are_named():
    frame = hauls().assign(gear=lambda f: np.where(f.year == 2022, "new", "old"))
    result = index_of(frame, factors="site,gear")
    assert result.verdict == "unsupported"
    assert result.answer.startswith("The effects of year and gear cannot be told apart")
    assert result.tables["index"]["index"].isna().all()
    assert "gear" in notes(index_of(frame, factors="site"))["changed-with-period"]["text"]

    nested = index_of(frame.assign(boat=np.where(frame.site > 1, "A", "B")), factors="site,boat")
    assert "site and boat" in notes(nested)["factors-confounded"]["text"]
    assert nested.values == pytest.approx(index_of(frame, factors="site").values)


def test_weather_that_sites_share_is_noticed_and_can_be_allowed_for():
    frame = hauls(sites=5, days=8, luck=0.05, shared=0.5)
    by_site, by_day = (index_of(frame, factors="site", cluster=c) for c in ("site-day", "day"))
    assert "sites-share-days" in notes(by_site).keys() - notes(by_day).keys()
    assert by_day.values["change_high"] > 1.1 * by_site.values["change_high"]


def test_periods_stand_in_the_order_of_time():
    frame = hauls()
    frame["phase"] = frame.year.map({2020: "before", 2021: "during", 2022: "after"})
    for rows in (frame[::-1], frame.drop(columns="date")):
        periods = index_of(rows, period="phase").tables["index"].period
        assert periods.tolist() == ["before", "during", "after"]
    assert index_of(frame, period="Date:Month").tables["index"].period[0] == "2020-06"
    assert index_of(frame, period="none").tables["index"].empty
    with pytest.raises(InputError, match="The year needs a column of dates"):
        index_of(frame.drop(columns=["date", "year"]), period="date:year")


def draw_thin_study(random):
    count = random.choice([1, 2, 5, 12, 40])
    means = random.choice([0.2, 3, 500]) * random.gamma(random.choice([0.1, 5]), 1, count)
    columns = {
        "catch": random.poisson(means),
        "date": np.datetime64("2020-01-01") + random.choice([0, 1, 40, 400, 800], count),
        "site": random.integers(random.integers(1, 5), size=count),
        "soak": random.choice([1, 2, 30, np.nan][: random.integers(1, 5)], count),
        "gear": random.choice(["a", "b", ""][: random.integers(1, 4)], count),
        "depth": random.integers(random.choice([1, 2, 50]), size=count)
        * random.choice([1e-6, 1, 1e6]),
    }
    settings = {
        "period": random.choice(["", "none", "date:month", "date"]),
        "factors": [name for name in ("site", "gear", "date:month") if random.random() < 0.4],
        "covariates": ["depth"] * (random.random() < 0.4),
        "soak": random.choice(["slope", "offset", "none"]),
    }
    return Sample({"hauls": columns}, {}, settings)


def check_thin_study(sample):
    try:
        result = run_sample("catch-index", sample)
    except InputError:
        return
    assert result.answer
    assert "nan" not in result.answer
    assert result.verdict != "ok" or np.count_nonzero(sample.sheets["hauls"]["catch"]) >= 20
    for each in result.estimates:
        assert not each.estimate.low > each.estimate.value
        assert not each.estimate.value > each.estimate.high
    for figure in result.figures.values():
        figure.draw(0)


def test_no_thin_study_breaks_it_or_gets_a_confident_answer():
    # In the last two, Fisher scoring runs away.
    for seed in (*range(40), 122, 635):
        check_thin_study(draw_thin_study(np.random.default_rng(seed)))


def test_the_caption_says_when_the_index_hides_the_raw_catch():
    def caption(sample):
        return run_sample("catch-index", sample).figures["index"].draw(0).caption

    sample = survey(3, 5, 4, new_gear=True)(np.random.default_rng(0))
    assert "coincide" not in caption(sample)
    assert "The two coincide." in caption(Sample(sample.sheets, {}, {"soak": "none"}))


def test_a_peak_between_like_ends_leads_the_answer():
    frame = hauls(luck=0.05)
    first = frame[frame.year == 2020].drop(columns="date")
    years = [first.assign(year=2020 + at, catch=first.catch * k) for at, k in enumerate((1, 3, 1))]
    answer = index_of(pd.concat(years), factors="site").answer
    assert answer.startswith("The standardised catch was highest in 2021, with an index of 2.08")
    assert "times that in 2020, so those two do not clearly differ." in answer


def test_sites_that_were_fished_once_leave_the_index_to_the_others(cli, public_data):
    path, name = public_data / "traps" / "greencrab_bc.csv", "years-fished-in-different-months"
    assert name in notes(cli.json("catch-index", path, "--set", "factors=site"))
    frame = pd.read_csv(path).rename(columns={"soak_h": "soak"})
    sheets = {"hauls": {c: frame[c].to_numpy() for c in ("date", "site", "soak", "catch")}}
    result = run_sample("catch-index", Sample(sheets, {}, {"factors": ("site", "date:month")}))
    assert result.values["change"] == pytest.approx(4.90, abs=0.005)
    (caveat,) = result.caveats
    assert caveat.text.startswith("Only 4 of the 24 sites (hillier, mayne, pipestem and secret)")
    assert not any("Leave one" in text for text in result.warnings)
    effects = result.figures["effects"]
    figure = effects.draw(list(effects.subjects).index("Site"))
    assert {"hillier", "mayne", "pipestem", "secret"} <= set(figure.panels[0].x.categories)
    assert "The figure shows 11 of the 24 levels." in figure.caption
    assert figure.not_about == ("Site",)


def test_the_month_is_only_offered_where_that_leaves_an_index():
    def season_note(*months):
        days = [f"{month}-{day:02}" for month in months for day in range(1, 9)]
        sheets = {"hauls": {"date": days, "catch": [3, 5, 0, 4] * 2 * len(months)}}
        found = run_sample("catch-index", Sample(sheets, {})).notes
        return next(n for n in found if n.kind.name == "years-fished-in-different-months")

    assert season_note("2024-06", "2024-09", "2025-09").remedy.label == "Allow for the month"
    apart = season_note("2024-06", "2025-09")
    assert apart.remedy is None
    assert "cannot tell a change between the years from one between the seasons" in apart.text
