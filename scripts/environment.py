"""Creating the project's virtual environment. Needs nothing but Python."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(requirements: str) -> None:
    """Install into .venv, unless these very requirements are there already."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what meets an older Python)
        sys.exit("Lazaretto needs Python 3.11 or later.")
    sources = [*sorted(ROOT.glob("requirements*.txt")), ROOT / "pyproject.toml"]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    stamp = FOLDER / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Setting up .venv; this happens once and takes a minute or two.", flush=True)
    if not PYTHON.exists():
        venv.create(FOLDER, with_pip=True)
    if run(
        "-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "-r", requirements, cwd=ROOT
    ):
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_text(digest)


def run(*arguments: str, cwd: Path | None = None) -> int:
    try:
        return subprocess.call([str(PYTHON), *arguments], cwd=cwd)
    except KeyboardInterrupt:
        return 130
