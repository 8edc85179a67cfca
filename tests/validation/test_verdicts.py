"""Answers graded `ok` hold the truth, and good studies are graded `ok`: the quick, seeded run."""

import pytest

from support.coverage import all_designs, shares, tally_design

pytestmark = pytest.mark.validation
DESIGNS = all_designs()


@pytest.mark.parametrize("method", DESIGNS)
def test_ok_answers_cover_the_truth_and_ample_studies_are_ok(method):
    tallies = [(each, tally_design(method, each, each.quick)) for each in DESIGNS[method]]
    coverage, ample_ok = shares(tallies)
    report = {design.name: tally for design, tally in tallies}
    assert coverage >= 0.9, report
    assert ample_ok >= 0.8, report
    assert any(tally.ok < tally.studies / 2 for _, tally in tallies), "no design is hopeless"
