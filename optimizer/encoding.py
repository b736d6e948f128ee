"""Text from a file, however it was saved."""

import codecs
import re
from pathlib import Path

from optimizer.errors import StudyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: They print nothing, but are part of the spelling of Persian and of Indian scripts.
_JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(min(limit, path.stat().st_size or limit) + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise StudyError(f"{path}: cannot be read: {reason}.\nCheck the path.") from None
    if len(raw) > limit:
        raise StudyError(f"{path}: is over {limit:,} bytes.\nCheck that it is the right file.")
    return raw


def decode(raw: bytes) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text, guessed = raw.decode(encoding), False
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every code page, and a unit that is misread is refused.
        # Byte by byte, since a line may have been pasted into a file that is otherwise UTF-8.
        text, guessed = raw.decode("utf-8-sig", errors="surrogateescape"), True
        text = re.sub("[\udc80-\udcff]+", lambda run: _western(run[0]), text)
    return text.replace("\N{NO-BREAK SPACE}", " "), guessed


def _western(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal or a file would act on."""
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else "?" for c in text
    )
