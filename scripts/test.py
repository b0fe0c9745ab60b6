"""Set up and run the tests, browser included. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from environment import ROOT, prepare, run


def has_browser() -> bool:
    return bool(os.environ.get("CHROMIUM")) or any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))


def install_from_apt() -> None:
    missing = ["chromium"] * (not has_browser()) + ["redis-server"] * (not shutil.which("redis-server"))
    if missing and shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.call(["apt-get", "update", "-qq"])
        quietly = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.call(["apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing], env=quietly)


with ThreadPoolExecutor() as meanwhile:
    meanwhile.submit(install_from_apt)
    prepare("requirements-dev.txt")
if not has_browser() and run("-m", "playwright", "install", "chromium"):
    sys.exit("No browser could be installed. Install Chromium, or set CHROMIUM to the path of one.")
sys.exit(run("-m", "pytest", "-n", "2", "--dist", "worksteal", *sys.argv[1:], cwd=ROOT))
