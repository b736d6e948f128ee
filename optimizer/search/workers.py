"""Run a job for each of several designs, here or in joblib's worker processes."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, TypeVar

from optimizer.errors import EvaluationError, StudyError

Answer = TypeVar("Answer")
Values = dict[str, Any]

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


def attempt(job: Callable[[Values], Answer], values: Values) -> Answer | EvaluationError:
    """The job's answer, or why there is none. No one design may end a search."""
    try:
        return job(values)
    except EvaluationError as error:
        return EvaluationError(error.stage, error.reason)
    except StudyError as error:
        return EvaluationError("geometry", str(error))
    except (ArithmeticError, ValueError, RuntimeError, MemoryError) as error:
        return EvaluationError("solve", f"{type(error).__name__}: {error}")


def attempt_all(
    job: Callable[[Values], Answer], designs: Sequence[Values], jobs: int
) -> Iterator[Answer | EvaluationError]:
    """The outcomes in order. If a worker dies, each unfinished design is tried again alone."""
    if jobs == 1:
        yield from (attempt(job, values) for values in designs)
        return
    from joblib.externals.loky import get_reusable_executor

    def submit(values: Values) -> Any:
        return get_reusable_executor(jobs, timeout=60, env=_ONE_THREAD).submit(attempt, job, values)

    for values, future in zip(designs, [submit(values) for values in designs], strict=True):
        try:
            yield future.result()
        except BrokenExecutor:
            try:
                yield submit(values).result()
            except BrokenExecutor:
                yield EvaluationError("worker", "The worker process died twice on this design.")
