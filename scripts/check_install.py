"""Install Lazaretto outside the checkout in each way that it ships, then run and serve it.

The Dockerfile's steps are replayed in a clean virtual environment; no image is built.
"""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path

from environment import ROOT

sys.path.append(str(ROOT))
from tests.callbacks import Callbacks


def answers(command: list[str], folder: Path, environment: dict[str, str], health: list[str] | None = None) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    environment = environment | {"PORT": str(port), "HOST": "127.0.0.1"}
    address = f"http://127.0.0.1:{port}"
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            for _ in range(150):
                try:
                    page = fetch(address).read().decode()
                    break
                except OSError:
                    time.sleep(0.2)
            else:
                sys.exit(f"{command} never answered")
            for asset in re.findall(r'(?:src|href)="(/[^"]+)"', page):
                fetch(address + asset).read()
            callbacks = Callbacks(json.load(fetch(f"{address}/_dash-dependencies")))
            body = callbacks.body("frames-wanted", frames_wanted={"parameter": "P1", "positions": [9]})
            headers = {"Content-Type": "application/json"}
            request = urllib.request.Request(f"{address}/_dash-update-component", json.dumps(body).encode(), headers)
            assert b'"4.90"' in fetch(request).read()
            if health:
                subprocess.run(health, env=environment, check=True)
        finally:
            server.terminate()


def main(folder: Path) -> None:
    venv.create(folder / "venv", with_pip=True)
    environment = os.environ | {
        "PATH": f"{folder / 'venv/bin'}{os.pathsep}{os.environ['PATH']}",
        "PIP_QUIET": "1",
        "PIP_COMPILE": "false",
    }
    environment.pop("PYTHONPATH", None)  # it could lead back to the checkout

    def call(*command: str, cwd: Path = folder) -> str:
        return subprocess.run(command, cwd=cwd, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout

    source, image = folder / "source", folder / "image"
    call("git", "clone", "--quiet", str(ROOT), str(source))
    image.mkdir()
    commands = {}
    for line in (source / "Dockerfile").read_text().splitlines():
        step, _, rest = line.partition(" ")
        if step == "COPY":
            *origins, target = rest.split()
            for origin in origins:
                (shutil.copytree if (source / origin).is_dir() else shutil.copy)(source / origin, image / target)
        elif step == "RUN" and rest.startswith("pip "):
            call(*shlex.split(rest.replace("--no-cache-dir", "")), cwd=image)
        elif step in ("CMD", "HEALTHCHECK"):
            commands[step] = json.loads(rest[rest.index("[") :])
    answers(commands["CMD"], image, environment, commands["HEALTHCHECK"])
    print("The Dockerfile's steps work.")

    call("pip", "wheel", "--no-deps", "--wheel-dir", "dist", str(source))
    for origin in (str(next((folder / "dist").glob("*.whl"))), f"git+{source.as_uri()}"):
        call("pip", "uninstall", "--yes", "lazaretto")
        call("pip", "install", origin)
        assert "site-packages" in call("python", "-c", "import lazaretto; print(lazaretto.__file__)")
        assert call("lazaretto", "run", "sqir").startswith("day,S,Q,I,R,")
        answers(["lazaretto", "serve"], folder, environment)
        print(f"Installed from {'a git URL' if origin.startswith('git+') else 'a wheel'}: run and serve work.")


with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))
