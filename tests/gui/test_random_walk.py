"""No exception, no wrong undo and no result unlike a fresh run, whatever the user does.

CRABWISE_WALKS=40 takes that many walks in place of the usual few.
"""

import os

import pytest

from support.walk import Walk

STEPS = 150


@pytest.mark.parametrize("seed", range(int(os.environ.get("CRABWISE_WALKS", 3))))
def test_a_random_walk(user, seed, tmp_path):
    walk = Walk(user, seed, tmp_path)
    try:
        walk.run(STEPS)
    finally:
        print(*walk.steps, sep="\n")
    assert walk.compared > 0
