"""What is far beyond real use is refused as it is read, and the limit is named."""

import pytest

from optimizer import StudyError, load_study
from tests.support import RELIEF, write_study

LISTS = "a0: &a0 1\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(9))
MERGES = "a0: &a0 {k: 1}\n" + "".join(
    f"a{i + 1}: &a{i + 1} {{<<: [{f'*a{i}, ' * 9}]}}\n" for i in range(9)
)
RANGE = "{min: 3, max: 4}, "
BLOCKS = "blocks: [" + "{pressure: {min: 300, max: 386}, cycles: 1}, " * 21 + "]"


@pytest.mark.parametrize(
    ("changes", "extra", "words"),
    [
        ({}, "#" * 200_000, "is over 200,000 bytes"),
        ({}, LISTS, "over 10,000 values"),
        ({}, MERGES, "over 10,000 values"),
        ({}, "a: &a {<<: *a}", "12 levels"),
        ({}, "a: " + "{a: " * 13 + "1" + "}" * 13, "12 levels"),
        ({}, "a: " + "[" * 100_000, "12 levels"),
        ({}, "a: " + "- " * 50_000, "study.yaml:16: "),
        ({"386": "9" * 100_000}, "", "load.pressure"),
        (
            {
                "pressure: 386": BLOCKS,
                RELIEF: f"{{shape: spline, width: 4, depths: [{RANGE * 20}]}}",
            },
            "",
            "has 41 variables, and the limit is 40",
        ),
        ({"name: trial": f"name: {'n' * 201}"}, "", "at most 200 characters"),
        ({"trials: 8": "trials: 1e9"}, "", "at most 1,000,000"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_past_a_limit(tmp_path, changes, extra, words):
    with pytest.raises(StudyError, match=words) as caught:
        load_study(write_study(tmp_path, changes, extra))
    assert len(str(caught.value)) < 1000


def test_a_tag_runs_nothing(tmp_path):
    tag = f"name: !!python/object/apply:os.mkdir ['{tmp_path}/made']"
    with pytest.raises(StudyError, match=":1: name"):
        load_study(write_study(tmp_path, {"name: trial": tag}))
    assert not (tmp_path / "made").exists()
