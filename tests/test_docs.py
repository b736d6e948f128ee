"""The examples in the docs run, and the docs name all that there is."""

import re

import pytest

from optimizer import bundled, evaluate, load_study, run
from optimizer.metrics import METRICS
from tests.support import ROOT


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_example_study_beats_its_baseline(tmp_path):
    (tmp_path / "study.yaml").write_text(examples("study-file.md", "yaml")[0])
    results = run(load_study(tmp_path / "study.yaml"), tmp_path / "out")
    assert results.gain["peak_stress"] > 25


def test_the_python_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    bundled.copy("koh-elliptic", tmp_path / "study.yaml")
    exec(examples("commands.md", "python")[0], {})
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(2.30, rel=0.015)


def test_every_metric_is_documented():
    page = (ROOT / "docs/study-file.md").read_text()
    assert [
        name for name in METRICS if not METRICS[name].worst_of and f"`{name}`" not in page
    ] == []


def test_the_fatigue_example_meets_its_life(tmp_path):
    (tmp_path / "study.yaml").write_text(examples("fatigue.md", "yaml")[0])
    found = evaluate(load_study(tmp_path / "study.yaml"))
    assert 20000 < found.metrics["life_initiation"] < 40000


def test_the_crack_example_is_near_its_balance(tmp_path):
    (tmp_path / "study.yaml").write_text(examples("cracks.md", "yaml")[0])
    found = evaluate(load_study(tmp_path / "study.yaml")).metrics
    assert 0.5 < found["life_bore"] / found["life_notch"] < 2


def test_the_free_form_example_with_its_tolerances(tmp_path):
    (tmp_path / "study.yaml").write_text("".join(examples("search.md", "yaml")))
    stress = run(load_study(tmp_path / "study.yaml"), tmp_path / "out").best.tolerances[
        "peak_stress"
    ]
    assert stress["nominal"] < stress["worst"] < 2000


def test_the_cross_bore_example_is_checked_beside_neubers_rule(tmp_path):
    (tmp_path / "study.yaml").write_text(examples("cross-bores.md", "yaml")[0])
    site = evaluate(load_study(tmp_path / "study.yaml")).sites["cross_bore"]
    assert site["cycles"] == pytest.approx(site["neuber_cycles"], rel=0.5)
