"""How a long solve says where it is, to whoever listens."""

from collections.abc import Callable
from contextvars import ContextVar

#: Is told the stage, the steps done in it, and its steps in all.
Progress = Callable[[str, int, int], None]

LISTENER: ContextVar[Progress | None] = ContextVar("listener", default=None)


def report(stage: str, done: int, total: int) -> None:
    if listener := LISTENER.get():
        listener(stage, done, total)
