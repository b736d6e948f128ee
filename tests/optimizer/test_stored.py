"""A result folder written by the first release still opens, and goes on."""

import json
import shutil

import pytest

from optimizer import evaluate, load_study, run
from tests.support import ROOT, optimize

STORED = ROOT / "tests/stored"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STORED / "format-1", tmp_path / "results")


def test_its_study_gives_the_same_numbers(folder):
    best = json.loads((folder / "summary.json").read_text())["best"]
    for path in (STORED / "format-1.yaml", folder / "study.yaml"):
        found = evaluate(load_study(path), best["design"], metrics="all").metrics
        assert {name: found[name] for name in best["metrics"]} == pytest.approx(
            best["metrics"], rel=1e-6
        )


def test_its_best_design_exports(folder):
    assert optimize("export", folder, "-o", "best.dxf", cwd=folder.parent).returncode == 0


@pytest.mark.parametrize("trials", [None, 9])
def test_the_same_command_goes_on(folder, trials):
    before = (folder / "trials.csv").read_text().splitlines()
    results = run(load_study(STORED / "format-1.yaml"), folder, trials=trials)
    assert results.trials == (trials or 6)
    assert (folder / "trials.csv").read_text().splitlines()[:7] == before
