"""SPSS, Stata and SAS files."""

import gzip
import subprocess
import sys

import numpy as np
import pytest

import cci_asp
from cci_asp.data.tables import load_dataset, options, statistical
from cci_asp.errors import InputError
from tests.cases import ROOT

pandas = pytest.importorskip("pandas")
pyreadstat = pytest.importorskip("pyreadstat")

FAULTS = ROOT / "tests" / "faults" / "input"
VALUES = np.loadtxt(FAULTS / "collider.csv", delimiter=",", skiprows=1)[:40]
FRAME = pandas.DataFrame(VALUES, columns=list("ABCD"))
WRITERS = ["write_sav", "write_por", "write_dta", "write_xport", "write_sas7bdat"]


def written(folder, writer, frame=FRAME, **details):
    getattr(pyreadstat, writer)(frame, folder / "data", **details)
    return folder / "data"


@pytest.mark.parametrize("name", ["spss.sav", "stata114.dta"])
def test_the_files_that_were_refused_are_read(name):
    np.testing.assert_array_equal(load_dataset(FAULTS / name).values, VALUES)


@pytest.mark.parametrize("writer", WRITERS)
def test_each_format_is_read_and_is_refused_in_one_line_once_it_is_cut(run, tmp_path, writer):
    path = written(tmp_path, writer)
    table = load_dataset(path, exclude="B")
    assert (table.names, table.left_out) == (tuple("ACD"), ("B",))
    np.testing.assert_allclose(table.values, VALUES[:, [0, 2, 3]])

    path.write_bytes(path.read_bytes()[:-80])
    status, output, errors = run("discover", path)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert "file is truncated or corrupt" in errors


def test_labels_and_declared_missing_values_are_honoured(tmp_path):
    row = np.arange(40)
    frame = FRAME[["A"]].assign(
        often=np.where(row == 0, 9, np.where(row == 1, 8, row % 3 + 1)),
        scrambled=row // 2 % 3 + 1,
        region=row // 5 % 3 + 1,
        rank=row // 7 % 3 + 1,
        heat=row // 3 % 3 + 1,
        text=np.where(row == 2, "zz", np.where(row % 2, "m", "f")),
    )
    three = {1: "North", 2: "South", 3: "West"}
    path = written(
        tmp_path,
        "write_sav",
        frame,
        column_labels={"often": "How often?"},
        variable_value_labels={
            "often": {1: "Never", 2: "Rarely", 3: "Often", 8: "Don't know"},
            "scrambled": {1: "Always", 2: "Never", 3: "Often"},
            "region": three,
            "rank": three,
            "heat": {1: "cold", 2: "hot", 3: "mild"},
            "text": {"m": "male", "f": "female"},
        },
        missing_ranges={"often": [9], "text": ["zz"]},
        variable_measure={"often": "nominal", "region": "nominal", "rank": "ordinal"},
        compress=True,
    )
    path.write_bytes(gzip.compress(path.read_bytes()))
    table = load_dataset(path, order="cold,mild,hot")
    assert table.categories == {"region": ("North", "South", "West"), "text": ("female", "male")}
    assert table.labels == {"often": "How often?"}
    np.testing.assert_array_equal(table.values[:, 1], frame.often[3:])
    np.testing.assert_array_equal(table.values[:, 2], frame.scrambled[3:].map({1: 3, 2: 1, 3: 2}))
    np.testing.assert_array_equal(table.values[:, 4], frame["rank"][3:])
    np.testing.assert_array_equal(table.values[:, 5], frame.heat[3:].map({1: 1, 2: 3, 3: 2}))


@pytest.mark.filterwarnings("ignore:the report has no picture")
def test_variable_labels_reach_the_report_as_text(tmp_path):
    path = written(tmp_path, "write_dta", column_labels={"A": "Sleep <b>badly</b>"})
    cci_asp.discover(path).save(tmp_path / "result.json")
    assert "Sleep &lt;b&gt;badly" in cci_asp.load(tmp_path / "result.json").render("html")


@pytest.mark.parametrize(
    ("writer", "limit", "value"),
    [("write_sav", "MAX_COLUMNS", 3), ("write_xport", "MAX_CELLS", 99)],
)
def test_the_limits_hold_even_where_a_file_states_no_rows(
    tmp_path, monkeypatch, writer, limit, value
):
    monkeypatch.setattr(options, limit, value)
    with pytest.raises(InputError, match=f"limit of {value}"):
        load_dataset(written(tmp_path, writer))


def test_an_old_stata_file_that_is_cut_in_its_value_labels_is_refused(tmp_path):
    frame = FRAME.assign(region=pandas.Categorical(["North", "South", "West", "West"] * 10))
    frame.to_stata(path := tmp_path / "old.dta", version=114, write_index=False)
    assert load_dataset(path).categories == {"region": ("North", "South", "West")}
    path.write_bytes(path.read_bytes()[:-3])
    with pytest.raises(InputError, match="truncated or corrupt"):
        load_dataset(path)


def test_a_header_that_claims_more_rows_than_fit_is_not_believed(tmp_path):
    content = bytearray((FAULTS / "spss.sav").read_bytes())
    content[80:84] = (10**8).to_bytes(4, "little")
    (tmp_path / "data").write_bytes(content)
    with pytest.raises(InputError, match="truncated or corrupt"):
        load_dataset(tmp_path / "data")


def test_a_crash_of_the_reader_is_a_refusal(monkeypatch):
    real = subprocess.run
    crash = [sys.executable, "-c", "import os; os.abort()"]
    monkeypatch.setattr(statistical.subprocess, "run", lambda args, **more: real(crash, **more))
    with pytest.raises(InputError, match=r"spss\.sav: .*corrupt \(its reader was stopped"):
        load_dataset(FAULTS / "spss.sav")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(InputError, match='"stats" extra'):
        load_dataset(FAULTS / "spss.sav")
