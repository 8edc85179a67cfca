"""What the benchmarks share. Each compares two things side by side in one run."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
os.environ["CRABWISE_HOME"] = tempfile.mkdtemp()
if not os.environ.get("DISPLAY") and sys.platform.startswith("linux"):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(rounds, *measures):
    """The median of each measure, taken alternately so that a busy moment hits all alike."""
    taken = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*taken, strict=True)]


def compare(what, ours, theirs, other, unit="ms", scale=1000):
    print(
        f"{what}: {ours * scale:.1f} {unit}; {other}: {theirs * scale:.1f} {unit}; ratio "
        f"{ours / theirs:.3g}"
    )
