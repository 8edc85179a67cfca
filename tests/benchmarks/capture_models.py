"""Fitting one model with its standard errors, beside a plain recursion and scipy's BFGS."""

import csv

import numpy as np
from measuring import DATA, compare, in_turn, scaling, seconds
from scipy.special import expit

from crabwise.core.common.steps import finish
from crabwise.core.recapture.families.live_recaptures import LiveRecaptures
from crabwise.core.recapture.models.encounters import Encounters
from crabwise.core.recapture.models.fitting import fit_model
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.terms import Model
from crabwise.core.stats.design import Covariate, Factor
from support import capture_models, plain_models

LARGE = {"phi": (("size",), ("sex",)), "p": (("t",),)}


def read(name):
    with (DATA / "recapture" / name).open() as file:
        rows = list(csv.DictReader(file))
    seen = np.array([list(map(int, row["history"])) for row in rows], np.int8)
    return seen, np.array([float(row["frequency"]) for row in rows]), rows


def ours(seen, frequency, formulas, **traits):
    """From the histories, so that merging them and building the design are timed too."""
    visited = np.ones((seen.shape[1], seen.max()), bool)
    data = Encounters(seen, frequency, np.ones(seen.shape[1] - 1), traits, visited=visited)
    fit = finish(fit_model(Likelihood(LiveRecaptures(data), Model("", formulas))))
    assert fit.converged
    assert np.isfinite(fit.standard_errors).all()
    return -2 * fit.log_likelihood


def side_by_side(what, work, objective, size, rounds):
    assert abs(work() - plain_models.fit(objective, size)[2]) < 0.005
    quick, slow = in_turn(
        rounds,
        lambda: np.median([seconds(work) for _ in range(5)]),
        lambda: seconds(lambda: plain_models.fit(objective, size)),
    )
    compare(f"{what}, plain", slow, quick, "Crabwise")


def dipper():
    seen, frequency, rows = read("dipper_wing.csv")
    wing = np.array([float(row["wing"]) for row in rows])
    trait, z = Covariate(wing, wing.mean(), wing.std()), (wing - wing.mean()) / wing.std()

    def objective(b):
        survival = expit(b[0] + b[1] * z)[:, None, None]
        return plain_models.minus_log_likelihood(seen, frequency, survival, expit(b[2]))

    formulas = {"phi": (("wing",),), "p": ()}
    side_by_side("Dipper", lambda: ours(seen, frequency, formulas, wing=trait), objective, 3, 15)


def geese():
    seen, frequency, _ = read("geese.csv")

    def objective(b):
        moves = plain_models.multinomial_moves(b[4:], 3)
        return plain_models.minus_log_likelihood(seen, frequency, expit(b[:3]), expit(b[3]), moves)

    formulas = {"phi": (("state",),), "p": ()}
    side_by_side("Geese", lambda: ours(seen, frequency, formulas), objective, 10, 7)


def large(animals):
    """Ours, and the plain objective. Each animal has a size of its own, so none merge."""
    random = np.random.default_rng(1)
    size, sex = random.normal(size=animals), random.integers(2, size=animals)
    first, survival = random.integers(19, size=animals), expit(1.2 + 0.4 * size - 0.3 * sex)
    alive = capture_models.follow(random, first, np.tile(survival, (19, 1)))
    seen = (alive & (random.random(alive.shape) < random.uniform(0.3, 0.6, 20))).astype(np.int8)
    seen[np.arange(animals), first] = 1
    traits = {"size": Covariate(size, 0.0, 1.0), "sex": Factor(("f", "m"), sex, "treatment")}

    def objective(b):
        survival = expit(b[0] + b[1] * size + b[2] * sex)[:, None, None]
        capture = expit(b[3:])[:, None]
        return plain_models.minus_log_likelihood(seen, np.ones(animals), survival, capture)

    return lambda: ours(seen, np.ones(animals), LARGE, **traits), objective


def ten_thousand():
    """The plain fit's evaluations are counted on 500 animals, and a few are timed on all."""
    (work, objective), (few, small), calls = large(10_000), large(500), []
    assert abs(few() - plain_models.fit(lambda b: calls.append(1) or small(b), 22)[2]) < 0.005
    quick, once = in_turn(7, lambda: seconds(work), lambda: seconds(lambda: objective(np.ones(22))))
    what = f"10,000 × 20, plain, scaled to {len(calls):,} evaluations"
    compare(what, once * len(calls), quick, "Crabwise")
    scaling("animals", work, large(100_000)[0])


dipper()
geese()
ten_thousand()
