"""A headless Chromium and a running dashboard, for tests and screenshots.

As a script, it fails if there is no Chromium.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")


def _on_path() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's, or else Playwright's own."""
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=_on_path(), args=flags)


@contextmanager
def serving(*command: str | Path, cwd: Path | None = None) -> Iterator[str]:
    """Run a server, and give the address that it prints."""
    pipe, same = subprocess.PIPE, subprocess.STDOUT
    with subprocess.Popen(command, cwd=cwd, stdout=pipe, stderr=same, text=True) as process:
        try:
            assert process.stdout
            addresses = (re.search(r"http://127\.0\.0\.1:\d+/", line) for line in process.stdout)
            yield next(filter(None, addresses))[0]
        finally:
            process.terminate()


@contextmanager
def dashboard(folder: Path) -> Iterator[str]:
    command = (sys.executable, "-m", "optimizer", "dashboard", "--no-browser", "--port", "0")
    with serving(*command, folder) as address:
        yield address


if __name__ == "__main__":
    with sync_playwright() as started:
        sys.exit(not (_on_path() or Path(started.chromium.executable_path).exists()))
