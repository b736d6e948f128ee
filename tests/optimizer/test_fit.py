import csv
import io
import json

import openpyxl
import pytest

from optimizer import StudyError, evaluate, load_study
from optimizer.fit import fit
from optimizer.validation.rows import PUBLISHED
from tests.support import ELLIPSE, optimize, write_study

REVERSALS = [100, 400, 1500, 6000, 25000]
#: Exactly on a known steel: total strain, plastic strain, stress, reversals.
TESTS = [
    (2000 * n**-0.1 / 2e5 + 0.5 * n**-0.7, 0.5 * n**-0.7, 2000 * n**-0.1, n) for n in REVERSALS
]
HEADER = "strain_amplitude,plastic_strain_amplitude,stress_amplitude,reversals"


def table(header=HEADER, scale=(1, 1, 1, 1)):
    rows = (",".join(f"{x * k:.10g}" for x, k in zip(row, scale, strict=True)) for row in TESTS)
    return "\n".join([header, *rows]) + "\n"


def fitted(folder, content):
    (folder / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return fit(folder / "t.csv", "e739", {})


def workbook(percent):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("tests")
    sheet.append(["Heat 7"])
    sheet.append(HEADER.split(","))
    for row in TESTS:
        sheet.append(row)
        sheet.cell(sheet.max_row, 1).number_format = "0.00%" if percent else "General"
    book.save(file := io.BytesIO())
    return file.getvalue()


NOTED = table().replace("\n", ",\n").replace("reversals,", "reversals,status")
SAVED = {
    "clean": table(),
    "semicolons and decimal commas": table().replace(",", ";").replace(".", ","),
    "title and empty rows": "Strain tests, heat 7\n,,,\n" + table().replace("\n", "\n\n"),
    "utf-16 with tabs": table().replace(",", "\t").encode("utf-16"),
    "percent, ksi and cycles": table(
        "Strain Amplitude (%),Plastic strain amp. [%],Stress amplitude (ksi),Cycles to failure",
        (100, 100, 1 / 6.894757293, 0.5),
    ),
    "ranges and bar": table(
        "strain range,plastic strain range,stress range (bar),2Nf", (2, 2, 20, 1)
    ),
    "a row of units": table(HEADER + "\n%,%,MPa,-", (100, 100, 1, 1)),
    "thousands": table().replace("25000", '"25,000"').replace(",6000", ',"6,000"'),
    "marked run-outs": table() + "0.002,0,400,>10000000\n0.002,0,400,1e7+\n",
    "run-outs in a remark": NOTED + "0.002,0,400,10000000,Run-out\n0.01,0.005,1000,3,invalid\n",
    "a run-out column": NOTED.replace("status", "runout") + "0.002,0,400,10000000,yes\n",
    "a failed column": NOTED.replace("status", "Failed (Y/N)") + "0.002,0,400,10000001,N\n",
    "a stopped test": NOTED + "0.002,0,400,10000001,Stopped\n",
    "xlsx": workbook(False),
    "xlsx in percent format": workbook(True),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_known_steel_comes_back_however_its_tests_are_saved(tmp_path, form):
    material = fitted(tmp_path, SAVED[form]).material
    expected = {
        "elastic_modulus": 2e5,
        "fatigue_strength_coefficient": 2000,
        "fatigue_strength_exponent": -0.1,
        "fatigue_ductility_coefficient": 0.5,
        "fatigue_ductility_exponent": -0.7,
        "cyclic_hardening_exponent": 1 / 7,
        "cyclic_strength_coefficient": 2000 / 0.5 ** (1 / 7),
        "longest_test": 12500,
    }
    assert {name: material[name] for name in expected} == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table(scale=(100, 100, 1, 1)), "strain amplitude (%)"),
        (table(HEADER.replace("strain_amplitude", "strain_amplitude (%)")), "which no steel has"),
        (table(scale=(1, 100, 1, 1)), "more than the total strain"),
        (table(scale=(1, 1, 1 / 6.9, 1)), "which no steel has"),
        (table(HEADER.replace("strain_amplitude", "strain", 1)), "an amplitude or a range"),
        (table(HEADER.replace("stress_amplitude", "stress")), "an amplitude or a range"),
        (table(HEADER.replace("reversals", "life")), "plain cycles or plain reversals"),
        (table(HEADER.replace("reversals", "cycles (thousands)")), "multiplier"),
        (table(HEADER.replace("reversals", "Cycles (1E3)")), "multiplier"),
        (table(HEADER.replace("stress_amplitude", "stress range Δσ/2")), "an amplitude or a range"),
        (table(HEADER.replace("stress_amplitude", "half stress range at half-life")), "or a range"),
        (table() + "0.002,0,400,10000000\n", "round enough to be a run-out"),
        (NOTED + "0.002,0,400,912345,failed before run-out\n", "both a failure and a run-out"),
        (table().replace("\n", ",0\n").replace("reversals,0", "reversals,Rε"), "has a mean stress"),
        (
            table().replace("\n", ",0\n").replace("reversals,0", "reversals,min strain"),
            "has a mean",
        ),
        (table().replace("\n", ",-1,150\n").replace("s,-1,150", "s,R,max stress"), "cannot have"),
        (table(HEADER.replace("stress_amplitude", "x")), "no column of stress"),
        (table(HEADER.replace("plastic_strain_amplitude", "x")), "--modulus"),
        (table().replace(",400\n", ",400*\n"), 't.csv:3: "reversals" is 400*'),
        (table(scale=(-1, 1, 1, 1)), "above zero"),
        ("\n".join(table().splitlines()[:3]), "needs 3 or more"),
        ("", "no header"),
        (b"PK\3\4 not a workbook", "not an Excel workbook"),
    ],
    ids=range(23),
)
def test_nothing_is_guessed(tmp_path, content, words):
    with pytest.raises(StudyError) as caught:
        fitted(tmp_path, content)
    assert words in str(caught.value)


def test_the_command_writes_a_material_that_a_study_can_use(tmp_path):
    arguments = [
        "fit",
        PUBLISHED / "a723-strain-tests.csv",
        "-o",
        "steel.yaml",
        "--modulus",
        200000,
    ]
    arguments += ["--yield-strength", 1170, "--tensile-strength", 1262]
    done = optimize(*arguments, cwd=tmp_path)
    assert "ASTM E739" in done.stdout
    assert (tmp_path / "steel.png").read_bytes().startswith(b"\x89PNG")
    assert "already exists" in optimize(*arguments, cwd=tmp_path).stderr
    ours, theirs = (
        evaluate(load_study(write_study(tmp_path, {"A723": name})), ELLIPSE, metrics="all").metrics
        for name in ("steel.yaml", "A723")
    )
    assert ours["life_initiation"] == pytest.approx(theirs["life_initiation"], rel=0.02)


def test_the_fitted_energy_line_is_that_of_koh_2000():
    line = fit(PUBLISHED / "a723-strain-tests.csv", "e739", {}).lines["energy"]
    assert (line.coefficient, line.exponent) == pytest.approx((550.4, -0.6098), rel=0.02)


def test_specimen_tests_give_load_against_life(tmp_path):
    with (tmp_path / "c.csv").open("w") as file:
        csv.writer(file).writerows(
            [("max load (N)", "cycles"), *((5e5 * n**-0.25, n) for n in REVERSALS)]
        )
    found = json.loads(optimize("fit", "c.csv", "--json", cwd=tmp_path).stdout)
    assert found["material"] is None
    assert (
        found["fits"]["load"]["coefficient"],
        found["fits"]["load"]["exponent"],
    ) == pytest.approx((500, -0.25))
