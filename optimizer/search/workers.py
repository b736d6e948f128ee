"""Run a job for each design in worker processes, which may hang or die without ending a search."""

import os
import signal
import threading
import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from importlib import import_module
from multiprocessing import current_process
from queue import LifoQueue
from typing import Self, TypeVar

from optimizer.errors import EvaluationError, StudyError, WorkersError
from optimizer.study.variables import Values

Answer = TypeVar("Answer")
Given = TypeVar("Given")

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_START_SECONDS = 300


def attempt(job: Callable[[Given], Answer], values: Given) -> Answer | EvaluationError:
    """The job's answer, or why there is none. No one design may end a search."""
    try:
        return job(values)
    except EvaluationError as error:
        return EvaluationError(error.stage, error.reason)
    except StudyError as error:
        return EvaluationError("geometry", str(error))
    except (ArithmeticError, ValueError, RuntimeError, MemoryError) as error:
        return EvaluationError("solve", f"{type(error).__name__}: {error}")


def timed_out(seconds: float) -> EvaluationError:
    reason = f"The solve was stopped after {seconds:g} s. To allow more, raise search.timeout."
    return EvaluationError("timeout", reason)


class Pool(ABC):
    """A thread here watches over each job, wherever that runs."""

    def __init__(self, size: int) -> None:
        self.size, self._threads, self._closed = size, ThreadPoolExecutor(size), False

    def submit(
        self, job: Callable[[Values], Answer], values: Values, seconds: float
    ) -> Future[Answer | EvaluationError]:
        return self._threads.submit(self._run, job, values, seconds)

    @abstractmethod
    def _run(
        self, job: Callable[[Values], Answer], values: Values, seconds: float
    ) -> Answer | EvaluationError:
        """Raises `WorkersError` if the fault is not the design's."""

    def close(self) -> None:
        self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class InlinePool(Pool):
    """Solves in this process, so it cannot stop a solve that hangs."""

    def __init__(self) -> None:
        super().__init__(1)

    def _run(
        self, job: Callable[[Values], Answer], values: Values, seconds: float
    ) -> Answer | EvaluationError:
        return attempt(job, values)


def _prepare(parent: int) -> None:
    """Runs first in a worker, which must not outlive a coordinator that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    import_module("optimizer.search.trial")


class _Worker:
    """One process in an executor of its own, so that its death touches no other job."""

    def __init__(self) -> None:
        from joblib.externals.loky import ProcessPoolExecutor

        self.executor = ProcessPoolExecutor(
            1, initializer=_prepare, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        # Ctrl-C reaches the whole process group, and is for the coordinator alone.
        mask = getattr(signal, "pthread_sigmask", lambda *_: ())
        before = mask(getattr(signal, "SIG_BLOCK", 0), [signal.SIGINT])
        try:
            self.ready = self.executor.submit(os.getpid)
        finally:
            mask(getattr(signal, "SIG_SETMASK", 0), before)
        self._latest = self.ready
        self._giving = threading.Lock()

    def give(
        self, job: Callable[[Values], Answer], values: Values
    ) -> Future[Answer | EvaluationError]:
        with self._giving:
            future: Future[Answer | EvaluationError] = self.executor.submit(attempt, job, values)
            self._latest = future
            return future

    def kill(self) -> None:
        with self._giving:
            # joblib's thread dies with a traceback if it is stopped with a job not yet passed on.
            end = time.monotonic() + 5
            while not (self._latest.running() or self._latest.done()) and time.monotonic() < end:
                time.sleep(0.001)
            self.executor.shutdown(wait=True, kill_workers=True)


class LocalPool(Pool):
    """joblib's worker processes. They start at once, and load while the caller does."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        # joblib renews a worker whose memory has grown, which loses nothing.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        self._workers = [_Worker() for _ in range(size)]
        self._idle: LifoQueue[int] = LifoQueue()
        self._changing = threading.Lock()
        for index in range(size):
            self._idle.put(index)

    def _replace(self, index: int) -> None:
        with self._changing:
            if self._closed:
                raise WorkersError("The workers were stopped.")
            self._workers[index].kill()
            self._workers[index] = _Worker()

    def _run(
        self, job: Callable[[Values], Answer], values: Values, seconds: float
    ) -> Answer | EvaluationError:
        index, deaths = self._idle.get(), 0
        try:
            for _ in range(5):
                worker, began = self._workers[index], False
                try:
                    began = bool(worker.ready.result(_START_SECONDS))
                    return worker.give(job, values).result(seconds)
                except TimeoutError:
                    self._replace(index)
                    if began:
                        return timed_out(seconds)
                except BrokenExecutor:
                    self._replace(index)
                    if (deaths := deaths + began) == 3:
                        return EvaluationError("worker", "Three workers died on this design.")
            raise WorkersError("Worker processes die as they start. Is the machine out of memory?")
        finally:
            self._idle.put(index)

    def close(self) -> None:
        with self._changing:
            super().close()
            for worker in self._workers:
                worker.kill()


def local_pool(size: int) -> Pool:
    """A daemon process may not have children, so there the solves are its own."""
    return InlinePool() if current_process().daemon else LocalPool(size)
