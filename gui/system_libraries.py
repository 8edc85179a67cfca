"""Checks for the Linux libraries that Qt needs, since Qt fails without naming them."""

import ctypes
import os
import sys

# From each library to its package on Debian and Ubuntu, and on Fedora.
_BASE_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL"),
    "libGL.so.1": ("libgl1", "mesa-libGL"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
_X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
}


def diagnose_display() -> str:
    """A message that says why no window can open and what to do, or "" if one can."""
    if not sys.platform.startswith("linux"):
        return ""
    wayland = "wayland" if os.environ.get("WAYLAND_DISPLAY") else ""
    on_x11 = (os.environ.get("QT_QPA_PLATFORM") or wayland or "xcb").startswith("xcb")
    needed = _BASE_LIBRARIES | _X11_LIBRARIES if on_x11 else _BASE_LIBRARIES
    if missing := [packages for library, packages in needed.items() if not _loads(library)]:
        debian, fedora = (" ".join(names) for names in zip(*missing, strict=True))
        return (
            "Crabwise needs some system libraries that are not installed. Install them with\n\n"
            f"  sudo apt-get install {debian}\n\non Debian or Ubuntu, or on Fedora with\n\n"
            f"  sudo dnf install {fedora}"
        )
    if on_x11 and not os.environ.get("DISPLAY"):
        return (
            "There is no screen to open a window on. “crabwise --help” shows what runs without one."
        )
    return ""


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
