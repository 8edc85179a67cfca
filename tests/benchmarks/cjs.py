"""Fitting the four models of constant and time-varying rates: cjs.py [dipper.inp]"""

import sys
from pathlib import Path

import numpy as np
from measuring import compare, in_turn, seconds

from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.recapture.captures.inputs import captures_from
from crabwise.core.methods.registry import method_named
from crabwise.core.recapture.cjs.likelihood import SufficientCounts
from crabwise.core.recapture.cjs.model import CjsModel, fit_cjs
from crabwise.core.recapture.histories import Histories, tally_histories
from crabwise.core.sheets.checks import check_sheet
from support.simulation import histories


def four_models(captures):
    """With their standard errors and their counts of estimable parameters."""
    counts, lengths = SufficientCounts.from_captures(captures), captures.intervals
    constant = CjsModel.build(counts, lengths, "constant", "constant")
    start = fit_cjs(constant, np.full(2, 0.5)).coefficients
    for ways in (("constant", "time"), ("time", "constant"), ("time", "time")):
        assert fit_cjs(CjsModel.build(counts, lengths, *ways), start).converged


def simulated(animals):
    caught = histories(np.random.default_rng(1), animals, [0.6] * 6, 0.8)
    return tally_histories(Histories(caught, np.ones(animals), np.zeros(animals, int)), [""])


many, few = simulated(100_000), simulated(300)
compare(
    "100,000 animals",
    *in_turn(15, *(lambda c=c: seconds(lambda: four_models(c)) for c in (many, few))),
    "300",
)
for path in sys.argv[1:]:
    method = method_named("cjs")
    data = check_sheet(finish(import_file(Path(path), method.sheets[0], ReadOptions())).bound).data
    captures = captures_from(data, method.settings_type().time)
    print(
        f"{Path(path).name}: "
        f"{in_turn(15, lambda c=captures: seconds(lambda: four_models(c)))[0] * 1000:.1f} ms"
    )
