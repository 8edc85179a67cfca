"""The capture-recapture models against what Program MARK, RMark and the papers printed.

Values with no source named in docs/published.md come from an independent implementation.
"""

import csv

import pytest

pytestmark = pytest.mark.validation
FLOOD = "occasion,flood\n1,0\n2,1\n3,1\n4,0\n5,0\n6,0\n7,0\n"


@pytest.fixture
def fit(cli, public_data):
    def run(method, name, models, *options, **settings):
        given = {"models": models, **settings}
        sets = (word for key, value in given.items() for word in ("--set", f"{key}={value}"))
        return cli.json(method, public_data / "recapture" / name, *sets, *options)

    return run


def rows(result, table, **wanted):
    return [row for row in result["tables"][table] if wanted.items() <= row.items()]


def assert_model(result, parameters, deviance, **wanted):
    (row,) = rows(result, "models", **wanted)
    assert row["parameters"] == parameters
    assert row["minus_2_log_likelihood"] == pytest.approx(deviance, abs=0.005)
    return row


def assert_estimates(found, *expected, field="estimate", se="se", within=0.001):
    """Each is a value, or a value and its standard error."""
    assert len(found) >= len(expected)
    for row, own in zip(found, expected, strict=False):
        value, error = own if isinstance(own, tuple) else (own, None)
        assert row[field] == pytest.approx(value, abs=within)
        assert error is None or row[se] == pytest.approx(error, rel=0.01, abs=5e-5)


def assert_numbers(found, *expected, field="population"):
    assert_estimates(found, *expected, field=field, se=f"{field}_se", within=0.02)


def test_dippers_survive_floods_less_well(cli, fit):
    occasions = f"occasions={cli.file(FLOOD)}"
    result = fit("cjs", "dipper_wing.csv", "phi(flood)p(.),phi(flood)p(T)", "--sheet", occasions)
    steady = assert_model(result, 3, 660.1028, model="phi(flood)p(.)")
    assert steady["aicc"] == pytest.approx(666.160, abs=0.005)
    assert_model(result, 4, 659.3065, model="phi(flood)p(T)")
    survival = rows(result, "estimates", model="phi(flood)p(.)", parameter="survival")
    assert_estimates(survival, (0.6071, 0.0309), (0.4688, 0.0432), 0.4688, 0.6071)


def test_dippers_by_sex_wing_and_behaviour(fit):
    result = fit("cjs", "dipper_wing.csv", "phi(sex+t)p(sex+t),phi(wing)p(.),phi(.)p(behaviour)")
    assert_model(result, 14, 655.5466, model="phi(sex+t)p(sex+t)")
    assert_model(result, 3, 666.8000, model="phi(wing)p(.)")
    assert_model(result, 3, 663.0772, model="phi(.)p(behaviour)")
    (wing,) = rows(result, "coefficients", term="wing")
    assert wing["per_sd"] == pytest.approx(-0.0182, abs=1e-4)
    assert wing["se"] * wing["per_sd"] / wing["estimate"] == pytest.approx(0.0938, rel=0.01)
    assert_estimates(rows(result, "coefficients", term="behaviour"), (1.9948, 0.8992))


@pytest.mark.parametrize(("gap", "intervals"), [("", "1,1,1,2,1"), (".", "1,1,1,1,1,1")])
def test_dippers_without_their_fifth_year(cli, public_data, gap, intervals):
    with (public_data / "recapture" / "dipper_wing.csv").open() as file:
        cut = [row["history"][:4] + gap + row["history"][5:] for row in csv.DictReader(file)]
    path = cli.file("history\n" + "\n".join(own for own in cut if "1" in own))
    result = cli.json("cjs", path, "--set", "models=phi(t)p(.)", "--set", f"intervals={intervals}")
    assert_model(result, 6, 508.4062)


def test_a_slope_is_on_the_scale_of_its_column(fit):
    result = fit("cjs", "laake_example.csv", "phi(sex+weight)p(sex+t)")
    assert_model(result, 7, 1380.8779)
    assert_estimates(rows(result, "coefficients", term="weight"), (0.49719, 0.17098))


def test_transients(fit):
    result = fit("cjs", "transients.csv", "phi(transient)p(.)")
    assert_model(result, 3, 474.5336)
    survival = rows(result, "estimates", parameter="survival")
    assert_estimates(survival, (0.79768, 0.0514), (0.43137, 0.0508))
    assert "passing through or deaths from tagging" in result["answer"]


def test_the_dippers_that_used_the_river(fit):
    result = fit("popan", "dipper_wing.csv", "phi(.)p(.)b(.)")
    assert_model(result, 4, 705.5656)
    assert_numbers([result["values"]], (309.17, 6.52), field="super_population")
    occasions = result["tables"]["occasions"]
    assert_numbers(occasions, (24.33, 5.06), 61.08, 81.64, 93.13, 99.56)
    assert_numbers(occasions[1:], (47.47, 1.27), 47.47, field="recruits")


def test_the_dippers_of_each_sex(fit):
    result = fit("popan", "dipper_wing.csv", "phi(g*t)p(g)b(g*t)", groups="sex")
    assert_model(result, 28, 719.8523)
    totals = rows(result, "totals", group="F") + rows(result, "totals", group="M")
    assert_numbers(totals, (162.197, 5.303), 145.973, field="super_population")


@pytest.mark.parametrize(
    ("name", "model", "parameters", "deviance", "number"),
    [
        ("deermice", "p(.)", 1, 314.544, (38.471, 0.720)),
        ("deermice", "p(t)", 6, 304.841, (38.403, 0.663)),
        ("deermice", "p(behaviour)", 2, 300.868, (42.256, 3.754)),
        ("deermice", "p(weight+sex+age)", 4, 289.748, (39.851, 1.717)),
        ("cottontail", "p(.)", 1, 883.4004, (97.159, 6.968)),
        ("cottontail", "p(mixture)", 3, 868.6790, (142.33, 43.25)),
    ],
)
def test_closed_populations(fit, name, model, parameters, deviance, number):
    result = fit("closed", f"{name}.csv", model)
    assert_numbers([assert_model(result, parameters, deviance), result["values"]], number, number)


def test_the_cottontails_closure_and_chao(fit):
    result = fit("closed", "cottontail.csv", "p(.)")
    once, twice = (row["animals"] for row in result["tables"]["frequencies"][:2])
    assert (once, twice) == (43, 16)
    assert result["values"]["chao"] == pytest.approx(76 + 17 / 18 * 43**2 / 32)
    assert result["values"]["closure_z"] == pytest.approx(-2.1321, abs=1e-4)
    assert result["verdict"] == "caution"


def test_the_geese_move_between_three_regions(fit):
    result = fit("multistate", "geese.csv", "S(state)p(.)")
    assert_model(result, 10, 73743.058)
    survival = rows(result, "estimates", parameter="survival")
    assert_estimates(survival, (0.6727, 0.0069), 0.6834, 0.6381)
    assert_estimates(rows(result, "estimates", parameter="capture"), 0.4167)
    moves = [row for row in result["tables"]["moves"] if row["from"] != row["to"]]
    assert_estimates(moves, (0.2409, 0.0067), 0.0053, 0.1178, 0.0220, 0.0547, 0.2786)


def test_the_roe_deer_have_a_false_maximum_which_is_told_and_not_taken(fit):
    result = fit("multistate", "roe_deer.csv", "S(state)p(state)")
    assert "false maximum" in assert_model(result, 6, 848.533)["remark"]


def test_the_robust_design(fit):
    result = fit("robust", "robust.csv", "S(.)p(session)", sessions="2,2,4,5,2", emigration="all")
    assert_model(result, 8, 15350.9479, emigration="markovian")
    assert_model(result, 6, 15638.9439, emigration="none")
    result = fit(
        "robust", "robust.csv", "S(.)p(session)", sessions="2,2,4,5,2", emigration="random"
    )
    assert_model(result, 7, 15350.9605)
    assert_estimates(rows(result, "estimates", parameter="survival"), (0.84736, 0.00802))
    assert_estimates(rows(result, "estimates", parameter="leaving"), (0.12958, 0.01105))
    assert_numbers(result["tables"]["sessions"], (1007.26, 16.01), 802.40, 686.58, 507.86, 429.74)


def test_brownies_mallards(fit):
    result = fit("tag-returns", "mallard_returns.csv", "S(.)f(t)")
    assert_model(result, 10, 8635.1609)
    assert_estimates(rows(result, "estimates", parameter="survival"), (0.63844, 0.01536))


def test_hoenigs_trout_and_how_natural_mortality_follows_the_reporting(fit):
    result = fit("tag-returns", "hoenig_trout.csv", "F(t)M(.)", reporting=0.18)
    assert_model(result, 4, 2155.6750)
    fishing = rows(result, "estimates", parameter="fishing mortality")
    assert_estimates(fishing, (0.5545, 0.0751), 0.6965, 0.4314)
    assert_estimates(rows(result, "estimates", parameter="natural mortality"), (0.1575, 0.0820))
    natural = {row["reporting"]: row["natural_mortality"] for row in result["tables"]["reporting"]}
    assert [natural[0.25], natural[1]] == pytest.approx([0.335, 0.676], abs=0.001)
    halves = fit("tag-returns", "hoenig_trout.csv", "F(t)M(.)", reporting=0.36, retention=0.5)
    assert halves["values"]["exploitation"] == pytest.approx(result["values"]["exploitation"])


def test_the_bears_ear_tags(cli, public_data):
    bears = "tag-loss", public_data / "recapture" / "bear_tags.csv", "--where", "tattooed=0"
    values = [cli.json(*bears)["values"]]
    for name, expected in {
        "shedding_rate": (0.08331, 0.00685),
        "initial_retention": (0.95272, 0.00593),
    }.items():
        assert_estimates(values, expected, field=name, se=f"{name}_se", within=2e-5)
    steady = cli.json(*bears, "--set", "model=steady")["values"]
    assert steady["shedding_rate"] == pytest.approx(0.13339, abs=2e-5)


def test_tag_loss_from_two_counts(cli):
    values = cli.json("tag-loss", cli.file("tags_left,count\n2,35\n1,24\n"))["values"]
    assert_estimates([values], (0.2553, 0.0504), field="loss", se="loss_se")
