"""The terms of Qt and of the third parties in it, none of which PySide6's wheel carries.

They come from conda-forge's build of the same Qt, which has the LGPL and Qt's bill of materials.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# The wheel has its own copies of these. conda-forge's Qt does not, so its bill leaves them out.
BUNDLED = ("double-conversion", "freetype", "harfbuzz", "icu", "libpng", "pcre2", "zlib")
# A package of the standard licence texts, by their SPDX names.
LICENCE_TEXTS = "spdx==2.5.1"
# Names that are newer than that package. ICU's own licence is Unicode-3.0.
_OLDER_NAMES = {
    "HPND-sell-variant": "HPND",
    "GPL-2.0-only": "GPL-2.0",
    "GPL-2.0-or-later": "GPL-2.0",
}
_GIVEN_ELSEWHERE = {
    "Unicode-3.0": "Its text is under icu, in this file.",
    "Linux-syscall-note": "It exempts programs that only make the kernel's system calls.",
}
_MODULES = ("qtbase", "qtsvg")
# Parts of Qt that the installers leave out, and those that only build it.
_NOT_SHIPPED = re.compile(r"(Network|Platform|TestInternalsPrivate)_")


@dataclass(frozen=True)
class ThirdParty:
    name: str
    # An SPDX expression, such as "FTL OR GPL-2.0-only".
    licence: str
    copyright: str


def read_third_parties(bill: str) -> Iterator[ThirdParty]:
    """From a bill of materials in SPDX's tag-value form."""
    for package in re.split(r"^PackageName: ", bill, flags=re.MULTILINE)[1:]:
        if "-qt-3rdparty-sources-" in _value(package, "SPDXID") and not _NOT_SHIPPED.match(package):
            yield ThirdParty(
                _value(package, "    Name") or package.splitlines()[0],
                _value(package, "PackageLicenseConcluded"),
                _value(package, "PackageCopyrightText"),
            )


def describe_third_parties(qt: Path, texts: Path) -> str:
    """`qt` is where conda-forge's Qt is installed, and `texts` where LICENCE_TEXTS is."""
    folder = qt / "lib" / "qt6" / "sbom"
    bill = "".join(next(folder.glob(f"{name}-*.spdx")).read_text("utf-8") for name in _MODULES)
    parties = list(dict.fromkeys(read_third_parties(bill)))
    names = {name for party in parties for name in re.split(" (?:OR|AND|WITH) ", party.licence)}
    return "\n\n".join(
        [
            *(f"{party.name}\n{party.licence}\n{party.copyright}" for party in parties),
            *(f"--- {name} ---\n{_licence_text(name, bill, texts)}" for name in sorted(names)),
        ]
    )


def _licence_text(name: str, bill: str, texts: Path) -> str:
    """A licence that is not known stops the build."""
    if name.startswith("LicenseRef-"):
        return _value(bill[bill.index(f"LicenseID: {name}\n") :], "ExtractedText")
    file = texts / "spdx" / "data" / f"{_OLDER_NAMES.get(name, name)}.txt"
    return _GIVEN_ELSEWHERE.get(name) or file.read_text("utf-8")


def _value(record: str, tag: str) -> str:
    found = re.search(rf"^{tag}: (?:<text>(.*?)</text>|([^\n]*))", record, re.MULTILINE | re.DOTALL)
    return (found[1] or found[2] or "").strip() if found else ""
