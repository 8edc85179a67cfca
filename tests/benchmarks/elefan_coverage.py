"""How near ELEFAN's defaults come to a known growth: elefan_coverage.py [STUDIES]"""

import sys

import measuring  # noqa: F401  (it puts `support` on the path)
import numpy as np

from support.coverage import Sample, run_sample
from support.fished_population import Stock

EVERY_MONTH = range(12)
DESIGNS = {
    "Three clear modes, 300 a month": (Stock(), 300, EVERY_MONTH),
    "Faster growth, two modes": (Stock(k=0.9, mortality=0.7, fishing=0.8), 300, EVERY_MONTH),
    "Slow growth, many modes": (Stock(k=0.25, mortality=0.25, fishing=0.2), 400, EVERY_MONTH),
    "Four samples a year": (Stock(), 300, (0, 3, 6, 9)),
    "60 animals a month": (Stock(), 60, EVERY_MONTH),
    "Young arrive for half the year": (Stock(spread=0.1, season=0.2), 300, EVERY_MONTH),
}


def main(studies="60"):
    for name, (stock, count, months) in DESIGNS.items():
        random, truth, rows = np.random.default_rng(1), np.array([stock.l_infinity, stock.k]), []
        for _ in range(int(studies)):
            sheets = {"lengths": stock.lengths(random, count, months)}
            result = run_sample(
                "elefan", Sample(sheets, {}, {"intervals": True, "replicates": 100})
            )
            if result.verdict != "unsupported":
                value, low, high, carried = (
                    np.array([result.values[f"{own}{part}"] for own in ("l_infinity", "k")])
                    for part in ("", "_low", "_high", "_se")
                )
                errors = np.log(value / truth)
                is_held = (low <= truth) & (truth <= high)
                rows.append([*errors, *is_held, abs(errors[1]) < 1.96 * carried[1] / value[1]])
        found = np.reshape(rows, (-1, 5))
        cells = ["—"] * 5
        if len(found) >= 10:
            cells = [f"{100 * np.expm1(own):+.0f} %" for own in np.median(found[:, :2], axis=0)]
            cells += [f"{100 * own:.0f} %" for own in found[:, 2:].mean(axis=0)]
        print(
            f"| {name} | {100 * len(found) / int(studies):.0f} % | {' | '.join(cells)} |",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
