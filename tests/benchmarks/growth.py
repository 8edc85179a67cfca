"""Growth from tags, for ten times the recaptures: growth.py"""

import time
from itertools import pairwise

from measuring import compare, in_turn, seconds

from crabwise.core.common.steps import finish
from crabwise.core.project.runner import check_inputs, compute
from support.coverage import Sample, build_analysis
from support.growth import frequent_pairs, rng, yearly_pairs


def fitting(simulate, n):
    """With its intervals, tables and notes. It returns the longest stretch between two yields."""
    project, analysis = build_analysis("tag-growth", Sample({"pairs": simulate(rng(), n)}, {}))
    checked = check_inputs(project, analysis)

    def work():
        times = [time.perf_counter()]
        finish(compute(project, analysis, checked), lambda _: times.append(time.perf_counter()))
        return max(b - a for a, b in pairwise([*times, time.perf_counter()]))

    return work


for name, simulate in (("yearly", yearly_pairs), ("frequent", frequent_pairs)):
    many, few = fitting(simulate, 20_000), fitting(simulate, 2_000)
    times = in_turn(7, lambda w=many: seconds(w), lambda w=few: seconds(w))
    compare(f"20,000 {name} moulters", *times, "2,000")
    compare("Longest step", *in_turn(5, many, few), "2,000")
