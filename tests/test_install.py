"""Install as a user would, outside the checkout. These fetch the dependencies."""

import json
import subprocess
import sys
import venv
from urllib.request import ProxyHandler, build_opener

import pytest

from benchmarks.browser import serving
from tests.support import ROOT, step_is_sound


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_install_runs_reports_and_exports(tmp_path, source):
    def call(*command):
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        target = next(tmp_path.glob("*.whl"))
    venv.create(tmp_path / "env", with_pip=True)
    call(tmp_path / "env/bin/pip", "install", "--quiet", target)
    call(tmp_path / "env/bin/optimize", "init", "koh-elliptic")
    summary = json.loads(call(tmp_path / "env/bin/optimize", "run", "study.yaml", "--json"))
    assert summary["best"]["metrics"]["kt"] == pytest.approx(2.29, abs=0.01)
    results = tmp_path / "results/koh-elliptic"
    (results / "report.html").unlink()
    call(tmp_path / "env/bin/optimize", "report", results)
    assert "Best design: trial" in (results / "report.html").read_text()
    for name in ("a.step", "a.dxf", "a.inp", "a.vtu"):
        call(tmp_path / "env/bin/optimize", "export", results, "-o", name)
    assert step_is_sound(tmp_path / "a.step")
    with serving(
        tmp_path / "env/bin/optimize", "dashboard", "--no-browser", "--port=0", results
    ) as address:
        assert b"Crosses" in build_opener(ProxyHandler({})).open(f"{address}front.js").read()
    assert "0 fail" in call(tmp_path / "env/bin/optimize", "validate")
