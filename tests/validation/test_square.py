import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from crabwise.core import run
from crabwise.core.recapture import estimate_square
from crabwise.core.recapture.square import movement
from support import paper_route
from support.simulation import field_plot, square_rows

pytestmark = pytest.mark.validation
HEADER = "released,stayed,adjacent_1,diagonal,adjacent_2,others"
ENDS = [name + end for name in ("survival", "emigration") for end in ("", "_low", "_high")]
REFERENCE = [
    ("16,5,1,0,1,18", (0.555, 0.352, 0.878, 0.479, 0.145, 0.807), (0.5, 0.4158)),
    ("4,1,0,0,0,3", (0.405, 0.131, 0.882, 0.450, 0.022, 0.910), (0.25, 0)),
    ("16,0,0,0,0,10", (0.337, 0.116, 0.893, 0.586, 0.039, 0.953), (None, None)),
    ("1000,412,61,9,58,1630", (0.690, 0.659, 0.722, 0.400, 0.352, 0.449), (0.7, 0.4158)),
    ("1000,1000,0,0,0,3000", (0.9996, 0.9989, 1, 0.0005, 0, 0.0016), (1, 0)),
]


def square(rows, **chosen):
    return run("square", {"plots": list(rows)}, chosen)


def row(counts="16,5,1,0,1,18", **more):
    return dict(zip(HEADER.split(","), counts.split(","), strict=True)) | more


@pytest.mark.parametrize(
    ("sigma", "expected"),
    [
        (0.1, (0.153211, 0.078197, 0.036711, 0.001592)),
        (0.5, (0.628451, 0.359148, 0.116414, 0.036475)),
        (2, (0.961812, 0.864026, 0.033872, 0.030043)),
        (0, (0, 0, 0, 0)),
    ],
)
def test_movement(sigma, expected):
    where = movement.movement_chances(np.array(float(sigma)))
    found = (1 - where.stay, 1 - where.anywhere, where.adjacent, where.diagonal)
    assert found == pytest.approx(expected, abs=6e-7)
    assert movement.sigma_for_emigration(found[0]) == pytest.approx(sigma, rel=1e-6)


@pytest.mark.parametrize("sigma", [0.15, 0.5, 2])
def test_movement_equals_the_fourfold_integrals(sigma):
    integrals = [paper_route.fourfold_integral(sigma, *to) for to in ((0, 0), (1, 0), (1, 1))]
    assert tuple(movement.movement_chances(np.array(sigma))) == pytest.approx(integrals, abs=1e-9)


@pytest.mark.parametrize(("counts", "expected", "peaks"), REFERENCE)
def test_reference_values_through_the_command_line(cli, counts, expected, peaks):
    result = cli.json("square", cli.file(f"{HEADER}\n{counts}\n"))
    for table in ("plots", "pooled"):
        (found,) = result["tables"][table]
        assert [found[name] for name in ENDS] == pytest.approx(expected, abs=0.0015)
        assert (found["survival_peak"], found["emigration_peak"]) == peaks
        assert found["separable"] is (peaks[0] is not None)
    assert any("cannot tell death from leaving" in w for w in result["warnings"]) is (
        peaks[0] is None
    )


def test_peaks_equal_those_of_the_papers_explicit_sums():
    table = np.array(
        [
            (1, 0, 0),
            *(paper_route.chances(paper_route.sigma_for(e)) for e in paper_route.EMIGRATION[1:]),
        ]
    ).T
    for released, *home, others in (
        (16, 5, 1, 0, 1, 18),
        (4, 1, 1, 0, 0, 2),
        (4, 0, 0, 1, 0, 5),
        (8, 6, 0, 0, 1, 21),
    ):
        found = estimate_square(released, *home, others)
        assert (found.survival_peak, found.emigration_peak) == pytest.approx(
            paper_route.peak(table, released, home, others)
        )


def by_incomplete_beta(stock, stayed, adjacent, diagonal, others, efficiency):
    """Given ε, φK is a truncated beta, so only ε needs a grid, and that can be very fine."""
    emigration = (np.arange(40_000) + 0.5) * 0.99 / 40_000
    R, A, X = where = movement.movement_chances(movement.sigma_for_emigration(emigration))
    K, caught = where.anywhere, stayed + adjacent + diagonal + others
    a, b, top = caught + 1, stock - caught + 1, efficiency * K
    mass = np.maximum(special.betainc(a, b, top), 1e-300)
    log_weight = (
        stayed * np.log(R / K)
        + adjacent * np.log(A / K)
        + diagonal * np.log(X / K)
        + np.log(mass / K)
    )
    weight = np.where(
        mass > 1e-299,
        np.exp(
            log_weight - log_weight[mass > 1e-299].max(), where=mass > 1e-299, out=np.zeros(len(K))
        ),
        0,
    )
    keep = weight > 1e-9
    weight, top, mass, emigration = (
        weight[keep] / weight[keep].sum(),
        top[keep],
        mass[keep],
        emigration[keep],
    )

    def survival_at(level):
        return optimize.brentq(
            lambda phi: weight @ (special.betainc(a, b, phi * top) / mass) - level, 0, 1, xtol=1e-5
        )

    survival = weight @ (a / (a + b) * special.betainc(a + 1, b, top) / mass / top)
    ends = np.interp([0.025, 0.975], np.cumsum(weight), emigration)
    return survival, survival_at(0.025), survival_at(0.975), weight @ emigration, *ends


@settings(max_examples=40)
@given(
    st.sampled_from([1, 4, 16, 200, 5000, 300_000]),
    st.sampled_from([3, 3, 2000]),
    st.floats(0.02, 1),
    st.floats(0.001, 0.985),
    st.sampled_from([1.0, 0.6]),
)
def test_any_posterior_however_narrow(released, times, survival, emigration, efficiency):
    random = np.random.default_rng(released)
    R, A, X = (
        efficiency * survival * np.array(paper_route.chances(paper_route.sigma_for(emigration)))
    )
    home = random.multinomial(released, [R, A, X, A, max(1 - R - 2 * A - X, 0)])[:4]
    others = random.binomial(times * released, R + 2 * A + X)
    found = estimate_square(
        released, *home, others, others_released=times * released, efficiency=efficiency
    )
    expected = by_incomplete_beta(
        (times + 1) * released, home[0], home[1] + home[3], home[2], others, efficiency
    )
    assert [getattr(found, name) for name in ENDS] == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("released", [4, 8, 16, 200])
@pytest.mark.parametrize("caught", [(0, 0, 0, 0), (0, 0, 0, 1), (1, 0, 0, 0), (0, 1, 1, 3)])
def test_posteriors_of_almost_no_recaptures(released, caught):
    stayed, adjacent, diagonal, others = caught
    found = estimate_square(released, stayed, adjacent, diagonal, 0, others)
    expected = by_incomplete_beta(4 * released, *caught, 1)
    assert [getattr(found, name) for name in ENDS] == pytest.approx(expected, abs=0.0015)


@pytest.mark.parametrize("released", [4, 16, 400])
def test_intervals_cover_a_truth_drawn_from_the_prior(released):
    random, trials, hits = np.random.default_rng(released), 2000, np.zeros(2)
    for survival, emigration in random.random((trials, 2)) * (1, 0.99):
        home, others, _ = field_plot(random, released, survival, paper_route.sigma_for(emigration))
        found = estimate_square(released, *home, others.sum())
        hits += (
            found.survival_low <= survival <= found.survival_high,
            found.emigration_low <= emigration <= found.emigration_high,
        )
    print(f"coverage with {released} released: {hits / trials}")
    assert hits / trials == pytest.approx([0.95, 0.95], abs=0.015)


def test_derived_quantities_against_draws_from_the_posterior():
    random = np.random.default_rng(1)
    grid = np.linspace(1e-6, 0.99, 400)
    sigmas = [paper_route.sigma_for(e) for e in grid]
    phi, epsilon = random.random((2, 1_500_000)) * [[1], [0.99]]
    R, A, X = (
        np.interp(epsilon, grid, c) for c in np.array([paper_route.chances(s) for s in sigmas]).T
    )
    K = R + 2 * A + X
    density = (
        (phi * R) ** 5 * (phi * A) ** 2 * (1 - phi * K) ** 9 * stats.binom.pmf(18, 48, phi * K)
    )
    kept = random.random(len(phi)) < density / density.max()
    M, epsilon, sigma = 1 - phi[kept], epsilon[kept], np.interp(epsilon[kept], grid, sigmas)
    loss = M + epsilon - M * epsilon
    later = 1 - np.interp(2 * sigma, [*sigmas, 9], [*(1 - grid), paper_route.chances(9)[0]])
    draws = {
        "loss": loss,
        "mortality_contribution": M / loss,
        "emigration_contribution": epsilon / loss,
        "mortality_share": M / (M + epsilon),
        "emigration_plot": 1 - K[kept],
        "mortality_rescaled": 1 - (1 - M) ** 4,
        "emigration_rescaled": later,
    }
    found = square([row(unmarked=30, planktonic=3)]).tables["plots"].iloc[0]
    for name, values in draws.items():
        assert found[name] == pytest.approx(values.mean(), abs=0.002)
        assert found[[f"{name}_low", f"{name}_high"]].tolist() == pytest.approx(
            np.quantile(values, [0.025, 0.975]), abs=0.008
        )
    assert found["p_mortality_exceeds"] == pytest.approx(np.mean(epsilon < M), abs=0.004)
    assert found["diffusion"] == pytest.approx(np.median(sigma * 0.5) ** 2 / 12, rel=0.02)
    counted = [
        "observed_loss_square",
        "observed_loss_plot",
        "loss_per_m2",
        "colonisation_per_m2",
        "turnover",
    ]
    assert found[counted].tolist() == pytest.approx([11 / 16, 39 / 64, 39, 30, 30 / 55])
    assert found["benthic_per_m2"] == pytest.approx(
        39 * (1 - draws["mortality_share"].mean()) - 3, abs=0.1
    )


def test_jacksons_estimates():
    plots = square([row(), row("4,3,0,0,0,2"), row("4,0,0,0,0,0"), row("4,2,0,0,0,2")]).tables[
        "plots"
    ]
    in_square, in_plot, r = 5 / 16, 25 / 64, 2
    assert plots.loc[0, ["jackson_survival", "jackson_emigration"]].tolist() == pytest.approx(
        [15 / 32, 1 / 3]
    )
    for _ in range(200):
        survival = (r * in_plot - in_square) / (r - 1)
        emigration = 1 - in_square / survival
        R, A, X = paper_route.chances(paper_route.sigma_for(emigration))
        r = emigration / (1 - R - 2 * A - X)
    assert plots.loc[
        0, ["jackson_iterated_survival", "jackson_iterated_emigration"]
    ].tolist() == pytest.approx([survival, emigration], abs=1e-6)
    assert plots.loc[1, "jackson_survival"] == pytest.approx(-0.125)
    assert plots["jackson_outside"].tolist() == [False, True, False, False]
    assert plots.loc[2:, ["jackson_emigration", "jackson_iterated_survival"]].isna().all(axis=None)


def test_pooling_adds_the_log_likelihoods():
    pooled = square(
        [row(site="a"), row("4,1,0,0,0,3", site="b"), row("16,2,0,1,3,11", site="a")],
        pool_by="site",
    ).tables["pooled"]
    as_one = estimate_square(32, 7, 1, 1, 4, 29)
    assert pooled["site"].tolist() == ["a", "b"]
    assert pooled.loc[0, ENDS].tolist() == pytest.approx([getattr(as_one, name) for name in ENDS])


def test_pooling_plots_of_other_times_sizes_and_efficiencies_recovers_the_common_rates():
    random, rows = np.random.default_rng(3), []
    for hours, side, efficiency in ((6, 0.5, 1), (24, 0.5, 0.8), (3, 1.0, 0.5)):
        sigma = paper_route.sigma_for(0.4) * math.sqrt(hours / 6) * 0.5 / side
        home, others, _ = field_plot(random, 60_000, efficiency * 0.8 ** (hours / 6), sigma)
        rows.append(
            row(
                ",".join(map(str, (60_000, *home, others.sum()))),
                hours=hours,
                side_m=side,
                efficiency=efficiency,
            )
        )
    result = square(rows)
    assert result.tables["pooled"].loc[0, ["survival", "emigration"]].tolist() == pytest.approx(
        [0.8, 0.4], abs=0.005
    )
    assert result.tables["plots"]["survival"].tolist() == pytest.approx(
        [0.8, 0.8**4, 0.8**0.5], abs=0.01
    )
    assert (
        result.tables["plots"]["diffusion"].std()
        < 0.05 * result.tables["plots"]["diffusion"].mean()
    )
    assert any("differ in duration or size" in warning for warning in result.warnings)


@pytest.mark.parametrize("numbering", ["around", "rows"])
def test_the_field_layout_is_rotated_to_the_home_square(numbering):
    rows = list(square_rows(np.random.default_rng(5), 2))
    places = {
        1: (0, 0),
        2: (1, 0),
        **({3: (1, 1), 4: (0, 1)} if numbering == "around" else {3: (0, 1), 4: (1, 1)}),
    }
    found = square(rows, numbering=numbering).tables["plots"]
    for at, plot in enumerate(rows):
        colour, home = plot["home_colour"], places[plot["home_square"]]
        by_distance = [0, 0, 0]
        for number, place in places.items():
            by_distance[abs(place[0] - home[0]) + abs(place[1] - home[1])] += plot[
                f"{colour}_{number}"
            ]
        other = "blue" if colour == "red" else "red"
        got = found.loc[at]
        assert [
            got["stayed"],
            got["adjacent_1"] + got["adjacent_2"],
            got["diagonal"],
        ] == by_distance
        assert got["others"] == sum(plot[f"{other}_{number}"] for number in places)


def drift_table(count, drift):
    random, rows = np.random.default_rng(7), []
    for _ in range(count):
        home, others, _ = field_plot(random, 16, 0.8, 0.3, drift=drift)
        names = ("others_home", "others_adjacent_1", "others_diagonal", "others_adjacent_2")
        rows.append(
            row(",".join(map(str, (16, *home, ""))), **dict(zip(names, others, strict=True)))
        )
    return square(rows).tables["plots"], rows


def test_the_simulated_drift_check_keeps_its_level_where_the_tabled_one_does_not():
    plots, rows = drift_table(600, (0, 0))
    totals = [
        int(rows[0][a]) + rows[0][f"others_{b}"]
        for a, b in (
            ("stayed", "home"),
            *zip(*[("adjacent_1", "diagonal", "adjacent_2")] * 2, strict=True),
        )
    ]
    assert plots.loc[0, ["drift_chi_square", "drift_p_tabled"]].tolist() == pytest.approx(
        stats.chisquare(totals)
    )
    assert 0.02 < plots["drift"].mean() < 0.07
    assert (plots["drift_p_tabled"] < 0.05).mean() < 0.01
    assert drift_table(50, (0.6, 0))[0]["drift"].mean() > 0.25


def test_without_the_other_colour_by_square_the_adjacent_counts_are_compared():
    result = square([row("30,5,9,0,1,40")])
    assert result.tables["plots"].loc[0, "drift_p"] == pytest.approx(stats.binomtest(1, 10).pvalue)
    assert any("drifted" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("survivals", "low", "high"), [((0.5, 0.5), 0.02, 0.08), ((0.25, 0.75), 0.7, 1)]
)
def test_pooled_plots_are_said_to_disagree_when_they_do(survivals, low, high):
    random, rows = np.random.default_rng(9), []
    for plot in range(2400):
        released = 4 if plot // 6 % 2 else 16
        home, others, _ = field_plot(random, released, survivals[plot % 2], 0.4)
        rows.append(row(",".join(map(str, (released, *home, others.sum()))), batch=plot // 6))
    assert (
        low < (square(rows, pool_by="batch").tables["pooled"]["agreement_p"] < 0.05).mean() < high
    )
