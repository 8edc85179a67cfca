"""A mutation fuzzer for the table reader and the project loader.

The tests run a short round. For a long one: python tests/support/fuzzing.py ROUNDS [SEED]
"""

import io
import json
import random
import sys
import tempfile
import zipfile
from collections import Counter
from pathlib import Path

from crabwise.core.errors import InputError
from crabwise.core.files.grid import ReadOptions
from crabwise.core.files.project_file import open_project
from crabwise.core.files.reading import import_file
from crabwise.core.project.batch import Batch, run_batch
from crabwise.core.project.running import check_inputs, compute
from crabwise.core.registry import method_named
from crabwise.core.steps import finish

PIECES = [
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
    "square": [
        ["released", "stayed", "adjacent_1", "diagonal", "adjacent_2", "others", "hours"],
        [16, 5, 1, 0, 1, 18, 6.5],
        [4, 0, 0, 0, 0, 3, 6.0],
    ],
}


def mutated(chance, content):
    content = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 6])):
        at, span = chance.randrange(len(content) + 1), chance.choice([0, 1, 1, 4, 40])
        start = chance.randrange(len(content) + 1)
        content[at : at + span] = chance.choice(
            [
                b"",
                chance.choice(PIECES),
                chance.choice(PIECES),
                chance.randbytes(1),
                content[start : start + 20],
            ]
        )
    return bytes(content)


def mutated_json(chance, value):
    if not isinstance(value, dict | list) or not value or chance.random() < 0.08:
        return chance.choice(ODD_VALUES)
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if chance.random() < 0.08:
        del value[key]
    else:
        value[key] = mutated_json(chance, value[key])
    return value


def mutated_file(chance, content):
    """A zip is mostly changed inside, or its checksums would turn everything away at the door."""
    if not content.startswith(b"PK") or chance.random() < 0.25:
        return mutated(chance, content)
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        names = old.namelist()
        victim = chance.choice(
            [*names, *(n for n in names * 4 if n.endswith((".json", "sheet1.xml", "content.xml")))]
        )
        for name in names:
            part = old.read(name)
            if name == victim and name.endswith(".json") and chance.random() < 0.8:
                part = json.dumps(mutated_json(chance, json.loads(part))).encode()
            elif name == victim:
                part = mutated(chance, part)
            new.writestr(name, part)
    return out.getvalue()


def read_table(path, name):
    method = method_named(name)
    table = finish(import_file(path, method.sheets[0], ReadOptions()))
    result = finish(
        run_batch(Batch(method, {method.sheets[0].name: [table]}, {}, skip_bad_rows=True))
    )[1]
    for drawing in result.figures.values():
        drawing.draw(0)


def read_project(path, _name):
    project = finish(open_project(path))
    for analysis in project.analyses:
        finish(compute(project, analysis, check_inputs(project, analysis)))


def fuzz(folder, rounds, seed):
    """Count how inputs end. Anything but a result or an InputError is raised, leaving its file."""
    from support.saving import WAYS

    chance, endings = random.Random(seed), Counter()
    tables = [
        (read_table, name, way(table)) for name, table in TABLES.items() for way in WAYS.values()
    ]
    projects = [
        (read_project, "", path.read_bytes())
        for path in sorted((Path(__file__).parents[1] / "projects").glob("*.crabwise"))
    ]
    for number in range(rounds):
        read, name, content = chance.choice(projects if number % 3 == 0 else tables)
        (path := folder / "fuzzed").write_bytes(
            mutated_file(chance, content.encode() if isinstance(content, str) else content)
        )
        try:
            read(path, name)
            endings[read.__name__, "read"] += 1
        except InputError:
            endings[read.__name__, "refused"] += 1
    return endings


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))
    print(folder := Path(tempfile.mkdtemp()))
    print(fuzz(folder, int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0))
