"""Answers in words give the numbers of their twin, or stay categories."""

import numpy as np
import pytest

from cci_asp.data.tables import load_dataset
from cci_asp.errors import InputError

NOISE = np.random.default_rng(0).normal(size=120)


def load(answers, **options):
    cells = [answers[row % len(answers)] for row in range(len(NOISE))]
    return load_dataset({"x": NOISE, "q": cells}, missing="testwise", **options)


def numbers(answers, **options):
    table = load(answers, **options)
    assert not table.categories
    return [None if np.isnan(each) else each for each in table.values[: len(answers), 1].tolist()]


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ("5 - Always|1 - Never|3 - Sometimes", [5, 1, 3]),
        ("5 Always|4 Often|2 Rarely", [5, 4, 2]),
        ("10 = Best|2|0 = Worst|9", [10, 2, 0, 9]),
        ("1. Nie|2. Selten|(3) Oft|Immer (4)", [1, 2, 3, 4]),
        ("-2 Bad|0 So-so|+2 Good", [-2, 0, 2]),
        ("1 - Never|2|-99|3 - Often|99 - Don't know", [1, 2, None, 3, None]),
        ("Agree|Strongly disagree|Neutral|Disagree|STRONGLY AGREE|agree", [4, 1, 3, 2, 5, 4]),
        ("Somewhat agree|Agree|Somewhat disagree|Neither agree nor disagree", [3, 4, 1, 2]),
        ("Often|Never|Always|Rarely|Sometimes|-99|Prefer not to say", [4, 1, 5, 2, 3, None, None]),
        ("Several days|Not at all|Nearly every day|More than half the days", [2, 1, 4, 3]),
        ("Weekly|Daily|Never|Monthly", [3, 4, 1, 2]),
        ("Very|Not at all|Slightly|Extremely|Moderately", [4, 1, 2, 5, 3]),
        ("häufig|nie|immer|selten", [3, 1, 4, 2]),
        ("25 - 34|18 - 24|65 or older|Under 18|35\u201364", [3, 2, 5, 1, 4]),
        ("18-24|25-34|45-54|55-64", [1, 2, 4, 5]),
        ("$100,000+|Less than $20,000|$20,000 - $49,999|$50,000 to $99,999", [4, 1, 2, 3]),
        ("10-20|0-10|>20", [2, 1, 3]),
        ("10 days|2 days|1 day", [10, 2, 1]),
        ("1 week|2 days|3 weeks", [7, 2, 21]),
        ("1-2 years|Less than 6 months|6-12 months|More than 2 years", [3, 1, 2, 4]),
        ("0|1|2|3+", [0, 1, 2, 3]),
        ("None|1-2 times|3 or more times", [1, 2, 3]),
        ("3|17|Don't know", [3, 17, None]),
    ],
)
def test_a_known_order_gives_numbers(answers, expected):
    assert numbers(answers.split("|")) == expected


@pytest.mark.parametrize(
    "answers",
    [
        "North|South|West",
        "Yes|No|Don't know",
        "Group 1|Group 2|Group 3",
        "1 time a week|2 times a month",
        "1 - 2 times a week|3 - 4 times a month",
        "1 kg|2 g|3 l",
        "10-30|20-40|50-60",
        "1 Red|1 Blue|2 Green",
        "Usually|Very often|Never",
        "Agree|Often|Good",
    ],
)
def test_text_without_a_known_order_stays_a_category(answers):
    assert load(answers.split("|")).categories == {"q": tuple(sorted(answers.split("|")))}


@pytest.mark.parametrize("answers", [["1", "2", "3", "2-3"], ["0.7", "1.9", "2.4", "<0.5"]])
def test_a_double_or_censored_answer_gets_no_number(answers):
    with pytest.raises(InputError, match="is numeric but has"):
        load(answers)


def test_notes_show_the_order_what_was_dropped_and_what_nearly_had_an_order():
    notes = " ".join(load(["Often", "Never", "Always", "Don't know"]).notes)
    assert "Read 'q' in the order 'Never' < 'Often' < 'Always'" in notes
    assert "Took \"Don't know\" for missing in 'q'" in notes
    assert "'q' but for 'Oftn'" in " ".join(load(["Oftn", "Never", "Always", "Rarely"]).notes)


def test_an_answer_that_nobody_gave_keeps_its_place_only_where_that_is_believable():
    five = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
    table = load_dataset(
        {
            "all": five * 24,
            "skewed": [five[0], *[five[3], five[4]] * 59, five[2]],
            "forced": [*five[:2], *five[3:]] * 30,
        }
    )
    assert [np.unique(column).tolist() for column in table.values.T[1:]] == [
        [1, 3, 4, 5],
        [1, 2, 3, 4],
    ]


@pytest.mark.parametrize(
    "order",
    [
        "cold,mild,warm,hot",
        "cold < mild < warm < hot",
        ["q=Cold<Mild<Warm<Hot"],
        ["cold", "mild", "warm", "hot"],
        [["cold", "mild", "warm", "hot"]],
        {"q*": ["cold", "mild", "warm", "hot"]},
    ],
)
def test_an_order_can_be_stated(order):
    assert numbers(["hot", "cold", "mild", "No answer"], order=order) == [4, 1, 2, None]


def test_a_stated_order_comes_before_a_known_one_and_may_recode_numbers():
    assert numbers(["Never", "Often", "Always"], order="Often,Always,Never") == [3, 1, 2]
    assert numbers([1, 2, 3], order="q=3,1,2") == [2, 3, 1]
    assert numbers(["No, never", "Yes, once"], order="Yes, once < No, never") == [2, 1]
    assert "q" in load(["Never", "Often"], categorical="q").categories


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": "cold,hot"}, "--order lacks 'mild', of column 'q'"),
        ({"order": "q=cold,hot"}, "--order lacks 'mild', of column 'q'"),
        ({"order": "up,down"}, "no column of text in use has the answers 'up' and 'down'"),
        ({"order": "cold"}, "two answers or more"),
        ({"order": "cold,mild,cold"}, "'cold' twice"),
        ({"order": {"z": ["a", "b"]}}, "'z', which is not a column"),
        ({"order": "q=cold,mild,hot", "categorical": "q"}, "both --order and --categorical"),
    ],
)
def test_an_order_that_does_not_fit_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        load(["hot", "cold", "mild"], **options)


@pytest.mark.parametrize("kind", ["pandas", "polars", "arrow", "parquet"])
def test_an_ordered_type_keeps_its_order_whatever_its_words(kind, tmp_path):
    pandas, polars, arrow = map(pytest.importorskip, ("pandas", "polars", "pyarrow"))
    levels, cells = ["z", "unused", "a", "m"], ["m", "z", None, "a"] * 30
    frame = polars.DataFrame({"x": NOISE, "q": polars.Series(cells, dtype=polars.Enum(levels))})
    ordered = pandas.DataFrame({"x": NOISE, "q": pandas.Categorical(cells, levels, True)})
    ordered.to_parquet(tmp_path / "t.parquet")
    data = {
        "pandas": ordered,
        "polars": frame,
        "arrow": arrow.Table.from_pandas(ordered),
        "parquet": tmp_path / "t.parquet",
    }[kind]
    table = load_dataset(data)
    assert (table.values[:3, 1].tolist(), table.categories) == ([3, 0, 2], {})
    assert "'z' < 'unused' < 'a' < 'm'" in " ".join(table.notes)
