"""Choose the delimiter of a text file, by how well each candidate explains its lines."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property

from cci_asp.data.tables.layout import is_header
from cci_asp.data.tables.numerals import is_number, is_text
from cci_asp.data.tables.options import Reading

_MARKS = {"\t": "tab", ";": ";", ",": ",", "|": "|", " ": "space"}
"""The candidates, as `--delimiter` spells them, from the least likely to be part of a cell."""

_LEAST_FIT = 1 / 3
"""A candidate is in the running if this share of the lines has one number of cells."""

_CONSISTENT = 0.8
"""From this share on, the other lines are titles, footnotes or slips, and no evidence against."""

_SAMPLE_LINES, _SAMPLE_CHARACTERS, _LEAST_LINES = 200, 2**16, 12
"""So much of a file is looked at first. The rest is read only to part two equal readings."""

_COMMENT = re.compile(r"(#+|//+)( |$)")
"""Without the space, as in "#kids", it may be the name of a column."""

_JUDGED_ROWS = 30
"""The kinds of cells are judged on so many rows."""


def find_delimiter(head: str, whole: Callable[[], Iterable[str]], reading: Reading) -> str:
    """Return the delimiter, given the file's first block and a way to read all its blocks.

    Raises:
        InputError: Two delimiters explain the file equally well.
    """
    sample = _sample(head, reading)
    splits = [_Split(sample, mark) for mark in _MARKS]
    running = [split for split in splits if split.fit > _LEAST_FIT]
    if tidy := [split for split in running if split.fit >= _CONSISTENT and not split.cuts_quotes]:
        fewest = min(split.misfits for split in tidy)
        running = [each for each in running if not each.cuts_quotes or each.misfits < fewest]
    if not running or reading.n is not None or splits[0].opens_with_a_count:
        return _with_most_numbers(splits)
    marked = [split for split in running if split.mark != " "]
    if running[-1].mark == " " and all(_spaces_beat(running[-1], rival) for rival in marked):
        return " "

    best = max(split.fit for split in marked)
    near = [split for split in marked if split.fit >= _CONSISTENT * best]
    near = [
        split
        for split in near
        if not any(
            other.explains(split.mark) and not split.explains(other.mark)
            for other in near
            if other is not split and other.fit >= min(split.fit, _CONSISTENT)
        )
    ] or near
    near = _least(near, lambda split: split.misfits)
    if len(near) > 1:
        misfits = Counter[str]()
        for block in whole():
            for split in near:
                misfits[split.mark] += _Split(block, split.mark, split.width).misfits
        near = _least(near, lambda split: misfits[split.mark])
    if len(near) == 1 or near[0].mark == "\t":  # Nobody types a tab into an answer.
        return near[0].mark
    return _by_content(sorted(near, key=lambda split: -split.width), reading)


class _Split:
    """The lines of a text as one candidate cuts them, with a stand-in for each quoted cell."""

    def __init__(self, text: str, mark: str, width: int | None = None) -> None:
        self.mark = mark
        edge = r"\s" if mark == " " else rf"\n{re.escape(mark)}"
        pad = "" if mark == " " else " *+"
        quoted = re.compile(rf'(?<![^{edge}]){pad}"([^"]*+(?:""[^"]*+)*+)"{pad}(?![^{edge}])')
        stand_ins: dict[str, str] = {}

        def stand_in(cell: re.Match[str]) -> str:
            if cell[1] not in stand_ins:
                stand_ins[cell[1]] = f"a{len(stand_ins)}" if is_text(cell[1].strip()) else "0"
            return stand_ins[cell[1]]

        lines = quoted.sub(stand_in, text).split("\n")
        cut = (line.split(None if mark == " " else mark) for line in lines if line.strip(" \t;,|"))
        rows = ([cell.strip() for cell in cells] for cells in cut)
        self.rows = [cells for cells in rows if cells and not _COMMENT.match(cells[0])]
        widths = Counter(len(cells) for cells in self.rows if len(cells) > 1)
        self.width = width or max(widths, key=widths.__getitem__, default=0)
        first = next((i for i, cells in enumerate(self.rows) if len(cells) == self.width), 0)
        self.table = [cells for cells in self.rows if len(cells) == self.width]
        # R's header has no cell for the row names.
        short_header = first > 0 and len(self.rows[first - 1]) == self.width - 1 > 1
        self.misfits = len(self.rows) - len(self.table) - short_header
        self.has_holes = len(self.rows) - first > len(self.table)
        self.fit = 1 - self.misfits / len(self.rows) if self.table else 0.0

    @property
    def opens_with_a_count(self) -> bool:
        """Whether these may be the sample size, the names and the triangle of a matrix."""
        rows = [cells for cells in self.rows[:4] if cells[0].lower() != "/covariance"]
        return len(rows) > 2 and rows[0][0].isdecimal() and len(rows[0]) == len(rows[2]) == 1

    @cached_property
    def headed(self) -> bool:
        """Whether the first line that fits is a header."""
        rows = list(enumerate(self.table[:_JUDGED_ROWS]))
        return is_header(rows[0], rows[1:])

    @cached_property
    def cells(self) -> list[str]:
        """Some cells from below the header."""
        return [cell for cells in self.table[1:][-_JUDGED_ROWS:] for cell in cells]

    @cached_property
    def cuts_quotes(self) -> bool:
        """Whether quotation marks are left over, as they are if the cut goes through a cell."""
        return any('"' in cell for cell in self.cells)

    def explains(self, mark: str) -> bool:
        """Tell whether another mark is only padding, in quotes or within numbers, in the data."""
        return all(is_number(cell) and cell[-1] != mark for cell in self.cells if mark in cell)


def _sample(head: str, reading: Reading) -> str:
    lines = head.split("\n", _SAMPLE_LINES + (reading.data_row or reading.header_row or 0))
    lines = lines[
        max(0, (reading.header_row or 1) - 1) : -1 if len(lines) > _SAMPLE_LINES else None
    ]
    size = 0
    for count, line in enumerate(lines):
        size += len(line)
        if size > _SAMPLE_CHARACTERS and count >= _LEAST_LINES:
            return "\n".join(lines[:count])
    return "\n".join(lines)


def _spaces_beat(spaces: _Split, rival: _Split) -> bool:
    """Answers have spaces in them, so spaces never win over a mark that gives a whole table."""
    if rival.fit < _CONSISTENT:
        return spaces.fit > rival.fit
    if spaces.misfits < rival.misfits:
        if rival.mark == "\t":
            aligned = rival.has_holes and not any(" " in cell for cell in rival.cells)
            return aligned or not rival.headed  # Columns may be lined up with several tabs.
        return not rival.headed or not any(map(is_text, spaces.cells))
    # With no header to tell, "1,5 2,5" is two numbers rather than "1", "5 2" and "5".
    all_numbers = not any(map(is_text, spaces.cells)) and any(map(is_text, rival.cells))
    return spaces.misfits == rival.misfits and all_numbers and rival.mark == ","


def _least(splits: list[_Split], measure: Callable[[_Split], int]) -> list[_Split]:
    least = min(map(measure, splits))
    return [split for split in splits if measure(split) == least]


def _by_content(splits: list[_Split], reading: Reading) -> str:
    """Take the only reading that finds numbers, and say so. Without one, the user must choose."""
    first, second = (_MARKS[split.mark] for split in splits[:2])
    doubt = f"every line can be cut at {first!r} or at {second!r}"
    counts = [(split, sum(map(is_number, split.cells))) for split in splits]
    with_numbers = [(split, count) for split, count in counts if count]
    split, count = max(counts, key=lambda counted: counted[1])
    # A comma also finds numbers where there are none: it cuts a 1 from "1,5 h".
    if len(with_numbers) != 1 or (split.mark == "," and count <= len(split.cells) / 2):
        reading.refuse(f"{doubt}; say which with --delimiter", {"delimiter": first})
    reading.notes.append(
        f"Cut the lines at {split.mark!r}, which finds numbers, though {doubt}; --delimiter "
        "changes that."
    )
    return split.mark


def _with_most_numbers(splits: list[_Split]) -> str:
    """Choose for lines of unequal length, such as those of a triangle."""
    numbers = {
        split.mark: sum(is_number(cell) for cells in split.rows[-10:] for cell in cells)
        for split in splits
        if sum(len(cells) > 1 for cells in split.rows) > _LEAST_FIT * len(split.rows)
    }
    return max(numbers, key=numbers.__getitem__, default=",")
