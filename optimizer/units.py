"""Numbers and units as engineers write them. pint converts, and is loaded only when it must."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

#: For each of our units: what it measures, and some others that are met with.
KINDS = {
    "mm": ("a length", "mm, µm, m, in or thou"),
    "mm²": ("an area", "mm², cm² or in²"),
    "MPa": ("a stress", "MPa, GPa, bar, psi or ksi"),
    "N·m": ("a torque", "N·m, kN·m, ft·lbf or in·lbf"),
    "MPa√m": ("a stress intensity", "MPa√m, MPa√mm or ksi√in"),
    "kN": ("a force", "kN, N, kip or lbf"),
    "s": ("a time", "s, min or h"),
}

PERCENT = ("%", "percent", "pct")

#: Names that pint reads otherwise, or not at all once they are in lower case. Nobody here means
#: millipascals or megametres.
_NAMES = {
    **{f"{p.lower()}{u.lower()}": p + u for p in ("", "k", "M", "G") for u in ("Pa", "N")},
    **{"barg": "bar", "psig": "psi", "mil": "thou", "mils": "thou", "mpsi": "Mpsi", "msi": "Mpsi"},
    **{"lb": "lbf", "lbs": "lbf", "kg": "kgf", "kp": "kgf", '"': "inch", "''": "inch"},
}
_JOINED = r"\b(k?n|mn|lbf?|kgf)(m|mm|ft|in)\b|\b(ft|in)(lbf?|lbs)\b"
_PART = re.compile(r"\s*([/*·⋅.\-]?)\s*(√?)([^\W\d_]+|\"|'')(?:\^?(2|0\.5|1/2)|(?![\d^]))")

_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:(?:[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)|\d[\d_]*)(?:\.\d*)?|\.\d+))"
    r"(?:(?:[eE]|\s*[x\N{MULTIPLICATION SIGN}*]\s*10\^)(?P<power>[-+]?\d+))?\s*(?P<unit>.*)"
)
_FRACTION = re.compile(r"(?:(\d{1,4})[ -])?(\d{1,3})/([1-9]\d{0,2})\s*((?:in|\"|'').*)", re.I)
_MAX_LENGTH = 80


class QuantityError(ValueError):
    """`what` follows the value in a message."""

    def __init__(self, what: str, fix: str) -> None:
        super().__init__(what, fix)
        self.what, self.fix = what, fix


def split(text: str) -> tuple[float, str]:
    """A number, and whatever follows it."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text)  # or 1½ would become 11/2
    text = re.sub(r"(?<=\d)(?=[⁻⁰¹²³⁴-⁹])", "^", text)  # and 10² would become 102
    text = unicodedata.normalize("NFKC", text).strip()
    text = text.translate({0x2212: "-", 0x2013: "-", 0x2019: "'", 0x2032: "'", 0x2044: "/"})
    text = text.replace("\N{RIGHT DOUBLE QUOTATION MARK}", '"')
    if re.match(r"[-+]?[\d.]*,\d", text):
        what = "and its comma could mark decimals or thousands."
        raise QuantityError(what, "Use a point for decimals and nothing for thousands: 4.3, 56500.")
    if fraction := _FRACTION.fullmatch(text):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), fraction[4]
    found = _NUMBER.fullmatch(text) if len(text) <= _MAX_LENGTH else None
    if found and (".." in text or re.match(r"[^\W\d]*\s*(-|to\b)\s*\d", found["unit"])):
        raise QuantityError("which is not one number.", "Write a range as {min: 3, max: 6}.")
    if found and re.search(r"±|\+/?-", found["unit"]):
        raise QuantityError("which is not one number.", "Put its tolerance under tolerances.")
    if found and not re.match(r"[\d.^/]", found["unit"]):
        number = float(re.sub(r"[ '_]", "", found["digits"]) + f"e{found['power'] or 0}")
        if math.isfinite(number):
            return number, found["unit"]
    raise QuantityError("which is not a number.", "Write a number, such as 4.3 or 1e-8.")


@lru_cache(maxsize=256)
def factor(unit: str, own: str) -> float:
    """What one `unit` is in `own`. That is empty for a plain ratio."""
    word = unit.lower()
    if word in ("", own.lower()) or (own == "cycles" and word == "cycle"):
        return 1.0
    if word in PERCENT and own in ("", "%"):
        return 1.0 if own else 0.01
    if own == "m/cycle":
        fix = "Convert it by hand to m/cycle with K in MPa√m: the factor depends on the exponent."
        raise QuantityError("but a growth coefficient cannot be converted by its unit alone.", fix)
    if own not in KINDS:
        raise QuantityError(f"but is {f'in {own}' if own else 'a plain number'}.", "Drop the unit.")
    kind, usual = KINDS[own]
    given, wanted = _parsed(unit), _parsed(own)
    if given is None or not given.is_compatible_with(wanted):
        raise QuantityError(
            f"and {unit} is not a known unit of {kind[2:].strip()}.", f"Use {usual}."
        )
    return float(given.m_as(wanted.units))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _parsed(unit: str) -> Any:
    """One of the unit, or None. pint would take the text as arithmetic, so it gets only names."""
    if re.search(r"(?<![a-zA-Z])mN", unit):  # in lower case it would become meganewtons
        return None
    text = unicodedata.normalize("NFKC", unit).lower()
    text = re.sub(_JOINED, lambda parts: " ".join(filter(None, parts.groups())), text)
    text = re.sub(r"\(([^()]*)\)", r"\1", re.sub(r"sqrt|root", "√", text)).replace("√ ", "√")
    found, at, sign = _registry().Quantity(1.0), 0, 1
    while at < len(text):
        if not (part := _PART.match(text, at)):
            return None
        joint, root, name, power = part.groups()
        sign = -1 if joint == "/" else sign
        exponent = 2 if power == "2" else 0.5 if root or power else 1
        try:
            one = _registry().Quantity(1.0, _registry().get_name(_NAMES.get(name, name)))
            if one.dimensionless:
                return None
            found, at = found * one ** (sign * exponent), part.end()
        except Exception:  # pint has many of its own, with no common base across versions
            return None
    return found


class Scale(Mapping[str, float]):
    """Some units, by the words that name them in a table, and what one of each is in `own`."""

    def __init__(self, own: str, words: str) -> None:
        self._own, self._words = own, dict.fromkeys(words.split())

    def __getitem__(self, word: str) -> float:
        if word not in self._words:
            raise KeyError(word)
        return float(f"{factor(word, self._own):.15g}")

    def __contains__(self, word: object) -> bool:
        return word in self._words

    def __iter__(self) -> Iterator[str]:
        return iter(self._words)

    def __len__(self) -> int:
        return len(self._words)
