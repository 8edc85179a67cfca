"""A Python of the program's own, with Crabwise and its libraries in it, for any of the systems."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path

from building.notices import notices
from building.qt_notices import BUNDLED, LICENCE_TEXTS
from building.trimming import trim_libraries, trim_python

ROOT = Path(__file__).resolve().parents[2]
PYTHON = "3.11"
_SOURCES = ("core", "gui", "resources", "docs", "installer/launcher")


@dataclass(frozen=True)
class System:
    conda: str
    wheels: str
    library: str
    patch: int
    # What it needs from conda-forge besides Python.
    extras: tuple[str, ...] = ()


SYSTEMS = {
    "windows": System("win-64", "x86_64-pc-windows-msvc", "Lib", 16),
    "linux": System(
        "linux-64",
        "x86_64-manylinux_2_28",
        f"lib/python{PYTHON}",
        16,
        (
            "xcb-util-cursor=0.1.6",
            "xcb-util-wm=0.4.2",
            "xcb-util-keysyms=0.4.1",
            "libxkbcommon=1.13.2",
        ),
    ),
    "macos": System("osx-arm64", "aarch64-apple-darwin", f"lib/python{PYTHON}", 15),
}
# What each system is taken to be, when it is built for on another.
_OLDEST = {
    "CONDA_OVERRIDE_WIN": "10",
    "CONDA_OVERRIDE_OSX": "14.0",
    "CONDA_OVERRIDE_GLIBC": "2.28",
    "MACOSX_DEPLOYMENT_TARGET": "14.0",
}


def run(*command: str | Path, cwd: Path | None = None) -> None:
    subprocess.run(command, check=True, cwd=cwd, env=os.environ | _OLDEST)


def _create(folder: Path, *options: str) -> None:
    create = ("micromamba", "create", "--quiet", "--yes", "--always-copy", "--prefix", folder)
    run(*create, "--override-channels", "-c", "conda-forge", *options)


def _fetch_qt_terms(packages: Path, work: Path) -> tuple[Path, Path]:
    """Only to read from. The bill of materials is that of the Linux build, on every system."""
    (pyside,) = distributions(name="PySide6_Essentials", path=[str(packages)])
    qt, texts = work / "qt", work / "licences"
    _create(qt, "--no-deps", "--platform", "linux-64", f"qt6-main={pyside.version}", *BUNDLED)
    run(os.environ["UV"], "pip", "install", "--quiet", "--target", texts, LICENCE_TEXTS)
    return qt, texts


def assemble(name: str, folder: Path, work: Path) -> None:
    """Put `python` and NOTICES.txt in the folder."""
    system, python = SYSTEMS[name], folder / "python"
    _create(python, f"python={PYTHON}.{system.patch}", *system.extras, "--platform", system.conda)
    # Only to compile with, which any patch release can do.
    _create(host := work / "host", f"python={PYTHON}")
    packages = python / system.library / "site-packages"
    shutil.rmtree(packages)

    # From a copy, so that a stale build folder cannot put deleted files in the wheel.
    source = work / "source"
    for part in _SOURCES:
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns("__pycache__"))
    for part in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / part, source)
    uv = os.environ["UV"]
    run(uv, "build", "--quiet", "--wheel", "--out-dir", work / "wheel", source)
    run(
        *(uv, "pip", "install", "--quiet", "--no-deps", "--only-binary", ":all:"),
        *("--python-version", PYTHON, "--python-platform", system.wheels, "--link-mode", "copy"),
        *("--target", packages, "-r", ROOT / "installer" / "pins.txt"),
        *(work / "wheel").glob("*.whl"),
    )

    # The notices name only what is kept, but need the records that trimming Python removes.
    trim_libraries(packages)
    text = notices(python, packages, *_fetch_qt_terms(packages, work))
    (folder / "NOTICES.txt").write_text(text, encoding="utf-8-sig")
    trim_python(python, python / system.library)
    # Compiled now, or the first start would take many seconds, and every start if it is read-only.
    run(
        *(host / "bin" / "python", "-W", "ignore", "-m", "compileall", "-q", "-f", "-j", "0"),
        *("--invalidation-mode", "unchecked-hash", "-s", folder, python / system.library),
    )
