"""The real process is killed at random moments. CRABWISE_KILLS sets how many times in all."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest
from msgspec.structs import replace

from crabwise.core.common.steps import finish
from crabwise.core.storage.journal import recover
from crabwise.core.storage.project_file import backup_of, open_project, save_project
from support.sheets import build_project, build_sheet, list_rows

TYPIST = Path(__file__).parents[1] / "support" / "tireless_typist.py"


def cells_in(project):
    return [
        int(cell)
        for sheet in project.sheets[:1]
        for row in list_rows(sheet)
        for cell in row
        if cell
    ]


@pytest.mark.parametrize("saving", [False, True], ids=["typing", "saving"])
def test_killing_the_program_loses_no_cell_older_than_a_second(tmp_path, saving):
    chance, path, kept = random.Random(saving), tmp_path / "work.crabwise", 0
    oldest_lost, halfway = 0.0, 0
    if saving:
        # The ballast makes a save slow enough for most kills to come in the middle of one.
        project = build_project(build_sheet("Visits", {"n": [], "m": [], "R": []}), "schnabel")
        ballast = build_sheet("Ballast", {"x": [str(chance.random()) for _ in range(30_000)]})
        save_project(replace(project, sheets=(*project.sheets, ballast)), path)
    for _ in range(int(os.environ.get("CRABWISE_KILLS", 8)) // 2):
        with subprocess.Popen(
            [sys.executable, TYPIST, tmp_path, str(int(saving))], stdout=subprocess.PIPE, text=True
        ) as process:
            try:
                assert process.stdout.readline().split() == ["found", str(kept)]
                time.sleep(chance.uniform(0.1, 2.2))
            finally:
                killed = time.time()
                process.kill()
            entered = [line.split() for line in process.stdout if line.endswith("\n")]
        halfway += any(not litter.unlink() for litter in tmp_path.glob(".*.partial"))

        files = [finish(open_project(each)) for each in (path, backup_of(path)) if each.exists()]
        journals = [recover(each) for each in (tmp_path / "home").glob("*.journal")]
        unsaved = [snapshot.project for snapshot in journals if snapshot]
        cells = cells_in((unsaved or files)[0])
        kept = len(cells)
        # The last may be the start of a number, kept from the cell that was still open.
        assert cells[:-1] == list(range(1, kept))
        assert str(kept).startswith(str(cells[-1]))
        lost = [killed - float(moment) for number, moment in entered if int(number) not in cells]
        oldest_lost = max([oldest_lost, *lost])
        assert oldest_lost < 1
        if cells[-1] != kept:
            kept -= 1
    print(f"{kept} cells; {halfway} kills halfway through a save; oldest lost {oldest_lost:.3f} s")
