"""What a life adds to an evaluation, and how reading a pressure log grows with its length."""

import statistics
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.speed import DESIGNS
from optimizer import evaluate, load_study
from optimizer.bundled import study_file
from optimizer.study.study import Study


def milliseconds(studies: dict[str, Study]) -> dict[str, float]:
    """The median time of one evaluation of each study, taking them turn by turn."""
    times: dict[str, list[float]] = {name: [] for name in studies}
    for depth, width in DESIGNS * 10:
        for name, study in studies.items():
            start = time.perf_counter()
            evaluate(study, {"notch.relief.depth": depth, "notch.relief.width": width})
            times[name].append(1000 * (time.perf_counter() - start))
    return {name: statistics.median(each) for name, each in times.items()}


def logged_study(folder: Path, samples: int) -> Path:
    """Noise, in which two samples in three are turning points: the worst case for counting."""
    log = np.column_stack([np.arange(samples), np.random.default_rng(0).uniform(0, 386, samples)])
    np.savetxt(folder / "log.csv", log, "%.3f", ",", header="time,pressure (MPa)", comments="")
    text = study_file("koh-life").read_text(encoding="utf-8")
    path = folder / "study.yaml"
    path.write_text(text.replace("pressure: 386", "history: log.csv"), encoding="utf-8")
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        load_study(logged_study(Path(folder), 100))
        for samples in (10**4, 10**5, 10**6):
            path, start = logged_study(Path(folder), samples), time.perf_counter()
            logged = load_study(path)
            seconds = time.perf_counter() - start
            tracemalloc.start()
            load_study(path)
            megabytes = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            print(f"{samples:>9,} samples: {seconds:.2f} s, {megabytes:.0f} MB")
    steady = replace(load_study(study_file("koh-life")), constraints=())
    studies = {
        "kt": replace(steady, objectives=("kt",)),
        "life": steady,
        "life, under that log": replace(logged, constraints=()),
    }
    for name, each in (times := milliseconds(studies)).items():
        print(f"{name:22}{each:6.2f} ms {100 * (each / times['kt'] - 1):+5.0f} %")


if __name__ == "__main__":
    main()
