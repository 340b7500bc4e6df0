import json
import pickle
from pathlib import Path

import pytest

import cci_asp
from cci_asp import InputError
from cci_asp.io.result_json import FORMAT

SAVED = Path(__file__).parent / "saved"


@pytest.mark.parametrize("name", ["odd_names", "troubled"])
def test_a_result_loads_back_equal(request, tmp_path, name):
    result = request.getfixturevalue(name)
    result.save(tmp_path / "result.json")
    loaded = cci_asp.load(tmp_path / "result.json")
    assert loaded == result == pickle.loads(pickle.dumps(result))
    assert loaded.phases == result.phases
    for format in ("json", "text", "lp", "edges", "dot"):
        assert loaded.render(format) == result.render(format)


def test_the_saved_files_load_whole_and_between_them_fill_every_field():
    filled, fields = set(), set()
    for path in SAVED.glob("format-*.json"):
        document = json.loads(path.read_text("utf-8"))
        written = json.loads(cci_asp.load(path).render("json"))
        assert {key: written[key] for key in document} == document
        filled |= {key for key, value in document.items() if value}
        fields |= set(written)
    assert filled == fields
    assert (SAVED / f"format-{FORMAT}.json").is_file()


def test_a_saved_format_2_file_explains_the_marks_that_it_withholds():
    result = cci_asp.load(SAVED / "format-2.json")
    withheld = [end for end in result.marks() if result.withheld(*end)]
    assert 0 < len(withheld) < len(result.confidences)
    assert all("\nWithheld: " in result.explain(*end) for end in withheld)
    assert all(result.strength(edge.a, edge.b) for edge in result.edges)


def test_an_earlier_result_has_no_confidence_and_no_strength():
    result = cci_asp.load(SAVED / "format-1.json")
    ends = list(result.marks())
    assert {result.confidence(*end) for end in ends} == {None} == {result.strength(*ends[0])}
    assert "confidence" not in str(result).lower()


def test_a_saved_format_1_file_explains_itself_without_the_data():
    result = cci_asp.load(SAVED / "format-1.json")
    assert "Conflicting claim: Tail at stress, by contrary" in result.explain("caffeine", "stress")
    assert result.bootstrap.edge_share("stress", "insomnia") == 1


def test_a_saved_result_explains_what_the_robust_strategy_did():
    result = cci_asp.load(SAVED / "format-1-review.json")
    assert "needs the edge" in result.explain(*result.evidence.restored[0])
    circles = (t for t in result.evidence.ambiguous if result.mark(*t[:2]) == "circle")
    assert "Tests disagree on whether" in result.explain(*next(circles)[:2])
    assert "\nambiguous(" in result.render("lp")
    assert "\ndoubtful(" in result.render("lp")


def test_a_file_cut_anywhere_is_called_truncated(troubled, tmp_path):
    text, path = troubled.render("json").rstrip(), tmp_path / "result.json"
    for length in [*range(1, len(text), len(text) // 25), len(text) - 1]:
        path.write_text(text[:length])
        with pytest.raises(InputError, match=r"result\.json, line \d+: the file is truncated"):
            cci_asp.load(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": FORMAT + 1}, "from a newer cci-asp.*upgrade"),
        ({"format": "1"}, "not a cci-asp result"),
        ({"nodes": ["A"]}, "is not a node"),
        ({"nodes": "ABCDEF"}, "must be a list"),
        ({"edges": [{"a": "A", "b": "B"}]}, "'mark_a' is missing"),
        ({"edges": [{"a": "A", "b": "B", "mark_a": "dot", "mark_b": "tail"}]}, "'dot'"),
        ({"edges": [{"a": "A", "b": "A", "mark_a": "tail", "mark_b": "tail"}]}, "with itself"),
        ({"edges": [{"a": "A", "b": "B", "mark_a": "tail", "mark_b": "tail"}] * 2}, "twice"),
        ({"edges": []}, "the edge between .* is missing"),
        ({"confidences": [{"a": "A", "b": "C", "chance": 1.5}]}, "from 0 to 1"),
        ({"confidences": [{"a": "C", "b": "A", "chance": 0.5}]}, "fits no mark"),
        ({"confidences": [{"a": "A", "b": "C", "chance": 0, "withheld": "tail"}]}, "fits no mark"),
        ({"sepsets": 3}, "damaged"),
        ({"settings": {"assumed": 3}}, "must be a list"),
        ({"settings": {"knowledge": {"tiers": [["Z"]]}}}, "'Z' is not a node"),
        ({"bootstrap": {"resamples": 0, "incomplete": 0}}, "do not fit"),
        ({"bootstrap": {"resamples": float("inf"), "incomplete": 0}}, "damaged"),
    ],
)
def test_a_newer_or_damaged_result_gets_one_clear_line(troubled, tmp_path, change, message):
    path = tmp_path / "result.json"
    path.write_text(json.dumps(json.loads(troubled.render("json")) | change))
    with pytest.raises(InputError, match=message) as caught:
        cci_asp.load(path)
    assert str(caught.value).startswith(str(path))
    assert "\n" not in str(caught.value)
