"""The tests of fit of the open models, against U-CARE's values and a plain implementation."""

import csv

import numpy as np
import pytest
from scipy import stats

from crabwise.core.recapture.cjs.goodness import COMPONENTS, goodness_of_fit
from crabwise.core.recapture.histories import Histories, tally_histories
from support.simulation import histories

pytestmark = pytest.mark.validation


def fit_of(caught, frequency=1.0, group=0):
    frequency, group = np.full(len(caught), frequency, float), np.full(len(caught), group)
    groups = [""] * (group.max() + 1)
    return goodness_of_fit(tally_histories(Histories(caught, frequency, group), groups))


def components_of(fit):
    return np.array([(test.statistic, test.df) for test in fit.components.values()])


def read_rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def fit_of_rows(rows):
    caught = np.array([[digit != "0" for digit in row["history"]] for row in rows])
    return fit_of(caught, [float(row["frequency"]) for row in rows])


def test_the_female_dippers_match_u_care(cli, public_data):
    path = public_data / "recapture" / "dipper_wing.csv"
    fit = fit_of_rows([row for row in read_rows(path) if row["sex"] == "F"])
    expected = [(4.985, 5), (2.041, 3), (3.250, 4), (0, 0)]
    assert components_of(fit) == pytest.approx(np.array(expected), abs=1e-3)
    values = cli.json("cjs", path, "--where=sex=F")["values"]
    assert values["c_hat"] == pytest.approx(10.276 / 12, abs=2e-4)
    assert values["fit_p"] == pytest.approx(stats.chi2.sf(10.276, 12), abs=2e-4)


def test_the_geese_with_their_sites_ignored(public_data):
    fit = fit_of_rows(read_rows(public_data / "recapture" / "geese.csv"))
    expected = [(54.239, 4), (8.009, 6), (45.821, 3), (3.532, 3)]
    assert components_of(fit) == pytest.approx(np.array(expected), abs=1e-3)
    assert (fit.is_poor, fit.has_transients, fit.trap_response) == (True, True, "happy")


def plain_test(table):
    def is_sparse():
        return (np.outer(table.sum(axis=1), table.sum(axis=0)) < 2 * max(table.sum(), 1)).any()

    while table.shape[1] > 2 and is_sparse():
        table = np.column_stack([table[:, :-2], table[:, -2:].sum(axis=1)])
        if table[:, 0].sum() < table[:, -1].sum():
            table = table[:, ::-1]
    table = table[table.any(axis=1)][:, table.any(axis=0)]
    if min(table.shape) < 2:
        return 0, 0
    if is_sparse():
        return stats.chi2.isf(stats.fisher_exact(table).pvalue, 1), 1
    test = stats.chi2_contingency(table, correction=False)
    return test.statistic, test.dof


def plain_components(caught, frequency):
    """An animal at a time, with no m-array."""
    occasions, sums = caught.shape[1], dict.fromkeys(COMPONENTS, np.zeros(2))
    for at in range(1, occasions - 1):
        # The last column is for the animals that were never seen again.
        by_age, by_capture = np.zeros((2, 2, occasions - at), np.int64)
        for history, number in zip(caught.tolist(), frequency, strict=True):
            is_old, later = any(history[:at]), [*history[at + 1 :], True].index(True)
            if history[at] and (number > 0 or any(history[at + 1 :])):
                by_age[int(is_old), later] += abs(number)
            if history[at] or is_old:
                by_capture[int(history[at]), later] += abs(number)
        tables = (
            np.column_stack([by_age[:, :-1].sum(axis=1), by_age[:, -1]]),
            by_age[:, :-1],
            np.column_stack([by_capture[:, 0], by_capture[:, 1:-1].sum(axis=1)]),
            by_capture[:, 1:-1],
        )
        for name, table in zip(COMPONENTS, tables, strict=True):
            sums[name] = sums[name] + plain_test(table)
    return np.array(list(sums.values()))


@pytest.mark.parametrize("seed", range(30))
def test_random_studies_match_a_plain_implementation(seed):
    random = np.random.default_rng(seed)
    survival = [random.uniform(0.6, 0.98)] * random.integers(2, 14)
    caught = histories(random, random.choice([30, 200, 900]), survival, random.uniform(0.1, 0.7))
    frequency = random.choice([1, 1, 1, 2, 5, -1], len(caught))
    group = random.integers(0, 2, len(caught))
    expected = sum(plain_components(caught[group == g], frequency[group == g]) for g in (0, 1))
    assert components_of(fit_of(caught, frequency, group)) == pytest.approx(expected, abs=1e-7)


def test_two_hundred_occasions_match_it_too():
    caught = histories(np.random.default_rng(1), 150, [0.99] * 199, 0.1)
    expected = plain_components(caught, np.ones(len(caught), int))
    assert components_of(fit_of(caught)) == pytest.approx(expected, abs=1e-7)


def test_a_few_animals_beside_millions():
    counts = {"111": 2, "110": 3, "011": 1_000_000, "010": 40_000_000}
    fit = fit_of_rows([{"history": history, "frequency": n} for history, n in counts.items()])
    # Beside so many new animals, the five old ones are binomial.
    assert fit.components["3.SR"].p == pytest.approx(stats.binom.sf(1, 5, 1 / 41), rel=1e-4)


def test_a_p_too_small_for_a_float_still_gives_a_finite_statistic():
    fit = fit_of_rows([{"history": "111", "frequency": 500}, {"history": "010", "frequency": 1e6}])
    assert stats.chi2.isf(1e-300, 1) < fit.total.statistic < np.inf


@pytest.mark.parametrize(("animals", "least"), [(120, 0), (3000, 0.025)])
def test_a_model_that_holds_is_rejected_at_most_one_time_in_twenty(animals, least):
    random = np.random.default_rng(7)
    fits = [fit_of(histories(random, animals, [0.8] * 7, 0.4)) for _ in range(400)]
    assert least <= np.mean([fit.is_poor for fit in fits]) < 0.075
