"""Time and size of `optimize report` on real runs of 1,000 and of 10,000 trials."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from optimizer import load_study, run

STUDY = """\
vessel: {bore_radius: 85, outer_radius: 142}
material: A723
load: {pressure: 386}
autofrettage: {overstrain: 100}
notch:
  depth: 10
  width: 25
  length: 549
  relief: {shape: elliptic, depth: {min: 3, max: 6}, width: {min: 3, max: 5}}
constraints: {min_radius: {min: 0.6}}
search: {sampler: grid}
baseline: {notch.relief: {shape: fillet, radius: 1.5}}
"""


def seconds_to_report(folder: Path) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "optimizer", "report", str(folder)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def measure(scratch: Path, objectives: str) -> None:
    (scratch / "study.yaml").write_text(f"{STUDY}objectives: [{objectives}]\n")
    study = load_study(scratch / "study.yaml")
    runs = [run(study, scratch / str(trials), trials=trials) for trials in (1000, 10_000)]
    turns = [[seconds_to_report(each.folder) for each in runs] for _ in range(3)]
    times = [min(each) for each in zip(*turns, strict=True)]
    for results, seconds in zip(runs, times, strict=True):
        size = (results.folder / "report.html").stat().st_size / 1e6
        print(
            f"{objectives}: {results.trials:,} trials, {len(results.pareto)} on the front: "
            f"{seconds:.1f} s ({seconds / times[0]:.2f} times), {size:.2f} MB"
        )


if __name__ == "__main__":
    for named in ("kt", "kt, bearing_area"):
        with tempfile.TemporaryDirectory() as name:
            measure(Path(name), named)
