"""Read YAML into plain data, and remember the line of every value."""

import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import YAMLError
from ruamel.yaml.scalarbool import ScalarBoolean

from optimizer.encoding import decode, read_bytes
from optimizer.errors import StudyError

MAX_BYTES = 200_000
MAX_VALUES = 10_000
MAX_DEPTH = 12


def join(*parts: object) -> str:
    """A dotted path."""
    return ".".join(str(part) for part in parts if part != "")


@dataclass(frozen=True)
class Places:
    """Where each dotted path was given, as `file:line`. The empty path is the file itself."""

    known: dict[str, str] = field(default_factory=dict)

    def of(self, path: str) -> str:
        """The place of a path or, if it was left out, of the nearest section that holds it."""
        while path and path not in self.known:
            path = path.rpartition(".")[0]
        return self.known[path]

    def problem(self, path: str, what: str, fix: str) -> str:
        return f"{self.of(path)}: {path or 'the file'} {what}\n{fix}"


def read_yaml(path: Path, root: str = "") -> tuple[dict[str, Any], Places]:
    """A file's top-level mapping, and the places of its values under the dotted path `root`."""
    tree = _parse(decode(read_bytes(path, MAX_BYTES)), str(path))
    if not isinstance(tree, dict):
        raise StudyError(
            f"{path}:1: the file {'is empty' if tree is None else 'has no keys'}.\n"
            "Write one `key: value` to a line. `optimize init` lists studies to start from."
        )
    places = Places({root: f"{path}:1"})
    return _plain(tree, root, str(path), places), places


def parse_settings(settings: list[str]) -> dict[str, Any]:
    """Values from the command line, each as PATH=VALUE with the value written as in a study."""
    values = {}
    for setting in settings:
        path, equals, text = (part.strip() for part in setting.partition("="))
        if not (path and equals and text) or path in values:
            raise StudyError(f"--set {setting}\nGive each path once, as in --set notch.depth=10.")
        values[path] = _plain(_parse(text, "--set"), "", "--set", Places({"": "--set"}))
    return values


def _parse(text: str, file: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return YAML().load(text)
    except (YAMLError, ValueError, TypeError, KeyError, AssertionError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line if mark else text.count("\n", 0, getattr(error, "position", 0))
        what = str(getattr(error, "problem", None) or error).partition("\n")[0]
        fix = "Check the indentation (spaces, not tabs), colons and brackets here and just above."
        if isinstance(error, DuplicateKeyError):
            what, fix = what.partition(" with value")[0], "Give each key once."
        raise StudyError(f"{file}:{line + 1}: this is not valid YAML: {what}.\n{fix}") from None


def _plain(node: Any, path: str, file: str, places: Places) -> Any:
    if len(places.known) > MAX_VALUES or path.count(".") > MAX_DEPTH:
        raise StudyError(
            f"{places.of(path)}: this expands to over {MAX_VALUES:,} values or {MAX_DEPTH} levels."
            "\nRemove the deep nesting, or the aliases that repeat each other."
        )
    if isinstance(node, dict | list):
        lines = getattr(getattr(node, "lc", None), "data", None) or {}
        children = {}
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            place = f"{file}:{lines[key][0] + 1}" if key in lines else places.of(path)
            places.known[join(path, key)] = place
            children[str(key)] = _plain(child, join(path, key) or ".", file, places)
        return children if isinstance(node, dict) else list(children.values())
    if isinstance(node, bool | ScalarBoolean):
        return bool(node)
    if isinstance(node, int):
        return int(node)
    if isinstance(node, float):
        return float(node)
    return None if node is None else str(node)
