import codecs

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from optimizer import StudyError, evaluate, load_study
from optimizer.study.variables import Choice, Range
from tests.support import ELLIPSE, RELIEF, STUDY, write_study


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "bore_radius",
            "bore_raduis",
            ":2: vessel.bore_raduis is not a known key.\nDid you mean bore_radius?",
        ),
        ("objectives", "objectivs", ":14: objectivs is not a known key.\nDid you mean objectives?"),
        ("notch:", "noch:", ":6: noch is not a known key.\nDid you mean notch?"),
        (
            "{min: 3, max: 6}",
            "{min: 3, maks: 6}",
            ":11: notch.relief.depth.maks is not a known key",
        ),
        (
            "{min: 2440}",
            "{mn: 2440}",
            ":13: constraints.bearing_area.mn is not a known key.\nDid you mean min?",
        ),
        (
            "[kt]",
            "[peak_stres]",
            ":14: objectives.0 names peak_stres, which is not a metric.\nDid you mean peak_stress?",
        ),
        ("bearing_area", "bearing", ":13: constraints.bearing names bearing"),
        ("[kt]", "[kt, kt]", ":14: objectives repeats"),
        ("[kt]", "[torque_capacity]", ":14: torque_capacity needs key"),
        ("  length: 549\n", "", ":12: bearing_area needs notch.length"),
        (
            "elliptic",
            "eliptic",
            ":11: notch.relief.shape is eliptic, which is not a known shape.\n"
            "Did you mean elliptic?",
        ),
        (
            "shape: elliptic",
            "shape: elliptic, radius: 2",
            ":11: notch.relief.radius is not a dimension",
        ),
        (RELIEF, "{shape: fillet}", ":11: notch.relief.radius is missing."),
        (
            RELIEF,
            "{shape: spline, depths: 4, width: 4}",
            ":11: notch.relief.depths is 4.\nGive a list",
        ),
        (RELIEF, "{shape: spline, depths: [4, -1], width: 4}", ":11: notch.relief.depths.1 is -1"),
        (
            RELIEF,
            "{shape: elliptic, depth: 6, width: 4,3}",
            ":11: notch.relief.width is 4,3, and its comma could mark decimals or thousands.",
        ),
        (
            RELIEF,
            "{shape: elliptic, depth: 6, width: 12}",
            ":11: notch.relief.width is 12 mm, and takes 12 mm",
        ),
        ("{min: 3, max: 5}", "{min: 11, max: 13}", "None of 2000 designs"),
        ("{min: 3, max: 5}", "{min: 5, max: 3}", ":11: notch.relief.width has min 5 above max 3"),
        (
            "{min: 3, max: 5}",
            "{min: -1, max: 3}",
            ":11: notch.relief.width is -1.0, but must be at least",
        ),
        (
            "{min: 3, max: 5}",
            "{min: 3, max: 5, step: 4}",
            ":11: notch.relief.width has a step of 4",
        ),
        ("{min: 3, max: 5}", "{choices: []}", ":11: notch.relief.width.choices"),
        (
            "A723",
            "A732",
            ":3: material is A732, which is not a known material.\nDid you mean A723?",
        ),
        (
            "A723",
            "{yield_strength: 900, poisson_ratio: 0.3}",
            ":3: material.elastic_modulus is missing.",
        ),
        ("A723", "{base: A723, elastic_modulus: 200}", "must be at least 10,000 MPa"),
        ("A723", "steel.yaml", ":3: material names the file steel.yaml"),
        ("142", "80", ":2: vessel.outer_radius is 80 mm"),
        (
            "386",
            "386 mm",
            ":4: load.pressure is 386 mm, and mm is not a known unit of stress.\nUse MPa",
        ),
        ("386", ".nan", ":4: load.pressure is .nan, which is not a number"),
        ("386", "true", ":4: load.pressure is True"),
        ("depth: 10", "depth: 10,5", ":8: notch.depth is 10,5, and its comma could"),
        ("depth: 10", "depth:", ":8: notch.depth is empty"),
        (
            "overstrain: 100",
            "overstrain: 120",
            ":5: autofrettage.overstrain is 120, but must be at most 100 %",
        ),
        ("overstrain: 100", "overstrain: 100, field: machine", "Did you mean machined?"),
        ("56500", "", ":4: load.torque is empty"),
        ("{min: 2440}", "{min: , max: 9000}", ":13: constraints.bearing_area.min is empty"),
        ("{overstrain: 100}", "", ":5: autofrettage is empty"),
        ("count: 1", "count: 25", ":7: notch.count is 25, but must be at most 24"),
        ("count: 1", "count: 1.5", ":7: notch.count is 1.5.\nGive a whole number"),
        ("count: 1", "count: {min: 1, max: 2.5}", ":7: notch.count is a count"),
        ("count: 1", "depth: 3", ":8: notch.depth is given twice, first on line 7"),
        ("  count", "\tcount", ":7: this is not valid YAML"),
        (
            "load: {pressure: 386, torque: 56500}\n",
            "",
            ":1: load is missing.\nAdd it. Its keys are pressure",
        ),
        ("trials: 8", "trials: 0", ":15: search.trials is 0"),
        ("name: trial", "format: 2", ":1: format is 2"),
        (
            "name: trial",
            "baseline: {notch.relief.radiu: 2}",
            ":1: notch.relief.radiu is not a known key",
        ),
        (
            "name: trial",
            "baseline: {notch.relief: {shape: fillet, radius: 11}}",
            ":1: notch.relief.radius is 11 mm",
        ),
        ("name: trial", "a: &a [*a]", "study.yaml:1: "),
        (STUDY, "", ":1: the file is empty"),
        (STUDY, "[" * 900, "study.yaml:1: "),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_study_gets_file_line_field_and_fix(tmp_path, old, new, expected):
    with pytest.raises(StudyError) as caught:
        load_study(write_study(tmp_path, {old: new}))
    assert expected in str(caught.value)
    for problem in caught.value.problems:
        assert problem.startswith(f"{tmp_path}/study.yaml:")
        assert "\n" in problem


def test_all_problems_come_at_once_in_line_order(tmp_path):
    path = write_study(tmp_path, {"[kt]": "[k]", "outer_radius": "outer", "549": "-1"})
    with pytest.raises(StudyError) as caught:
        load_study(path)
    assert [problem.split(":")[1] for problem in caught.value.problems] == ["2", "10", "14"]


def test_aliases_cannot_blow_up(tmp_path):
    levels = "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(9))
    with pytest.raises(StudyError, match="expands to over"):
        load_study(write_study(tmp_path, extra=f"a0: &a0 1\n{levels}"))


def test_any_number_or_word_can_be_a_variable(tmp_path):
    changes = {
        "count: 1": "count: {min: 1, max: 6}\n  floor: {choices: [flat, arc]}",
        "overstrain: 100": "overstrain: {min: 50, max: 100, step: 20}",
        "A723": "{base: A723, yield_strength: {min: 1000, max: 1200}}",
        RELIEF: "{shape: spline, depths: [4, {min: 3, max: 5}], width: 4}",
    }
    assert load_study(write_study(tmp_path, changes)).variables == {
        "material.yield_strength": Range(1000, 1200),
        "autofrettage.overstrain": Range(50, 90, 20),
        "notch.count": Range(1, 6, 1, whole=True),
        "notch.floor": Choice(("flat", "arc")),
        "notch.relief.depths.1": Range(3, 5),
    }


def test_a_material_file_is_relative_to_the_study_and_has_its_own_lines(tmp_path):
    (tmp_path / "steel.yaml").write_text("base: A723\nyield_strength: 585\n")
    path = write_study(tmp_path, {"A723": "steel.yaml"})
    found = evaluate(load_study(path), ELLIPSE, metrics=["bore_hoop_residual"])
    assert found.metrics["bore_hoop_residual"] == pytest.approx(-701.4 / 2, abs=0.1)
    (tmp_path / "steel.yaml").write_text("base: A723\nyield_strenght: 585\n")
    with pytest.raises(StudyError, match=r"steel.yaml:2: material.yield_strenght"):
        load_study(path)


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + STUDY.encode(),
        STUDY.encode("utf-16"),
        STUDY.encode("utf-16-be"),
        ("# N·m\n" + STUDY).replace("\n", "\r\n").encode("cp1252"),
        STUDY.replace("A723", "a723").replace("elliptic", "Elliptic").encode(),
        STUDY.replace("depth: 10", "depth: 010").replace("386", "3.86e2").encode(),
    ],
    ids=["bom", "utf-16", "utf-16 with no mark", "windows", "letter case", "numbers"],
)
def test_files_as_people_save_them(tmp_path, saved):
    (tmp_path / "saved.yaml").write_bytes(saved)
    clean, other = (load_study(p) for p in (write_study(tmp_path), tmp_path / "saved.yaml"))
    assert evaluate(other, ELLIPSE).metrics == evaluate(clean, ELLIPSE).metrics


TOKENS = [
    "",
    "0",
    "-1",
    "1e400",
    "null",
    "[]",
    "{}",
    "[[1]]",
    "{min: 1}",
    "{choices: [a, 1]}",
    "x",
    "{0: 1}",
    "{min: 1, max: 1e300, step: 1}",
    "2001-01-01",
    "!!set {a}",
    "{? [1]: 2}",
    "'\\0'",
]
SPOTS = [
    "trial",
    "85",
    "A723",
    "386",
    "100",
    "25",
    "elliptic",
    "{min: 3, max: 6}",
    RELIEF,
    "{min: 2440}",
    "[kt]",
    "{trials: 8, seed: 1}",
    "{overstrain: 100}",
    "vessel",
    "relief",
    "{bore_radius: 85, outer_radius: 142}",
]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(SPOTS), st.sampled_from(TOKENS) | st.text(max_size=8))
def test_any_edit_gives_a_study_or_a_located_error(tmp_path, spot, token):
    try:
        outcome = load_study(write_study(tmp_path, {spot: token})).places.of("")
    except StudyError as error:
        outcome = str(error)
    assert outcome.startswith(f"{tmp_path}/study.yaml:")
