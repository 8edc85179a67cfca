"""Each system's way of handing the program over."""

import plistlib
import shutil
import sys
import tarfile
from pathlib import Path

from building.runtime import ROOT, assemble, run
from crabwise import __version__
from crabwise.gui.app import WINDOWS_APP_ID

_HERE, _ICON = ROOT / "installer", ROOT / "resources" / "icons" / "crabwise.svg"
# What Qt needs for X11 and desktops often lack. Everything else must be the system's own.
_X11 = (
    "xkbcommon",
    "xkbcommon-x11",
    *(
        f"xcb-{part}"
        for part in ("cursor", "icccm", "keysyms", "image", "render-util", "util", "shape", "xkb")
    ),
)


def _draw_icon(path: Path) -> None:
    from PIL import Image
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(_ICON))
    reader.setScaledSize(QSize(1024, 1024))
    reader.read().save(str(drawn := path.with_suffix(".png")))
    with Image.open(drawn) as image:
        image.save(path)
    drawn.unlink()


def _archive(folder: Path, path: Path) -> Path:
    def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        return entry.replace(uid=0, gid=0, uname="", gname="", deep=False)

    with tarfile.open(path, "w:gz", compresslevel=6) as archive:
        archive.add(folder, folder.name, filter=anonymous)
    return path


def windows(work: Path, dist: Path) -> Path:
    assemble("windows", folder := work / "Crabwise", work)
    _draw_icon(folder / "crabwise.ico")
    command = (_HERE / "windows" / "crabwise.cmd").read_text()
    (folder / "crabwise.cmd").write_text(command, newline="\r\n")
    made = dist / f"Crabwise-{__version__}-setup.exe"
    given = {"VERSION": __version__, "APP_ID": WINDOWS_APP_ID, "SOURCE": folder, "OUTPUT": made}
    defined = (f"-D{name}={value}" for name, value in given.items())
    run("makensis", "-V2", *defined, _HERE / "windows" / "crabwise.nsi")
    return made


def linux(work: Path, dist: Path) -> Path:
    assemble("linux", folder := work / "Crabwise", work)
    (x11 := folder / "x11").mkdir()
    for name in _X11:
        shutil.copy(next((folder / "python" / "lib").glob(f"lib{name}.so.?")), x11)
    for unused in (folder / "python" / "lib").glob("libx[ck]b*"):
        unused.unlink()
    for file in (*(_HERE / "linux").iterdir(), _ICON):
        shutil.copy(file, folder)
    return _archive(folder, dist / f"Crabwise-{__version__}-linux-x86_64.tar.gz")


def macos(work: Path, dist: Path) -> Path:
    contents = (app := work / "Crabwise.app") / "Contents"
    assemble("macos", contents / "Resources", work)
    _draw_icon(contents / "Resources" / "crabwise.icns")
    (contents / "MacOS").mkdir()
    shutil.copy(_HERE / "macos" / "crabwise", contents / "MacOS")
    about = {
        "CFBundleName": "Crabwise",
        "CFBundleIdentifier": "org.crabwise.Crabwise",
        "CFBundleShortVersionString": __version__,
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": "crabwise",
        "CFBundleIconFile": "crabwise.icns",
        "LSMinimumSystemVersion": "14.0",
        "NSHighResolutionCapable": True,
    }
    (contents / "Info.plist").write_bytes(plistlib.dumps(about))
    if sys.platform == "darwin":
        run("codesign", "--force", "--deep", "--sign", "-", app)
    return _archive(app, dist / f"Crabwise-{__version__}-macos-arm64.tar.gz")
