"""Whatever stops a run, its finished trials stay, and the same command goes on."""

import json
import os
import re
import resource
import signal
import time
from concurrent.futures import Future
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from joblib.externals.loky import process_executor

from benchmarks.scaling import kill_at_random
from optimizer import EvaluationError, load_study, run
from optimizer.results.folder import open_for_run
from optimizer.search.loop import search
from optimizer.search.workers import InlinePool, LocalPool
from tests.support import optimize, start, stored, until, write_study

RUN = "run", "study.yaml", "--out", "out", "--json", "--trials"
QUICK = {", torque: 56500": ""}


def goes_on(folder):
    before = stored(folder / "out")
    summary = json.loads(optimize(*RUN, len(before) + 3, cwd=folder).stdout)
    after = stored(folder / "out")
    assert after[: len(before)] == before
    assert summary["trials"] == summary["evaluations"] == len(after) >= len(before) + 3
    assert len({str(trial.params) for trial in after}) == len(after)
    assert not summary["failures"]


@pytest.mark.parametrize(("stop", "jobs"), [(signal.SIGINT, 2), (signal.SIGKILL, 1)])
def test_an_interrupted_run_goes_on_and_leaves_no_worker(tmp_path, stop, jobs):
    write_study(tmp_path, QUICK)

    def as_in_a_terminal():
        """A shell's background job would pass on its deafness to Ctrl-C."""
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start(*RUN, 100_000, "--jobs", jobs, cwd=tmp_path, preexec_fn=as_in_a_terminal) as process:
        try:
            until(lambda: len(stored(tmp_path / "out")) > 8)
            workers = psutil.Process(process.pid).children()
            # A terminal sends Ctrl-C to the workers too.
            (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert "Traceback" not in errors
    assert stop == signal.SIGKILL or "run the same command to go on" in errors
    until(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    goes_on(tmp_path)


def test_a_full_disk_is_named_and_loses_nothing(tmp_path):
    """A limit on the size of files fails writes as a full disk does."""
    write_study(tmp_path, QUICK)

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    with start(*RUN, 100_000, cwd=tmp_path, preexec_fn=small_disk) as process:
        errors = process.communicate(timeout=120)[1]
    assert (process.returncode, "Traceback" in errors) == (1, False)
    assert "Is the disk full?" in errors
    assert len(stored(tmp_path / "out")) > 10
    goes_on(tmp_path)


def test_a_run_outlives_its_worker_with_the_dashboard_open(tmp_path):
    write_study(tmp_path, QUICK)
    with start(*RUN, 100_000, cwd=tmp_path) as process:
        try:
            until(lambda: stored(tmp_path / "out"))
            with start("dashboard", "out", "--port", 0, "--no-browser", cwd=tmp_path) as board:
                try:
                    address = re.search(r"http://127.0.0.1:\d+/", board.stdout.readline())[0]
                    for child in psutil.Process(process.pid).children():
                        if "popen_loky" in " ".join(child.cmdline()):
                            child.kill()
                    count = len(stored(tmp_path / "out"))
                    opener = build_opener(ProxyHandler({}))

                    def served():
                        return json.load(opener.open(f"{address}api/studies/1", timeout=60))

                    until(lambda: len(served()["trials"]) > count + 20)
                finally:
                    board.terminate()
        finally:
            process.kill()
    assert all(trial.values for trial in stored(tmp_path / "out"))


def test_a_design_that_hangs_or_kills_its_worker_costs_only_itself():
    def job(values):
        if values["x"] == 1:
            os._exit(1)
        time.sleep(600 * (values["x"] == 3))
        return 1 / (values["x"] - 2)

    with LocalPool(2) as pool:
        futures = [pool.submit(job, {"x": x}, 2 if x == 3 else 100) for x in range(5)]
        first, *lost, last = (future.result() for future in futures)
    assert (first, last) == (-0.5, 0.5)
    assert all(isinstance(error, EvaluationError) for error in lost)
    assert [error.stage for error in lost] == ["worker", "solve", "timeout"]


def test_the_study_sets_the_timeout(tmp_path):
    study = load_study(write_study(tmp_path, {"seed: 1": "timeout: 0.0001"}))
    results = run(study, tmp_path / "out", trials=1)
    assert results.failures == {"timeout": 1}
    assert any("raise search.timeout" in warning for warning in results.warnings)


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_worker_killed_as_it_is_given_a_job_prints_no_traceback(monkeypatch):
    """A busy machine may hold up joblib's thread between two steps, as this does."""
    manager = process_executor._ExecutorManagerThread
    check = manager.is_shutting_down
    monkeypatch.setattr(manager, "is_shutting_down", lambda self: time.sleep(0.2) or check(self))
    with LocalPool(1) as pool:
        assert pool.submit(len, {}, 0.001).result().stage == "timeout"


def test_a_trial_that_finishes_before_its_turn_survives(tmp_path):
    class FirstNeverEnds(InlinePool):
        """Then the run is stopped, once the two behind it are in the store."""

        def submit(self, job, values, seconds):
            self.size, self.asked = 2, [*getattr(self, "asked", []), values]
            return Future() if len(self.asked) == 1 else super().submit(job, values, seconds)

    study, pool, parked = load_study(write_study(tmp_path, QUICK)), FirstNeverEnds(), []
    pool.size = 2
    with open_for_run(tmp_path / "out", study) as store:
        park = store.park

        def park_then_stop(number, trial):
            park(number, trial)
            parked.append(trial["params"])
            if len(parked) == 2:
                raise KeyboardInterrupt

        store.park = park_then_stop
        with pytest.raises(KeyboardInterrupt):
            search(study, store, pool, lambda _: None)
    assert run(study, tmp_path / "out").evaluations == 8
    assert [trial.params for trial in stored(tmp_path / "out")[:2]] == pool.asked[1:]


@pytest.mark.slow
def test_twenty_kills_at_random_moments_lose_no_trial(tmp_path):
    assert kill_at_random(tmp_path, 20) > 100
