"""One refusal names every problem of a table, and its last line works."""

import csv
import json
import pickle
import shlex
import warnings

import numpy as np
import pytest

import cci_asp
from cci_asp import CciWarning, InputError
from cci_asp.data.missing_codes import suspect_codes
from cci_asp.data.redundancy import redundant_columns
from cci_asp.data.tables import load_dataset
from examples import questionnaire
from tests.cases import ROOT

FAULTS = ROOT / "tests" / "faults" / "input"
RNG = np.random.default_rng(0)
ITEMS = {f"q{i}": RNG.integers(1, 6, 200) for i in range(1, 7)}
REALS = dict(zip("abc", RNG.normal(size=(3, 200)), strict=True))
QUICK = ("--strategy", "paper", "--format", "json")


def pasted(errors):
    program, *words = shlex.split(errors.splitlines()[-1])
    assert program == "cci-asp"
    return words


def by_the_second_run(run, *words):
    """Return the result of a command, or else of the one that it prints."""
    status, output, errors = run(*words)
    if "This command" in errors:
        status, output, errors = run(*pasted(errors.partition("\nUsed ")[0]))
    assert (status, "This command" in errors) == (0, False), errors
    return json.loads(output)


def saved(path, header, columns):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([*header, *zip(*columns, strict=True)])
    return path


def edges(result):
    place = result["nodes"].index
    return [(place(e["a"]), place(e["b"]), e["mark_a"], e["mark_b"]) for e in result["edges"]]


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    for package in ("pandas", "pyreadstat"):
        pytest.importorskip(package)
    folder = tmp_path_factory.mktemp("exports")
    clean = cci_asp.discover(questionnaire.write(folder)[0], strategy="paper")
    return json.loads(clean.render("json")), questionnaire.write_exports(folder)


@pytest.mark.parametrize(
    "tool", ["qualtrics", "redcap", "redcap-labels", "google-forms", "spss", "stata"]
)
def test_an_export_gives_the_clean_files_result_by_the_second_run(run, exports, tool):
    clean, paths = exports
    result = by_the_second_run(run, "discover", paths[tool], *QUICK)
    assert all(item in name for item, name in zip(clean["nodes"], result["nodes"], strict=True))
    assert result["settings"]["rows"] == clean["settings"]["rows"]
    assert edges(result) == edges(clean) != []


@pytest.mark.parametrize("rows", [(0, 1), (0, 1, 2), (0, 2)])
def test_qualtrics_header_is_known_with_or_without_a_row(tmp_path, rows):
    names = ["StartDate", "Progress", "Duration (in seconds)", "Q1_First Click", "Status", "Q2"]
    texts = ["Start Date", "Progress", "Duration (in seconds)", "Timing", "Married?", "Why?"]
    keys = ["startDate", "progress", "duration", "QID1_FIRST_CLICK", "QID2", "QID3"]
    if 2 not in rows:  # Only its key tells a question from Qualtrics' column of that name.
        names[4] = "Q1"
    header = [names, texts, [json.dumps({"ImportId": key}) for key in keys]]
    table = load_dataset(saved(tmp_path / "q.csv", [header[i] for i in rows], ITEMS.values()))
    assert (table.names, table.rows) == (tuple(names[4:]), 200)
    assert table.labels.get("Q2") == ("Why?" if 1 in rows else None)


def test_a_qualtrics_workbook_has_two_header_rows(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    pytest.importorskip("python_calamine")
    book = openpyxl.Workbook()
    book.active.append(["StartDate", "Progress", "Finished", "Q1", "Q2"])
    book.active.append(["Start Date", "Progress", "Finished", "How?", "Why?"])
    for first, second in zip(ITEMS["q1"].tolist(), ITEMS["q2"].tolist(), strict=True):
        book.active.append([questionnaire.START, 100, True, first, second])
    book.save(tmp_path / "q.xlsx")
    table = load_dataset(tmp_path / "q.xlsx")
    assert (table.labels, table.rows) == ({"Q1": "How?", "Q2": "Why?"}, 200)


def test_every_kind_of_problem_is_in_one_refusal_whose_command_keeps_the_options(run, tmp_path):
    columns = {
        "-id": range(200),
        "When, exactly?": [f"2026-01-{1 + i % 28:02}" for i in range(200)],
        "it's $5 *": [f"remark {i}" for i in range(200)],
        "rare": [i % 3 if i < 30 else "" for i in range(200)],
        "flat": [7] * 200,
        **ITEMS,
        "q1": np.where(np.arange(200) % 40, ITEMS["q1"], 9),
        "age": [*RNG.integers(6, 60, 199), 9],
        "sum": ITEMS["q2"] + ITEMS["q3"],
        "wellbeing": ((ITEMS["q4"] + ITEMS["q5"] + ITEMS["q6"]) / 3).round(1),
        "typo": ["2x", *REALS["a"][1:]],
        "region": RNG.choice(["North", "South", "West"], 200),
        "unwanted": REALS["b"],
    }
    header = [[*columns, "q6"], ["unit"] * (len(columns) + 1)]
    path = saved(tmp_path / "my data.csv", header, [*columns.values(), 6 - ITEMS["q6"]])
    words = ("discover", path, "--test=fisher-z", "--exclude", "unwanted", "--alpha", ".05", *QUICK)
    status, _, errors = run(*words)
    assert status == 2
    causes = "\n".join(errors.splitlines()[:-1])
    named = [*list(columns)[:5], "q1", "sum", "wellbeing", "typo", "region", "q6.2"]
    assert [name for name in named if repr(name) not in causes] == []
    result = by_the_second_run(run, *words)
    assert result["nodes"] == [*ITEMS, "age", "typo", "region"]
    settings = result["settings"]
    assert (settings["alpha"], settings["test"], settings["rows"]) == (0.05, "mixed", 195)


@pytest.mark.parametrize("test", ["fisher-z", "rank"])
@pytest.mark.parametrize(
    ("file", "option"),
    [
        ("sum_scores.csv", "--exclude dep_total,anx_total"),
        ("redcap_like.csv", "--exclude record_id,redcap_event_name,survey_complete"),
    ],
)
def test_the_files_that_took_several_runs_take_one_option(run, file, option, test):
    status, _, errors = run("discover", FAULTS / file, "--test", test)
    assert status == 2
    assert errors.endswith(f"--test {test} {option}\n")


def test_in_python_the_message_gives_the_arguments_and_survives_pickling():
    data = {**REALS, "flat": [1] * 200, "log": np.exp(REALS["a"])}
    with pytest.raises(InputError, match=r"in Python exclude=\['flat', 'log'\]$") as refusal:
        cci_asp.discover(data, test="rank")
    remedy = pickle.loads(pickle.dumps(refusal.value)).remedy
    assert cci_asp.discover(data, test="rank", **remedy).nodes == tuple("abc")


def test_no_command_is_promised_where_none_works(run, tmp_path):
    path = saved(tmp_path / "t.csv", [["id", "a", "flat"]], [range(200), REALS["a"], [1] * 200])
    status, _, errors = run("discover", path)
    assert (status, "This command" in errors) == (2, False)
    assert all(part in errors for part in ("'id'", "'flat'", "at least 2 columns"))


@pytest.mark.parametrize("place", [0, 1, 3])
@pytest.mark.parametrize("source", [ITEMS, REALS])
def test_the_total_is_named_wherever_it_stands_and_whatever_it_is_called(source, place):
    columns = list(source.items())[:3]
    columns.insert(place, ("z", sum(values for _, values in columns)))
    table = load_dataset(dict(columns))
    matrix = load_dataset(np.cov(table.values.T), names=table.names, n=200)
    for dataset in (table, matrix):
        assert [found.remedy for found in redundant_columns(dataset)] == [{"exclude": ["z"]}]


def test_a_rounded_mean_is_a_doubt_and_a_strong_dependence_is_none():
    mean = sum(ITEMS.values()) / 6
    with pytest.warns(CciWarning, match="'mean' is the mean of .* --exclude mean"):
        cci_asp.discover({**ITEMS, "mean": mean.round(1)}, test="fisher-z", strategy="paper")
    with warnings.catch_warnings(action="error"):
        cci_asp.discover({**ITEMS, "mean": mean + REALS["a"] / 20}, test="fisher-z")


def test_a_likely_code_is_a_warning_and_a_note_with_the_columns_and_the_option(run):
    with pytest.warns(CciWarning, match=r"-99 .*'Q1', 'Q2', 'Q3' and 'Q4'.*--missing-values=-99"):
        result = cci_asp.discover(FAULTS / "code_minus99.csv")
    assert any("--missing-values=-99" in note for note in result.notes)
    mended = by_the_second_run(run, "discover", FAULTS / "code_minus99.csv", *QUICK)
    assert [edge[:2] for edge in edges(mended)] == [(0, 2), (1, 2), (2, 3)]


AGES = RNG.integers(18, 80, 200)


@pytest.mark.parametrize(
    ("column", "added", "codes"),
    [
        (ITEMS["q1"], [9], ["9"]),
        (ITEMS["q1"], [8, 9, -1], ["-1", "8", "9"]),
        (ITEMS["q1"] % 2 + 1, [9, 9], ["9"]),
        (AGES, [999], ["999"]),
        (AGES, [99] * 5, ["99"]),
        (REALS["a"], [-999], ["-999"]),
        (np.exp(REALS["a"]), [-9], ["-9"]),
        (AGES, [88], []),
        (RNG.integers(1, 10, 200), [], []),
        (RNG.integers(0, 100, 200), [99] * 9, []),
        (RNG.poisson(2, 200).clip(0, 5), [6, 7, 9], []),
        (ITEMS["q1"] % 3 - 1, [], []),
        (ITEMS["q1"] % 2 * 2 - 1, [], []),
        (ITEMS["q1"] - 10, [], []),
        (RNG.integers(-9, 10, 200), [], []),
        (RNG.choice([-3, -2, -1, 1, 2, 3], 200), [], []),
        (3 ** (ITEMS["q1"] % 3), [], []),
    ],
)
def test_a_code_stands_apart_from_the_other_values(column, added, codes):
    table = load_dataset({"x": REALS["b"], "q": [*added, *column[len(added) :]]})
    assert [found.remedy["missing_values"][0] for found in suspect_codes(table)] == codes


@pytest.mark.parametrize(
    ("name", "column"),
    [("q1_TEXT", [i % 3 if i < 30 else None for i in range(200)]), ("form_complete", AGES % 3)],
)
def test_a_column_that_was_hardly_meant_is_used_with_a_warning_unless_asked_for(name, column):
    with pytest.warns(CciWarning, match=f"--exclude {name}"):
        assert name in cci_asp.discover({**REALS, name: column}, test="fisher-z").nodes
    with warnings.catch_warnings(action="error"):
        cci_asp.discover({**REALS, name: column}, test="fisher-z", columns=["a", name])


def test_a_test_that_holds_its_own_data_is_not_refused_for_the_columns():
    result = cci_asp.discover({"a": [1] * 20, "b": [1] * 20}, test=lambda x, y, given: 1.0)
    assert result.edges == ()
