import re

import pytest
from filelock import FileLock
from hypothesis import settings

from benchmarks.browser import chromium
from tests.support import BASELINE, FRONT, optimize, write_study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser):
    """It fails the test if its script throws, or if it asks another machine for anything."""
    faults, page = [], browser.new_page(viewport={"width": 1400, "height": 1000})
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    elsewhere = re.compile(r"^https?://(?!127\.0\.0\.1:)")
    page.route(elsewhere, lambda route: (faults.append(route.request.url), route.abort()))
    yield page
    page.close()
    assert faults == []


@pytest.fixture(scope="session")
def front_run(tmp_path_factory, worker_id):
    """A run with a front and infeasible trials. It is shared: copy it to change it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "front"
    folder.mkdir(exist_ok=True)
    with FileLock(folder / "lock"):
        if not (folder / "it's out/report.html").exists():
            write_study(folder, FRONT, extra=BASELINE)
            assert optimize("run", "study.yaml", "--out", "it's out", cwd=folder).returncode == 0
    return folder / "it's out"
