"""Build an installer in dist/. Run it as `python installer/start.py build SYSTEM`."""

import argparse
import shutil
import tempfile
from pathlib import Path

from building import packing
from building.runtime import ROOT, SYSTEMS


def main() -> None:
    parser = argparse.ArgumentParser("python installer/start.py build", description=__doc__)
    parser.add_argument("system", choices=SYSTEMS)
    system = parser.parse_args().system
    for program in ("micromamba", *(["makensis"] if system == "windows" else [])):
        if not shutil.which(program):
            parser.exit(1, f"This needs the program {program}. See docs/installing.md.\n")
    (dist := ROOT / "dist").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as work:
        made = getattr(packing, system)(Path(work), dist)
    print(f"{made.relative_to(ROOT)}: {made.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
