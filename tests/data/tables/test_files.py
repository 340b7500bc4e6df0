"""Files as people save them give the clean file's table, or a message with the remedy."""

import gzip
import io
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cci_asp.data.tables import delimited, load_dataset, options
from cci_asp.errors import InputError
from cci_asp.independence.choose import make_test
from examples import questionnaire

NAMES = ("Größe", "body mass", "c")
VALUES = np.random.default_rng(0).normal(0, 900, (30, 3)).round(2)
SHARED = Path(__file__).parents[4] / "shared" / "data"


def lines(mark=",", spell="{:.2f}".format, names=NAMES):
    return [mark.join(names), *(mark.join(map(spell, row)) for row in VALUES)]


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def changed(line, text, rows=None):
    rows = rows or lines()
    return [*rows[: line - 1], text, *rows[line:]]


def with_column(name, spell):
    return [f"{name},{lines()[0]}", *(f"{spell(i)},{row}" for i, row in enumerate(lines()[1:]))]


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else "\n".join(content).encode())
        return load_dataset(path, **options)

    return load


QUOTED = [f'"{name}"' for name in NAMES]
SAME = {
    "tabs": lines("\t"),
    "bars": lines("|"),
    "spaces": lines("   ", names=QUOTED),
    "padding": lines(" , "),
    "decimal commas": lines(";", lambda x: str(x).replace(".", ",")),
    "decimal commas and thousands": lines(";", german),
    "decimal commas and spaces": lines(" ", german, QUOTED),
    "quoted decimal commas": lines(",", lambda x: f'"{german(x)}"'),
    "quoted thousands": lines(",", '"{:,.2f}"'.format, QUOTED),
    "typeset minus": lines(",", lambda x: str(x).replace("-", "\u2212")),
    "exponents": lines(",", "{:.6E}".format),
    "excel hint": ["sep=;", *lines(";")],
    "title": ["Study 4", "", *lines()],
    "title with a comma": ["Study 4, spring", *lines()],
    "title of many words": ["A study of three things", *lines(" ", names=QUOTED)],
    "padded title": ["Study, 2024;;", ";;", *lines(";", german)],
    "comments": ["# made, by, hand", *lines()[:9], "# a pause", *lines()[9:]],
    "numpy header": ["# " + lines()[0], *lines()[1:]],
    "footnote": [*lines(), "", "Source: own survey"],
    "empty rows": [*lines()[:5], "", ",,", *lines()[5:], ",,", ""],
    "empty columns": [f",{line},," for line in lines()],
    "pandas index": with_column("", str),
    "pandas index, saved twice": with_column("Unnamed: 0", str),
    "R csv": with_column('""', '"{}"'.format),
    "R table": [" ".join(QUOTED), *(f'"r{i}" {row}' for i, row in enumerate(lines(" ")[1:]))],
    "broken header": ['Größe,"body\nmass",c', *lines()[1:]],
    "utf-16": "\r\n".join(lines("\t")).encode("utf-16"),
    "mark": "\r".join(lines()).encode("utf-8-sig"),
    "cp1252": "\r\n".join(lines()).encode("cp1252"),
    "gzip": gzip.compress("\n".join(lines()).encode()),
}


@pytest.mark.parametrize("form", SAME)
def test_a_saved_form_gives_the_clean_table(load, form):
    table = load(SAME[form])
    assert table.names == NAMES
    np.testing.assert_allclose(table.values, VALUES)


@pytest.mark.parametrize(
    ("form", "note"),
    [
        ("title", "Skipped 1 line above the table: 'Study 4'"),
        ("footnote", "Skipped 1 line of comment or text among the data, from line 33"),
        ("pandas index", "row names"),
        ("cp1252", "Windows-1252, which gives 'Größe'"),
        ("decimal commas", "decimal marks"),
    ],
)
def test_what_was_assumed_is_reported(load, form, note):
    assert note in " ".join(load(SAME[form]).notes)


@pytest.mark.parametrize("token", ["", "NA", "NaN", "*", ".", " NA ", "#N/A"])
def test_rows_with_gaps_are_dropped_and_counted(load, token):
    table = load(changed(2, f"1.5,{token},{token}"))
    np.testing.assert_array_equal(table.values, VALUES[1:])
    assert "Dropped 1 of 30 rows" in table.notes[1]


def test_testwise_deletion_keeps_the_gaps(load):
    table = load(changed(3, "1,-99.0,k.A."), missing="testwise", missing_values=[-99, "k.A."])
    assert table.has_gaps
    np.testing.assert_array_equal(table.values[1], [1, np.nan, np.nan])


def test_a_table_without_a_header_keeps_its_first_row(load):
    table = load(lines()[1:])
    assert (table.names, table.rows) == (("X1", "X2", "X3"), 30)
    assert "--header-row 1" in table.notes[-1]
    assert load(changed(1, "2001,2002,2003"), header_row=1).names == ("2001", "2002", "2003")


def test_text_becomes_categories_in_sorted_order(load):
    table = load(with_column("pain", lambda i: ["Some", "None", "A lot"][i % 3]))
    assert table.categories == {"pain": ("A lot", "None", "Some")}
    assert table.values[:3, 0].tolist() == [2, 1, 0]


def test_a_table_of_nothing_but_text_has_a_header(load):
    table = load(["Survey", "smokes,ill", *["yes,no", "no,no", "no,yes"] * 5])
    assert (table.names, table.rows) == (("smokes", "ill"), 15)


def test_columns_are_chosen_by_name_list_or_wildcard_in_input_order(load):
    table = load(lines(), columns=["c,Gr*"])
    assert (table.names, table.left_out) == (("Größe", "c"), ("body mass",))


THOUSANDS = ["a;b", *(f"{i % 7 + 1}.{i:03};{i * i % 11}" for i in range(20))]
REFUSED = {
    "no column": (lines(), {"exclude": ["body mas"]}, "did you mean 'body mass'", {}),
    "typo": (changed(7, "1,2x,3"), {}, "'body mass' is numeric but has '2x' in line 7", None),
    "underscore": (changed(7, "1,1_2,3"), {}, "'1_2' in line 7", {"missing_values": "1_2"}),
    "infinity": (changed(4, "1,2,-inf"), {}, "infinite in line 4", {"missing_values": ["-inf"]}),
    "short row": (changed(5, "1,2"), {}, "line 5: 2 cells where the table has 3", None),
    "long row": (changed(5, "1,2,3,4"), {}, "line 5: 4 cells", None),
    "short header": (changed(1, "a,b"), {}, "header has 2 names, but the rows have 3", None),
    "open quote": (changed(5, '1,2,"3'), {}, "line 5: a quotation mark is never closed", None),
    "twins": (changed(1, "a,a,c"), {}, "named 'a'", {"names": ["a", "b", "c"]}),
    "thousands": (THOUSANDS, {}, r"line 2: .*'1\.000'.*--decimal", {"decimal": ","}),
    "two marks": (changed(9, "1,5;2;3", lines(";")), {}, "'1,5' in line 9.*decimal", None),
    "units": (changed(2, "cm,kg,s"), {}, "--header-row 1 --data-row 3", {"data_row": 3}),
    "counter": (with_column("t", str), {}, "'t' looks like an id", {"columns": ["t", "c"]}),
    "id": (with_column("user_id", lambda i: i * 37 % 101), {}, "identifier", {"exclude": "*id"}),
    "text": (with_column("who", "p{}".format), {}, "free text.*--exclude who", {"exclude": "who"}),
    "dates": (with_column("day", lambda i: f"0{i % 2 + 1}.02.2024"), {}, "dates", None),
    "codes": (with_column("k", lambda i: ["1", "x"][i % 2]), {}, "'x'", {"categorical": "k"}),
    "hollow": (with_column("k", lambda i: ""), {}, "'k' has no values", {"exclude": "k"}),
    "total": ([*with_column("", str), "Total,1,2,3"], {}, "line 32: the row 'Total'", None),
    "few rows": (lines()[:4], {}, "too few rows: 3", None),
    "one column": (["a", *"123456789012"], {}, "at least 2 columns", None),
    "header only": (lines()[:1], {}, "no rows of data", None),
    "empty": ([], {}, "no data", None),
    "pdf": (b"%PDF-1.7", {}, "PDF file; export", None),
    "cut gzip": (SAME["gzip"][:40], {}, "cannot be unpacked", None),
}


@pytest.mark.parametrize("case", REFUSED)
def test_unfit_input_is_refused_in_one_line_and_the_remedy_works(load, case):
    content, options, message, remedy = REFUSED[case]
    with pytest.raises(InputError, match=message) as refusal:
        load(content, **options)
    assert "data.csv" in str(refusal.value)
    assert "\n" not in str(refusal.value)
    if remedy is not None:
        assert load(content, **remedy).rows >= 20


@pytest.mark.parametrize(
    "bad", [{"missing": "drop"}, {"decimal": ";"}, {"delimiter": "::"}, {"n": 0}, {"colums": []}]
)
def test_bad_options_are_named(load, bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        load(lines(), **bad)


@pytest.mark.parametrize(("limit", "value"), [("MAX_COLUMNS", 2), ("MAX_CELLS", 50)])
def test_limits_are_stated(load, monkeypatch, limit, value):
    monkeypatch.setattr(options, limit, value)
    with pytest.raises(InputError, match=f"limit of {value}"):
        load(lines())


def test_blocks_join_up_and_lines_are_counted_across_them(load, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 256)
    rows = with_column("note", lambda i: '"two\nlines"')
    np.testing.assert_array_equal(load(rows, exclude="note").values, VALUES)
    with pytest.raises(InputError, match="'oops' in line 29"):
        load(changed(29, "1,oops,3"))


def test_memory_stays_near_the_size_of_the_array(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 2**14)
    monkeypatch.setattr("cci_asp.text.decoding._BLOCK", 2**14)
    path = tmp_path / "long.csv"
    path.write_text("a,b,c\n" + "1.5,2,3\n2,,1\n3,1,2\n" * 30_000)
    tracemalloc.start()
    rows = load_dataset(path).rows
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert rows == 60_000
    assert peak < 1.6 * 90_000 * 3 * 8


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAME["utf-16"])))
    table = load_dataset("-")
    assert (table.source, table.rows) == ("standard input", 30)


@settings(max_examples=150, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 250), st.text('1.,;"\n\t #aN', max_size=6)), max_size=4),
    st.integers(0, 600),
    st.sampled_from([{}, {"n": 50}, {"header_row": 2}, {"header_row": 0}, {"delimiter": "space"}]),
)
def test_damaged_text_gives_finite_numbers_or_a_message(tmp_path_factory, edits, length, options):
    text = "\n".join(lines())[:length]
    for place, insertion in edits:
        text = text[:place] + insertion + text[place:]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text, "utf-8")
    try:
        outcome = np.isfinite(load_dataset(path, **options).values).all()
    except InputError as error:
        outcome = str(error).startswith(str(path))
    assert outcome


def test_a_workbook_is_read_from_its_only_table_or_a_named_sheet(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    pytest.importorskip("python_calamine")
    book, path = openpyxl.Workbook(), tmp_path / "data.xlsx"
    book.active.append(["Read me"])
    rows = [["Title"], [], [None, *NAMES], *([None, *row] for row in VALUES.tolist())]
    for title in ("wave 1", "wave 2"):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        book.save(path)
        if title == "wave 1":
            np.testing.assert_array_equal(load_dataset(path).values, VALUES)
    with pytest.raises(InputError, match=r"'wave 1' and 'wave 2'.*--sheet"):
        load_dataset(path)
    assert load_dataset(path, sheet="wave 2").names == load_dataset(path, sheet=2).names == NAMES
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="not a readable workbook"):
        load_dataset(path)


def test_the_questionnaire_from_german_excel_equals_the_clean_one(tmp_path):
    clean, excel = map(load_dataset, questionnaire.write(tmp_path))
    assert (len(clean.names), clean.names) == (16, excel.names)
    np.testing.assert_array_equal(clean.values, excel.values)
    assert clean.notes[:2] == excel.notes[:2]
    assert "of 400 rows" in excel.notes[1]


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public data sets are not in ../shared/data")
@pytest.mark.parametrize(
    ("file", "test", "rows", "columns"),
    [
        ("sachs.2005.continuous.txt", "rank", 7466, 11),
        ("sachs.2005.discrete.txt", "g2", 5400, 11),
        ("sim-01.Network5_amp.continuous.txt", "rcot", 500, 5),
        ("auto-mpg.data.mixed.max.3.categories.txt", "mixed", 392, 8),
        ("spartina.cov.txt", "fisher-z", 45, 15),
    ],
)
def test_public_data_load_for_a_fitting_test(file, test, rows, columns):
    data = load_dataset(SHARED / file)
    assert (data.rows, len(data.names)) == (rows, columns)
    assert min(make_test(test, data).p_values([(0, 1, ()), (0, 2, ())])) < 0.05
