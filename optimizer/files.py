"""Write a file whole or not at all."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from optimizer.errors import StorageError, StudyError

PARTIAL = ".partial-"


def check_target(path: Path, suffixes: tuple[str, ...], force: bool) -> None:
    """Refuse, before any work, a file that the user named but that we could not write."""
    if path.suffix.lower() not in suffixes:
        endings = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise StudyError(
            f"{path}: is not a kind of file that we write.\nEnd its name in {endings}."
        )
    if not path.parent.is_dir() or path.is_dir():
        raise StudyError(f"{path}: cannot be written there.\nName a file in a folder that exists.")
    if path.exists() and not force:
        raise StudyError(
            f"{path}: already exists.\nName another file, or add --force to replace it."
        )


@contextmanager
def replacing(path: Path, suffix: str = "") -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is written whole."""
    scratch = path.with_name(f"{PARTIAL}{os.getpid()}{suffix or path.suffix}")
    scratch.unlink(missing_ok=True)
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise StorageError(path, error.strerror) from error
    finally:
        scratch.unlink(missing_ok=True)
