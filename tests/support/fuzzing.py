"""A mutation fuzzer for the table reader and the project loader.

The tests run a short round. For a long one: python tests/support/fuzzing.py ROUNDS [SEED]
"""

import io
import json
import random
import sys
import tempfile
import warnings
import zipfile
from collections import Counter
from pathlib import Path

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.registry import method_named
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.storage.project_file import open_project

INSERTIONS = [
    *(bytes([b]) for b in b',;\t\n\r" .-0\0\xff'),
    b"\xef\xbb\xbf",
    b"1e999",
    b"Total",
    b"(cm)",
    b"9" * 30,
    b"sep=",
    b"NA",
    b"\n\n",
]
ODD_VALUES = [None, -1, 0, 2**70, 1e300, "", "x", [], {}, [[1, 10**12]], [None, None], True]
TABLES = {
    "petersen": [
        ["site", "marked", "caught", "recaptured", "date"],
        ["A", 100, 80, 20, "03/04/2020"],
        ["B", 50, 40, 2, "15/04/2020"],
    ],
    "schnabel": [["n", "m", "R"], [20, 0, 20], [30, 4, 28], [25, 9, 25], [11, 3, 11]],
    "depletion": [["catch", "effort"], [90, 5.5], [60, 5.0], [41, 5.0], [20, 4.0]],
    "compare": [["group", "value"], ["a", 1.5], ["a", 2.0], ["b", 4.0], ["b", 5.5], ["c", 1.0]],
    "cjs": [
        ["ch", "freq", "sex"],
        *([h, 4, "MF"[n % 2]] for n, h in enumerate(["1101", "1110", "0111", "1000", "0101"])),
    ],
    "jolly-seber": [["id", "t1", "t2", "t3"], ["a", 1, 1, 1], ["b", 1, 0, 1], ["c", 0, 1, 1]],
    "catch-rate": [
        ["date", "trap", "tag", "sex", "size", "fate"],
        *([f"2024-05-1{n // 2}", "T1", "ABA"[n % 3], "m", 90.5 + n, "r"] for n in range(7)),
    ],
    "square": [
        ["released", "stayed", "adjacent_1", "diagonal", "adjacent_2", "others", "hours"],
        [16, 5, 1, 0, 1, 18, 6.5],
        [4, 0, 0, 0, 0, 3, 6.0],
    ],
}


def mutate_bytes(rng, content):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 6])):
        at, span = rng.randrange(len(content) + 1), rng.choice([0, 1, 1, 4, 40])
        start = rng.randrange(len(content) + 1)
        content[at : at + span] = rng.choice(
            [
                b"",
                rng.choice(INSERTIONS),
                rng.choice(INSERTIONS),
                rng.randbytes(1),
                content[start : start + 20],
            ]
        )
    return bytes(content)


def mutate_json(rng, value):
    if not isinstance(value, dict | list) or not value or rng.random() < 0.08:
        return rng.choice(ODD_VALUES)
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if rng.random() < 0.08:
        del value[key]
    else:
        value[key] = mutate_json(rng, value[key])
    return value


def mutate_file(rng, content):
    """A zip is mostly mutated in one member, since its checksums reject any other change."""
    if not content.startswith(b"PK") or rng.random() < 0.25:
        return mutate_bytes(rng, content)
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        names = old.namelist()
        target = rng.choice(
            [*names, *(n for n in names * 4 if n.endswith((".json", "sheet1.xml", "content.xml")))]
        )
        for name in names:
            part = old.read(name)
            if name == target and name.endswith(".json") and rng.random() < 0.8:
                part = json.dumps(mutate_json(rng, json.loads(part))).encode()
            elif name == target:
                part = mutate_bytes(rng, part)
            new.writestr(name, part)
    return out.getvalue()


def read_table(path, name):
    method = method_named(name)
    table = finish(import_file(path, method.sheets[0], ReadOptions()))
    result = finish(
        run_batch(BatchJob(method, {method.sheets[0].name: [table]}, {}, skip_bad_rows=True))
    )[1]
    for drawing in result.figures.values():
        drawing.draw(0)


def read_project(path, _name):
    project = finish(open_project(path))
    for analysis in project.analyses:
        finish(compute(project, analysis, check_inputs(project, analysis)))


def fuzz(folder, rounds, seed):
    """Count the inputs read and refused. Any other exception is raised, leaving its file."""
    from support.saving import WAYS

    rng, outcomes = random.Random(seed), Counter()
    tables = [
        (read_table, name, way(table)) for name, table in TABLES.items() for way in WAYS.values()
    ]
    tables += [
        (read_table, name, WAYS["all quoted"](TABLES["catch-rate"]))
        for name in ("petersen", "schnabel", "depletion", "jolly-seber", "cjs")
    ] * 2
    tables += [(read_table, "cjs", "/* Group 1=A */ 1101 2 0;\n1110 -1 3;\n0111 0 1;\n")] * 5
    tables += [
        (
            read_table,
            "jolly-seber",
            "n,m,R,last_caught_1,last_caught_2\n9,0,9,,\n9,3,9,3,\n9,4,9,1,3\n",
        )
    ] * 5
    projects = [
        (read_project, "", path.read_bytes())
        for path in sorted((Path(__file__).parents[1] / "projects").glob("*.crabwise"))
    ]
    for number in range(rounds):
        read, name, content = rng.choice(projects if number % 3 == 0 else tables)
        (path := folder / "fuzzed").write_bytes(
            mutate_file(rng, content.encode() if isinstance(content, str) else content)
        )
        try:
            read(path, name)
            outcomes[read.__name__, "read"] += 1
        except InputError:
            outcomes[read.__name__, "refused"] += 1
    return outcomes


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    sys.path.insert(0, str(Path(__file__).parents[1]))
    print(folder := Path(tempfile.mkdtemp()))
    print(fuzz(folder, int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0))
