"""A real server and a real browser, for tests and benchmarks."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parent.parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, folder=ROOT, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.endswith("REDIS_URL")}
    # A folder of its own, because servers that share one share their limit on long jobs.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        subprocess.Popen(command, cwd=folder, env=inherited | {"TMPDIR": scratch} | environment) as process,
    ):
        try:
            yield process
        finally:
            process.terminate()
            for next_signal in (signal.SIGINT, getattr(signal, "SIGKILL", signal.SIGTERM)):
                try:
                    process.wait(2)
                except subprocess.TimeoutExpired:  # gunicorn waits for idle keep-alive connections
                    process.send_signal(next_signal)


@contextmanager
def listening(command, port, **environment):
    """A process that is up once its loopback port accepts connections."""
    with running(command, PORT=str(port), HOST="127.0.0.1", **environment) as process:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            assert process.poll() is None, f"{command} ended"
            time.sleep(0.05)
        process.url = f"http://127.0.0.1:{port}/"
        yield process


def dashboard(port=None, gunicorn=False, niceness=0, flags=(), **environment):
    command = [sys.executable, "-m", "gunicorn", "app:server"] if gunicorn else [sys.executable, "app.py", *flags]
    if niceness:
        command = ["nice", f"-n{niceness}", *command]
    return listening(command, port or free_port(), **environment)


def chromium_path():
    """None stands for Playwright's own."""
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    return os.environ.get("CHROMIUM") or next(found, None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path())
