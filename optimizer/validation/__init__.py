"""Our values beside the published ones."""

from itertools import groupby

from optimizer import display
from optimizer.validation import chapters, cracks, cylinders, holes, rings, specimens, stress
from optimizer.validation.rows import Row
from optimizer.validation.specimens import draw

__all__ = ["compare", "draw", "show"]


def compare() -> list[Row]:
    return [
        *stress.rows(),
        *specimens.rows(),
        *chapters.rows(),
        *rings.rows(),
        *cracks.rows(),
        *cylinders.rows(),
        *holes.rows(),
    ]


def show(rows: list[Row]) -> None:
    for source, group in groupby(rows, key=lambda row: row.source):
        own = list(group)
        display.say(source, "bold")
        display.table(
            ("Case", "Quantity", "Ours", "Published", "Difference", ""),
            (
                (
                    r.case,
                    r.quantity,
                    r.ours,
                    f"{r.published:,g}",
                    f"{r.difference:+.2f} %",
                    r.verdict,
                )
                for r in own
            ),
            words=2,
        )
        for note in dict.fromkeys(row.note for row in own if row.note):
            display.say(f"Note: {note}\n")
    count = {
        word: sum(row.verdict == word for row in rows) for word in ("agrees", "noted", "FAILS")
    }
    display.say(
        f"{count['agrees']} values agree, {count['noted']} are shown with a note, "
        f"and {count['FAILS']} fail."
    )
