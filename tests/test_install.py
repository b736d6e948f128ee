"""Install as a user would, outside the checkout. These fetch the dependencies."""

import json
import subprocess
import sys
import venv

import pytest

from tests.support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_install_runs_the_elliptic_study(tmp_path, source):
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
    assert "0 fail" in call(tmp_path / "env/bin/optimize", "validate")
