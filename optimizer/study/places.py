"""Where each value of a study was given, for messages."""

from dataclasses import dataclass, field


def join(*parts: object) -> str:
    """A dotted path."""
    return ".".join(str(part) for part in parts if part != "")


@dataclass(frozen=True)
class Findings:
    """What reading a file brings up."""

    problems: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  #: of what can be read, but may be misread
    guessed: set[str] = field(default_factory=set)  #: the files that are not in Unicode


@dataclass(frozen=True)
class Places:
    """By dotted path. The empty path is the file itself."""

    known: dict[str, str] = field(default_factory=dict)  #: as `file:line`
    #: The text of each value that YAML read as something other than text.
    written: dict[str, str] = field(default_factory=dict)
    #: How a value was given, if that was in another unit or as a diameter.
    converted: dict[str, str] = field(default_factory=dict)

    def of(self, path: str) -> str:
        """The place of a path or, if it was left out, of the nearest section that holds it."""
        while path and path not in self.known:
            path = path.rpartition(".")[0]
        return self.known[path]

    def problem(self, path: str, what: str, fix: str) -> str:
        return f"{self.of(path)}: {self.reason(path, what, fix)}"

    def reason(self, path: str, what: str, fix: str) -> str:
        given = f" It was given as {self.converted[path]}." if path in self.converted else ""
        return f"{path or 'the file'} {what}{given}\n{fix}"

    def under(self, section: str) -> "Places":
        """With the paths inside a section, such as the baseline, standing for the design's own."""

        def inside(table: dict[str, str]) -> dict[str, str]:
            own = (path for path in table if path.startswith(f"{section}."))
            return {path.removeprefix(f"{section}."): table[path] for path in own}

        return self.beside(Places(inside(self.known), {}, inside(self.converted)))

    def beside(self, other: "Places") -> "Places":
        """With some values given elsewhere."""
        kept = {path: text for path, text in self.converted.items() if path not in other.known}
        return Places(self.known | other.known, self.written, kept | other.converted)
