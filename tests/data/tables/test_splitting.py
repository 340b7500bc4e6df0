"""Whatever its delimiter, quoting, labels and encoding, a table is read back equal or refused."""

import csv
import io

import numpy as np
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from cci_asp.data.tables import delimited, load_dataset
from cci_asp.errors import InputError
from tests.cases import ROOT

NAMES = ["Q1", "age", "body mass", "Größe, cm", "How often do you run?", "a;b", "x|y", 'say "hi"']
NAMES += ["wave 2 mood", "Why, and why not?", "it's", "#kids"]
ORDERED = [
    {"1 Never": 1, "2 Rarely": 2, "3 Often": 3},
    {"1 - Never": 1, "3 - Sometimes": 3, "5 - Always": 5},
    {"1 day": 1, "2 days": 2, "5 days": 5},
    {"18 - 24": 1, "25 - 34": 2, "35 - 44": 3},
    {"1,5 h": 1.5, "2,5 h": 2.5, "3,5 h": 3.5},
    {"Strongly disagree": 1, "Disagree": 2, "Strongly agree": 3},
    {"1 = low": 1, "2": 2, "3 = high": 3},
]
UNORDERED = [
    ["North", "South", "Süd-West"],
    ["New York", "San Jose", "El Paso"],
    ["Yes, often", "No, never", "Well, maybe"],
    ["tea;coffee", "milk;tea", "juice;milk"],
    ["a|b", "b|c", "c|d"],
    ['6" nail', 'the "best" one', "o'clock"],
    ["two\nlines", "one line", "#tag"],
]
KINDS = [*ORDERED, *UNORDERED, *["whole", "real"] * 3]


@st.composite
def files(draw):
    """Return a file's bytes and delimiter, and the names, values and categories that it holds."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=6, unique=True))
    delimiter = draw(st.sampled_from(",;\t| "))
    decimal = draw(st.sampled_from(".,"))
    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    rows, texts, values, categories = draw(st.integers(12, 40)), [], [], {}
    for name in names:
        kind = draw(st.sampled_from(KINDS))
        picks = rng.permutation(np.arange(rows) % 3)
        if kind in ("whole", "real"):
            column = rng.normal(0, 9, rows).round(2 * (kind == "real")) + 0
            texts.append([f"{number:g}".replace(".", decimal) for number in column])
        else:
            texts.append([list(kind)[pick] for pick in picks])
            if isinstance(kind, list):
                categories[name] = tuple(sorted(label.replace("\n", " ") for label in kind))
                kind = {label: sorted(kind).index(label) for label in kind}
            column = [kind[text] for text in texts[-1]]
        values.append(column)
    text = io.StringIO()
    text.write(draw(st.sampled_from(["", "", "Survey\n", "My big survey\n\n", "# made today\n"])))
    csv.writer(
        text,
        delimiter=delimiter,
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n"])),
    ).writerows([names, *zip(*texts, strict=True)])
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    return (
        text.getvalue().encode(encoding),
        delimiter,
        (tuple(names), np.transpose(values), categories),
    )


@settings(max_examples=5 * settings().max_examples)
@given(files())
def test_a_random_table_is_read_back_equal_or_refused_with_its_cause(tmp_path_factory, file):
    content, delimiter, (names, values, categories) = file
    path = tmp_path_factory.getbasetemp() / "random.txt"
    path.write_bytes(content)
    try:
        table = load_dataset(path)
    except InputError as error:
        event("refused")
        cause = str(error)
        # Among spaces, a title can pass for a header, and a mark within cells for the delimiter.
        assert "every line can be cut at" in cause or (delimiter == " " and str(path) in cause)
    else:
        assert (table.names, table.categories) == (names, categories)
        np.testing.assert_array_equal(table.values, values)


def test_answers_with_spaces_do_not_split_a_csv():
    table = load_dataset(ROOT / "tests" / "faults" / "input" / "labels_with_spaces.csv")
    assert (table.names, table.values[0].tolist()) == (("Q1", "Q2", "Q3", "Q4"), [5, 5, 5, 4])


@pytest.mark.parametrize("mark", ",;\t|")
@pytest.mark.parametrize("form", ["{} days", "{} - Often", "{0}0 - {0}9"])
@pytest.mark.parametrize("header", [True, False])
def test_spaces_never_win_over_a_consistent_table(write, mark, form, header):
    rows = [mark.join(form.format(1 + i * k % 5) for k in (1, 2, 3)) for i in range(20)]
    table = load_dataset(write("\n".join([mark.join("abc")] * header + rows)))
    assert table.values.shape == (20, 3)


AMBIGUOUS = ["a,b;c", *["tea,milk;red", "milk,tea;blue", "tea,milk;blue"] * 80]


def test_two_readings_are_refused_with_the_option(write):
    with pytest.raises(InputError, match=r"cut at ';' or at ','.*--delimiter"):
        load_dataset(write("\n".join(AMBIGUOUS)))


def test_a_late_line_parts_two_readings(write, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 256)
    assert load_dataset(write("\n".join([*AMBIGUOUS, "tea,red"]))).names == ("a", "b;c")


def test_the_only_reading_with_numbers_is_taken_with_a_note(write):
    table = load_dataset(write("drink, hot;cups\n" + "tea, black;2\ntea, green;5\n" * 9))
    assert table.names == ("drink, hot", "cups")
    assert "--delimiter" in table.notes[-1]
