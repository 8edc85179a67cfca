"""`diet`, `consumption` and `impact`: the paper's tables, NOAA's stomachs, and the edge cases."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core import InputError, run
from crabwise.core.predation.area import square_codes
from support.stomach_tables import example, stomachs

pytestmark = pytest.mark.validation
TANNER = "Chionoecetes bairdi (Tanner crab)"


def diet(table, sheets=(), **chosen):
    return run("diet", {"stomachs": table, **dict(sheets)}, {"prey": "crab"} | chosen)


def first(result):
    return result.tables["diet"].iloc[0]


def test_tables_4_to_7():
    groups = example("published-groups")
    worked_out = run("consumption", {"groups": groups.drop(columns="ration_percent")}).tables[
        "groups"
    ]
    assert list(worked_out.ration_percent[:6]) == pytest.approx(
        [0.86, 0.66, 0.87, 0.80, 0.63, 0.47], abs=0.02
    )
    assert worked_out.ration_percent[0] == pytest.approx(0.875, abs=5e-4)
    published = [
        1.7,
        1.1,
        0.1,
        1.8,
        0,
        0.2,
        11.4,
        2.4,
        6.0,
        5.8,
        21.8,
        11.0,
        38.2,
        14.8,
        11.0,
        20.9,
        31.9,
        28.0,
    ]
    tonnes = run("consumption", {"groups": groups.drop(columns="days")}).tables["groups"].consumed_t
    assert list(tonnes / 1000) == pytest.approx(published, abs=0.05)


@pytest.mark.parametrize(
    ("n", "females", "differs"),
    [
        *((248, 0.935, True), (180, 0.567, False), (817, 0.557, True)),
        *((77, 0.857, True), (165, 0.557, False), (512, 0.607, True)),
    ],
)
def test_the_sex_ratios_of_table_3(n, females, differs):
    sizes = pd.DataFrame(
        {"width": 20, "sex": ["f", "m"], "frequency": [round(n * females), n - round(n * females)]}
    )
    survey = pd.DataFrame({"width": 20, "sex": ["f", "m"], "frequency": [640, 360]})
    row = (
        diet(stomachs({"crab": 1}), {"prey_sizes": sizes, "survey_sizes": survey})
        .tables["sex_ratios"]
        .iloc[0]
    )
    assert row.differs == differs
    assert row.survey_p == pytest.approx(
        scipy.stats.chi2_contingency([sizes.frequency, survey.frequency], False).pvalue
    )


def test_the_gulf_of_alaska_runs_through_to_numbers_by_age(cli, public_data):
    path, sizes = (next((public_data / "stomachs").glob(p)) for p in ("GOA_cod*", "GOA_Raw*"))
    tables = cli.json(
        "diet",
        path,
        f"--sheet=prey_sizes={sizes}",
        f"--set=prey={TANNER}",
        "--set=averaging=pooled",
    )["tables"]
    names = ("year", "stomachs", "empty", "with_prey", "percent_weight", "mean_content_g")
    expected = [(2009, 546, 11, 105, 10.102, 11.94), (2009, 208, 4, 35, 10.892, 33.61)]
    for row, values in zip(tables["diet"], expected, strict=False):
        assert [round(row[n], 2 if n.endswith("_g") else 3) for n in names] == list(values)
    raw = pd.read_csv(path).query("YEAR == 2009 and PRED_LEN >= 30")
    assert tables["sampling"][0]["hauls"] == raw.HAULJOIN.nunique()
    counted = raw.query("CNT > 0 and PRED_LEN < 60")
    assert tables["groups"][0]["prey_weight_g"] == pytest.approx(
        counted.TWT.sum() / counted.CNT.sum()
    )

    groups = pd.DataFrame(tables["groups"]).assign(biomass_t=100_000)
    result = run("consumption", {"groups": groups, "prey_sizes": pd.read_csv(sizes)})
    crabs = pd.read_csv(sizes).query(
        "Year == 2009 and Pred_len >= 30 and Prey_Name.str.contains('bairdi')"
    )
    by_age = np.zeros(7)
    for tonnes, (_, widths) in zip(
        result.tables["groups"].consumed_t,
        crabs.groupby(crabs.Pred_len >= 60).Prey_sz1,
        strict=False,
    ):
        shares = np.histogram(widths, [0, 9, 35, 50, 70, 85, 105, 999])[0] / len(widths)
        by_age += shares * tonnes * 1e6 / (0.00027 * widths**3.022134).mean()
    assert list(result.tables["ages"].query("year == 2009").eaten) == pytest.approx(
        list(np.trim_zeros(by_age, "b"))
    )
    assert "in 2017, 2019 and 2021, so we used the widths" in " ".join(result.warnings)


def test_the_tests_agree_with_statsmodels_and_scipy():
    rows, sizes, survey = (
        example(f"simulated-{name}") for name in ("stomachs", "prey-sizes", "survey-sizes")
    )
    rows.loc[(rows.year == 2021) & (rows.haul % 3 > 0) & (rows.prey == "Tanner crab"), "prey"] = (
        "Other"
    )
    tables = diet(rows, {"prey_sizes": sizes, "survey_sizes": survey}, prey="Tanner crab").tables
    each = rows.assign(ate=1 * (rows.prey == "Tanner crab")).query("predator_length >= 30")
    each = (
        each.groupby(["year", "haul", "stomach"], as_index=False)
        .max()
        .assign(large=lambda t: t.predator_length >= 60)
    )
    null, year, both, full = (
        smf.logit(f"ate ~ {t}", each).fit(disp=0)
        for t in ("1", "C(year)", "C(year) + large", "C(year) * large")
    )
    steps, contrasts = tables["steps"], tables["contrasts"]
    assert (list(steps.term), list(steps.df)) == (
        ["year", "size group", "goodness of fit"],
        [2, 1, 2],
    )
    assert list(steps.chi_square) == pytest.approx(
        2 * np.diff([fit.llf for fit in (null, year, both, full)])
    )
    for row, term in ((0, "C(year)[T.2021]"), (1, "C(year)[T.2023]"), (3, "large[T.True]")):
        assert (np.log(contrasts.odds_ratio[row]), contrasts.p[row]) == pytest.approx(
            (both.params[term], both.pvalues[term]), rel=1e-4
        )

    small, large = (
        sizes.query(f"year == 2019 and {rule}").width
        for rule in ("30 <= predator_length < 60", "predator_length >= 60")
    )
    free = survey.query("year == 2019")
    for at, other in enumerate((large, free.width.repeat(free.frequency))):
        assert tuple(tables["size_tests"].loc[at, ["d", "p"]]) == pytest.approx(
            scipy.stats.ks_2samp(small, other)[:2]
        )
    hauls = each.query("year == 2019").groupby("haul").max()
    test = scipy.stats.ttest_ind(
        *(hauls.temperature[hauls.ate == ate] for ate in (1, 0)), equal_var=False
    )
    assert tuple(tables["temperatures"].loc[0, ["t", "p"]]) == pytest.approx(test[:2])


def test_a_group_without_the_prey_is_explained():
    years = [2001] * 30 + [2002] * 30 + [2003] * 30
    result = diet(
        stomachs(
            *({"crab" if at < 20 or 30 <= at < 35 else "worm": 1} for at in range(90)), year=years
        )
    )
    assert "The prey never occurs in year 2003, so that has no odds" in " ".join(result.warnings)
    assert list(result.tables["contrasts"].odds_ratio) == pytest.approx([0.1])
    assert np.isnan(result.tables["diet"].percent_weight_high[2])


def test_empty_stomachs_occurrence_and_counts():
    table = stomachs({"crab": (4, 9)}, {"crab": (8, 1)}, {}, {})
    row = first(diet(table))
    assert (row["empty"], row.mean_content_g, row.percent_occurrence, row.prey_per_stomach) == (
        2,
        3,
        50,
        2.5,
    )
    assert first(diet(table, occurrence_base="food")).percent_occurrence == 100


def test_regurgitated_small_and_legs_only():
    table = stomachs(
        *({"crab": 5}, {"crab": 5}, {}, {"crab": 5}),
        legs_only=["no", "yes", "no", "no"],
        regurgitated=["no", "no", "yes", "no"],
        predator_length=[30, 59.9, 40, 29],
    )
    result = diet(table)
    row = first(result)
    assert (row.stomachs, row.with_prey, row.with_legs, row.percent_weight) == (2, 1, 1, 50)
    assert {
        "1 stomach left out: regurgitated.",
        "1 stomach left out: predators under 30 cm.",
    } <= set(result.warnings)


def test_squares_against_pooling_and_the_area():
    table = stomachs(
        *({"crab": 90, "worm": 810}, {"crab": 50, "worm": 50}, {"worm": 1000}),
        latitude=[56.1, 57.1, 60],
        longitude=[179.9, -179.9, -170],
    )
    assert first(diet(table)).percent_weight == pytest.approx(30)
    assert first(diet(table[:-1], averaging="pooled")).percent_weight == pytest.approx(14)
    wide = [[[(179, 55), (-169, 55), (-169, 61), (179, 61)]]]
    assert first(diet(table, area=wide)).percent_weight == pytest.approx(20)
    edge = 20 * 320 / (60 * np.cos(np.radians(56 + 1 / 6))) - 360
    points = np.array(
        [(edge - 0.001, 56.01), (edge + 0.001, 56.01), (edge + 0.5, 56.33), (edge + 0.5, 56.34)]
    )
    assert list(square_codes(points)) == [0, 1, 1, 2]


def beta_limits(share, se, df):
    n = share * (1 - share) / se**2 * (1.959964 / scipy.stats.t.ppf(0.975, df)) ** 2
    hits = share * n
    return 100 * scipy.stats.beta.ppf([0.025, 0.975], [hits, hits + 1], [n - hits + 1, n - hits])


def test_independent_stomachs_get_clopper_and_pearsons_interval():
    row = first(diet(stomachs(*[{"crab": 1}] * 30, *[{"worm": 1}] * 270), replicates=20_000))
    exact = scipy.stats.binomtest(30, 300).proportion_ci()
    assert (row.percent_occurrence_low, row.percent_occurrence_high) == pytest.approx(
        (100 * exact.low, 100 * exact.high), rel=0.01
    )


def test_squares_of_one_haul_have_the_standard_error_of_a_mean():
    crab, square = np.random.default_rng(3).gamma(1, 3, 60).round(2) + 0.01, np.arange(60)
    table = stomachs(
        *({"crab": grams, "worm": 5} for grams in crab),
        latitude=55.1 + square // 10,
        longitude=-165.0 - square % 10,
    )
    se = diet(table, replicates=20_000).tables["groups"].percent_weight_se[0]
    assert se == pytest.approx(scipy.stats.sem(100 * crab / (crab + 5)), rel=0.03)


def test_the_bootstrap_resamples_hauls():
    random = np.random.default_rng(1)
    crab = random.gamma(1, 3, 40).round(2)
    table = stomachs(
        *({"crab": grams, "worm": 5} for grams in crab.repeat(6)), haul=np.arange(40).repeat(6)
    )
    row = first(diet(table, replicates=20_000))
    share, content = (
        scipy.stats.bootstrap([crab], statistic, method="percentile", rng=1)
        for statistic in (lambda c, axis: c.sum(axis) / (c + 5).sum(axis), np.mean)
    )
    assert (row.percent_weight_low, row.percent_weight_high) == pytest.approx(
        beta_limits(row.percent_weight / 100, share.standard_error, 39), rel=0.01
    )
    assert (row.mean_content_g_low - 5, row.mean_content_g_high - 5) == pytest.approx(
        tuple(content.confidence_interval), rel=0.015
    )
    assert "come from one haul" in " ".join(diet(table.assign(haul=1)).warnings)


def test_the_interval_by_squares_equals_a_plain_resampling():
    random = np.random.default_rng(2)
    crab, square = random.gamma(1, 3, 30).round(2) + 0.01, np.arange(30) % 12
    table = stomachs(
        *({"crab": grams, "worm": 5} for grams in crab),
        haul=np.arange(30),
        latitude=55.1 + square // 4,
        longitude=-165.0 - square % 4,
    )
    means = []
    for drawn in random.integers(0, 30, (4000, 30)):
        in_squares = {each: crab[drawn][square[drawn] == each] for each in set(square[drawn])}
        shares = [own.sum() / (own + 5).sum() for own in in_squares.values()]
        weights = [len(own) / (square == each).sum() for each, own in in_squares.items()]
        means.append(np.average(shares, weights=weights))
    row = first(diet(table, averaging="squares", replicates=20_000))
    assert row.squares == 12
    assert (row.percent_weight_low, row.percent_weight_high) == pytest.approx(
        beta_limits(row.percent_weight / 100, np.std(means), 29), rel=0.02
    )


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.integers(0, 9), st.integers(1, 9)), min_size=1, max_size=12
    )
)
def test_any_stomachs_in_any_order(rows):
    table = stomachs(
        *({"crab": crab + 1, "worm": worm} for _, crab, worm in rows), haul=[row[0] for row in rows]
    )
    row, crab = first(diet(table[::-1], replicates=100)), sum(each[1] + 1 for each in rows)
    assert (row.stomachs, row.percent_weight) == pytest.approx(
        (len(rows), 100 * crab / table.prey_weight.sum())
    )


def test_names_stomach_keys_and_slips(cli):
    path = cli.file(
        "Hauljoin,Haul,Pred_specn,Pred_len,Prey_Name,twt\n"
        '1,7,1,40,"Crab (a, b)",1\n1,7,1,,crabs,1\n2,7,1,50,worm,2\n'
    )
    (row,) = cli.rows("diet", "diet", path, "--set=prey=Crab (a, b),CRABS")
    assert (row["stomachs"], row["hauls"], row["percent_weight"]) == (2, 2, 50)
    assert "Did you mean “worm”?" in cli.refusal("diet", path, "--set=prey=wrom")
    assert "Choose the “Prey”" in " ".join(cli.json("diet", path)["warnings"])
    with pytest.raises(InputError, match="not the length in this stomach's first row"):
        diet(stomachs({"crab": 1}, {"worm": 1}, predator_length=[40, 50]).assign(stomach=1))


def test_predator_biomass_from_cpue():
    table = stomachs(
        *[{"crab": 1}] * 3,
        latitude=[56, 56, 58],
        longitude=[-166, -162, -164],
        predator_length=[40, 70, 40],
    )
    catches = pd.DataFrame(
        {"latitude": [56.5, 56.51, 57.1, 60], "longitude": -164, "cpue": [1000, 3000, 500, 9e9]}
    )
    lengths = pd.DataFrame({"predator_length": [20, 40, 80], "frequency": [8, 3, 1]})
    groups = diet(
        table, {"predator_catches": catches, "predator_sizes": lengths}, predator_b=3
    ).tables["groups"]
    assert list(groups.biomass_t) == pytest.approx([1000 * 3 / 12, 1000 * 8 / 12])


GROUP = {"biomass_t": 1000, "percent_weight": 10, "days": 100}


def test_elliott_and_persson_and_a_typed_mean_weight():
    group = GROUP | {
        "predator_weight_g": 1000,
        "content_g": 10,
        "temperature": 4,
        "mean_weight_g": 5,
    }
    values = run("consumption", {"groups": [group]}, {"ration": "elliott"}).values
    tonnes = 24 * 0.0406 * np.exp(0.111 * 4) * 10 / 1000 * 100 * 100
    assert (values["consumed_t"], values["eaten"]) == pytest.approx((tonnes, tonnes * 1e6 / 5))
    with pytest.raises(InputError, match="weight of one prey item"):
        run("consumption", {"groups": [group]})


def test_errors_multiply_and_are_ranked():
    group = GROUP | {"ration_percent": 1, "biomass_se_t": 300, "percent_weight_se": 1}
    result = run("consumption", {"groups": [group]}, {"ration_cv": 20})
    variance = np.log([1.09, 1.01, 1.04]).sum()
    assert result.values["consumed_high"] == pytest.approx(
        100 * np.exp(1.96 * variance**0.5 - variance / 2), rel=0.04
    )
    assert list(result.tables["uncertainty"].share) == pytest.approx(
        [9 / 14, 4 / 14, 1 / 14], abs=0.03
    )


def test_the_age_key_begins_at_its_widths():
    sizes = pd.DataFrame({"width": [4.9, 5, 24.9, 25, 95]})
    sheets = {"groups": [GROUP | {"ration_percent": 1, "prey": "Snow crab"}], "prey_sizes": sizes}
    ages = run("consumption", sheets).tables["ages"]
    assert list(ages.age) == ["0", "1", "2", "3", "4", "5", "6+"]
    assert list(ages.eaten) == pytest.approx(
        np.array([1, 2, 1, 0, 0, 0, 1]) * 1e8 / (0.000267 * sizes.width**3.097253).sum()
    )


def test_the_share_removed(cli):
    result = cli.json("impact", "--example")
    assert result["tables"]["years"][0]["percent_removed"] == pytest.approx(3.86, abs=0.005)
    assert result["values"]["slope"] > 0
    assert "So few years prove very little" in " ".join(result["warnings"])
    forney = run(
        "impact", {"years": [{"year": 1981, "eaten": 84, "survivors": 16, "eaten_se": 8.4}]}
    )
    row = forney.tables["years"].iloc[0]
    assert (row.percent_removed, row.percent_removed_low) == pytest.approx(
        (84, 100 / (1 + 16 / 84 * np.exp(0.196))), abs=0.001
    )
    assert "ignores all other deaths" in " ".join(forney.warnings)
