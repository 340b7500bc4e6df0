import pytest

from cci_asp.errors import InputError
from cci_asp.knowledge import Knowledge


def test_a_required_feedback_loop_is_allowed():
    loop = Knowledge([["a", "b"]], required=[["a", "b"], ["b", "a"], ["a", "b"]])
    assert loop.required == (("a", "b"), ("b", "a"))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"tiers": ["ab", "c"]}, "tiers must look like"),
        ({"tiers": [[0, 1]]}, "names of columns, but has 0"),
        ({"tiers": [["a"], ["a"]]}, "'a' is in two tiers"),
        ({"required": ("a", "b")}, "required must look like"),
        ({"forbidden": [("a", "b", "c")]}, "pairs"),
        ({"required": [("a", "a")]}, "'a' with itself"),
        ({"required": [("a", "b")], "forbidden": [("a", "b")]}, "both required and forbidden"),
        (
            {"tiers": [["a"], ["c"]], "required": [("c", "b"), ("b", "a")]},
            "c -> b -> a points back",
        ),
    ],
)
def test_malformed_and_contradictory_knowledge_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        Knowledge(**values)
