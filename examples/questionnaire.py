"""Generate a questionnaire: 16 five-point items, answered by 400 people.

Run: python examples/questionnaire.py [FOLDER]

It writes the same answers twice: as a clean CSV file, and as German Excel saves them, with a
title, semicolons, empty rows, empty cells and Windows-1252. Both give the same result from

    cci-asp discover questionnaire-excel.csv --test rank

With --exports it also writes them as Qualtrics, REDCap, Google Forms, SPSS and Stata export them;
the last two need pandas and the stats extra.

Behind the items is a linear model with a feedback loop (Grübeln, Schlafmangel, Müdigkeit,
Anspannung) and a trait that was not measured (a common cause of Sorgen and Selbstzweifel).
"""

from __future__ import annotations

import argparse
import csv
import json
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

PEOPLE = 400
HIDDEN = "Veranlagung"
EFFECTS = {
    ("Zeitdruck", "Überlastung"): 0.7,
    ("Überstunden", "Überlastung"): 0.7,
    ("Überlastung", "Anspannung"): 0.6,
    ("Anspannung", "Grübeln"): 0.55,
    ("Grübeln", "Schlafmangel"): 0.55,
    ("Schlafmangel", "Müdigkeit"): 0.6,
    ("Müdigkeit", "Anspannung"): 0.4,
    ("Lärm", "Schlafmangel"): 0.7,
    ("Müdigkeit", "Fehler"): 0.6,
    ("Geldnot", "Sorgen"): 0.7,
    ("Sorgen", "Grübeln"): 0.55,
    (HIDDEN, "Sorgen"): 0.9,
    (HIDDEN, "Selbstzweifel"): 0.9,
    ("Kritik", "Selbstzweifel"): 0.7,
    ("Selbstzweifel", "Rückzug"): 0.6,
    ("Rückzug", "Einsamkeit"): 0.7,
    ("Einsamkeit", "Lebensfreude"): -0.7,
}
AGREEMENT = [
    "Strongly disagree",
    "Disagree",
    "Neither agree nor disagree",
    "Agree",
    "Strongly agree",
]
FREQUENCY = ["Never", "Rarely", "Sometimes", "Often", "Always"]
START = datetime(2026, 3, 2, 9, 30)

Columns = dict[str, Sequence[object]]


def answers(seed: int = 0) -> tuple[list[str], list[list[str]]]:
    """Return the items, and each person's answers from 1 to 5; 1 in 400 is left empty."""
    rng = np.random.default_rng(seed)
    names = list(dict.fromkeys(name for pair in EFFECTS for name in pair))
    weights = np.zeros((len(names), len(names)))
    for (cause, effect), weight in EFFECTS.items():
        weights[names.index(cause), names.index(effect)] = weight
    levels = rng.normal(size=(PEOPLE, len(names))) @ np.linalg.inv(np.eye(len(names)) - weights)
    levels = np.delete(levels / levels.std(axis=0), names.index(HIDDEN), axis=1)
    names.remove(HIDDEN)
    difficulty = rng.uniform(-0.4, 0.4, len(names))
    cells = (1 + np.digitize(levels - difficulty, [-1.2, -0.4, 0.4, 1.2])).astype(str)
    cells[rng.random(cells.shape) < 1 / 400] = ""
    return names, cells.tolist()


def write(folder: Path) -> tuple[Path, Path]:
    """Write the clean file and the Excel one, and return their paths."""
    items, rows = answers()
    folder.mkdir(parents=True, exist_ok=True)
    clean, excel = folder / "questionnaire.csv", folder / "questionnaire-excel.csv"
    lines = [",".join(cell or "NA" for cell in row) for row in [items, *rows]]
    clean.write_text("\n".join(lines) + "\n", "utf-8", newline="\n")

    blank = [""] * len(items)
    title = ["Befragung zu Belastung und Schlaf, Frühjahr", *blank[1:]]
    sheet = [title, blank, items, *rows[:200], blank, *rows[200:], blank]
    excel.write_text("".join(";".join(row) + ";\n" for row in sheet), "cp1252", newline="\r\n")
    return clean, excel


def write_exports(folder: Path, statistical: bool = True) -> dict[str, Path]:
    """Write the same answers in the manner of each tool, and return the paths by its name."""
    items, rows = answers()
    points = {item: [int(row[i] or 0) for row in rows] for i, item in enumerate(items)}
    writers = {
        "qualtrics.csv": _qualtrics,
        "redcap.csv": _redcap,
        "redcap-labels.csv": _redcap_labels,
        "google-forms.csv": _google_forms,
        **({"spss.sav": _spss, "stata.dta": _stata} if statistical else {}),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, writer in writers.items():
        writer(folder / name, points)
    return {Path(name).stem: folder / name for name in writers}


def _scale(place: int) -> list[str]:
    return FREQUENCY if place % 2 else AGREEMENT


def _in_words(points: dict[str, list[int]], gap: str = "", form: str = "{1}") -> Columns:
    return {
        item: [form.format(point, _scale(place)[point - 1]) if point else gap for point in column]
        for place, (item, column) in enumerate(points.items())
    }


def _question(item: str) -> str:
    return f"In the last month, how much did this apply to you: {item}?"


def _times(spelling: str, minutes: int = 0) -> list[str]:
    return [f"{START + timedelta(minutes=37 * i + minutes):{spelling}}" for i in range(PEOPLE)]


def _comments() -> list[str]:
    return ["" if i % 9 else f'Item {i} was "odd", I think.\nThanks' for i in range(PEOPLE)]


def _save(path: Path, header: Sequence[Sequence[str]], columns: Sequence[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([*header, *zip(*columns, strict=True)])


def _qualtrics(path: Path, points: dict[str, list[int]]) -> None:
    """Three header rows, metadata, a preview, answers in words, and -99 for seen but unanswered."""
    rng, stamp = np.random.default_rng(1), "%Y-%m-%d %H:%M:%S"
    own: Columns = {
        "Start Date": _times(stamp),
        "End Date": _times(stamp, 9),
        "Status": ["IP Address"] * PEOPLE,
        "IP Address": [f"192.0.2.{i % 250}" for i in range(PEOPLE)],
        "Progress": rng.choice([100, 100, 100, 94], PEOPLE).tolist(),
        "Duration (in seconds)": rng.integers(120, 900, PEOPLE).tolist(),
        "Finished": ["True"] * PEOPLE,
        "Recorded Date": _times(stamp, 10),
        "Response Id": [f"R_{i * 7919:015x}" for i in range(PEOPLE)],
        "Recipient Email": [""] * PEOPLE,
        "Location Latitude": rng.uniform(47, 55, PEOPLE).round(4).tolist(),
        "Location Longitude": rng.uniform(6, 15, PEOPLE).round(4).tolist(),
        "Distribution Channel": rng.choice(["anonymous", "email"], PEOPLE).tolist(),
        "User Language": ["DE"] * PEOPLE,
    }
    names = [text if "(" in text else text.replace(" ", "") for text in own]
    keys = [name[0].lower() + name[1:] for name in names] + [f"QID{i}" for i in range(1, 18)]
    header = [
        [*names, *points, "Comments"],
        [*own, *map(_question, points), "Anything else?\nPlease tell us."],
        [json.dumps({"ImportId": key}, separators=(",", ":")) for key in keys],
    ]
    columns = [*own.values(), *_in_words(points, "-99").values(), _comments()]
    preview = [column[1] for column in columns]
    preview[2], preview[names.index("DistributionChannel")] = "Survey Preview", "preview"
    _save(path, [*header, list(map(str, preview))], columns)


def _redcap(path: Path, points: dict[str, list[int]]) -> None:
    """The raw export: codes, a computed total, and the state of the form."""
    columns: Columns = {
        "record_id": range(1, PEOPLE + 1),
        "redcap_event_name": ["baseline_arm_1"] * PEOPLE,
        "redcap_survey_identifier": [""] * PEOPLE,
        "stress_timestamp": _times("%Y-%m-%d %H:%M:%S"),
        **{item: [point or "" for point in column] for item, column in points.items()},
        "stress_total": [sum(row[:5]) for row in zip(*points.values(), strict=True)],
        "stress_complete": [2 if i % 11 else 1 for i in range(PEOPLE)],
    }
    _save(path, [list(columns)], list(columns.values()))


def _redcap_labels(path: Path, points: dict[str, list[int]]) -> None:
    """The export with labels, in which each form ends with a column "Complete?"."""
    state = ["Complete" if i % 11 else "Unverified" for i in range(PEOPLE)]
    header = ["Record ID", "Event Name", "Complete?", *map(_question, points), "Complete?"]
    own = [range(101, PEOPLE + 101), ["Baseline"] * PEOPLE, ["Complete"] * PEOPLE]
    _save(path, [header], [*own, *_in_words(points, form="{0} - {1}").values(), state])


def _google_forms(path: Path, points: dict[str, list[int]]) -> None:
    """Questions for names, and a consent that everybody gave."""
    columns: Columns = {
        "Timestamp": _times("%Y/%m/%d %I:%M:%S %p GMT+1"),
        "Username": [f"person{i}@example.org" for i in range(PEOPLE)],
        "I've read the information, and agree to take part": ["Yes"] * PEOPLE,
        **{_question(item): column for item, column in _in_words(points).items()},
        "Anything else, in your own words?": _comments(),
    }
    _save(path, [list(columns)], list(columns.values()))


def _spss(path: Path, points: dict[str, list[int]]) -> None:
    """Value labels, variable labels, and 9 declared as missing."""
    import pandas
    import pyreadstat

    frame = pandas.DataFrame(points).replace(0, 9).astype(float)
    labels = {item: dict(enumerate(_scale(i), 1)) | {9: "k. A."} for i, item in enumerate(points)}
    pyreadstat.write_sav(
        frame,
        path,
        column_labels=list(map(_question, points)),
        variable_value_labels=labels,
        missing_ranges={item: [9] for item in points},
        variable_measure=dict.fromkeys(points, "nominal"),
        row_compress=True,
    )


def _stata(path: Path, points: dict[str, list[int]]) -> None:
    """An identifier, a date, and codes in the order of the alphabet, as `encode` gives them."""
    import pandas

    words = pandas.DataFrame(_in_words(points)).replace("", None).astype("category")
    own = {"id": range(1, PEOPLE + 1), "day": pandas.date_range(START, periods=PEOPLE, freq="h")}
    pandas.concat([pandas.DataFrame(own), words], axis=1).to_stata(
        path,
        version=118,
        write_index=False,
        convert_dates={"day": "td"},
        variable_labels={item: _question(item) for item in points},
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path())
    parser.add_argument("--exports", action="store_true", help="also write each tool's export")
    options = parser.parse_args()
    exports = write_exports(options.folder).values() if options.exports else ()
    print(*write(options.folder), *exports, sep="\n")
