"""Estimating the 48 plots of the paper's design, against the paper's own route."""

import numpy as np
from measuring import compare, in_turn, seconds

from crabwise.core import run
from crabwise.core.recapture import estimate_square
from crabwise.core.recapture.square import drift, movement, summary
from support import paper_route
from support.simulation import square_rows

rows = list(square_rows(np.random.default_rng(2003)))
table = run("square", {"plots": rows}).tables["plots"]
names = ["released", "stayed", "adjacent_1", "diagonal", "adjacent_2", "others"]
plots = table[names].astype(int).to_numpy().tolist()


def forget():
    for cached in (summary.summarise_posterior, drift.simulated_p, movement._inversion_table):
        cached.cache_clear()


def ours():
    forget()
    for plot in plots:
        summary.summarise_posterior.cache_clear()
        estimate_square(*plot)


def whole_method():
    forget()
    run("square", {"plots": rows})


def theirs():
    integrals = paper_route.movement_table()
    for released, *home, others in plots:
        paper_route.peak(integrals, released, home, others)


quick, whole, slow = in_turn(
    3, *(lambda work=work: seconds(work) for work in (ours, whole_method, theirs))
)
compare("The paper's route", slow, quick, "48 estimates with all their intervals")
compare("The paper's route", slow, whole, "the whole method, with pooling and simulated checks")
