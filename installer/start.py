"""Set Crabwise up in this folder, then open it, run its tests or build an installer.

python installer/start.py [ARGUMENTS OF crabwise]
python installer/start.py test [ARGUMENTS OF pytest]
python installer/start.py build windows|linux|macos
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCRIPTS = "Scripts" if os.name == "nt" else "bin"


def private_uv() -> str:
    """Keep uv in a folder of its own, so that nothing outside the checkout changes."""
    scripts = ROOT / ".uv" / SCRIPTS
    if not shutil.which("uv", path=scripts):
        print("Setting Crabwise up. This needs the network, once.", file=sys.stderr)
        venv.create(scripts.parent, with_pip=True)
        subprocess.run([scripts / "python", "-m", "pip", "install", "-q", "uv"], check=True)
    return str(scripts / "uv")


def main(arguments: list[str]) -> int:
    run = [private_uv(), "run", "--project", str(ROOT), "--python", sys.executable]
    if arguments[:1] == ["test"]:
        return subprocess.call([*run, "pytest", *arguments[1:]], cwd=ROOT)
    if arguments[:1] == ["build"]:
        return subprocess.call([*run, "python", ROOT / "installer" / "build.py", *arguments[1:]])
    return subprocess.call([*run, "--no-dev", "crabwise", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
