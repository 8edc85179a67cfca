"""How often answers graded `ok` hold the truth, and how often ample studies are graded so.

python tests/benchmarks/verdicts.py [STUDIES [METHOD...]]
"""

import sys

from support.coverage import all_designs, shares, tally_design

# A smaller share of the answers says little about one design's coverage.
LEAST_OK = 0.1


def main(studies="400", *methods):
    rows = []
    for method, designs in all_designs().items():
        if methods and method not in methods:
            continue
        tallies = [(each, tally_design(method, each, int(studies), seed=1)) for each in designs]
        for design, tally in tallies:
            held = f"{tally.covering / tally.intervals:.1%}" if tally.intervals else "—"
            print(f"{method}, {design.name}: {tally.ok / tally.studies:.0%} ok, which hold {held}")
        telling = (t for _, t in tallies if t.ok >= LEAST_OK * t.studies)
        worst = min((t.covering / t.intervals for t in telling), default=0)
        coverage, ample_ok = shares(tallies)
        figures = (f"{100 * share:.0f} %" for share in (coverage, worst, ample_ok))
        rows.append(f"| `{method}` | {len(designs)} | {' | '.join(figures)} |")
    print("\n".join(rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
