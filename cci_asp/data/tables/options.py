"""What the caller can say about the data, and the limits on its size."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any, Literal, NoReturn, TypedDict

from cci_asp.data.refusal import Problem, Refusal, Remedy, as_texts
from cci_asp.data.tables.orders import Levels, Stated, order_entries, stated_orders
from cci_asp.data.tables.survey_tools import bookkeeping
from cci_asp.errors import InputError, did_you_mean
from cci_asp.text.names import listed, matching, spelled_out

MAX_FILE_BYTES = 8 * 2**30
MAX_COLUMNS = 5_000
MAX_CELLS = 500_000_000

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


class ReadOptions(TypedDict, total=False):
    """The keywords of `load_dataset`. None means the default. Lists of columns may use *.

    Attributes:
        names: Names for all columns, in place of the data's own.
        columns: Use only these columns. One named here is never refused as an identifier.
        exclude: Leave these columns out.
        categorical: Columns whose values are unordered categories, even if they are numbers.
        order: Answers from lowest to highest, for every column that has only those: a list, or
            "low,mid,high". Also several such orders, or a mapping from columns to them.
        missing: "listwise" drops each row with a gap; "testwise" drops it test by test.
        missing_values: Further cells that mean "missing", such as -99. "Q1,Q2=9" is for those
            columns alone.
        n: The data are a covariance or correlation matrix from this many observations.
        encoding: The code page of a text file that is not Unicode.
        delimiter: The character between cells, or "tab", or "space" for runs of white space.
        decimal: The decimal mark, "." or ",".
        header_row: The line with the column names, counted from 1; 0 if there is none.
        data_row: The line where the data start, if not right below the header.
        sheet: A workbook's sheet, by name or counted from 1.
    """

    names: Sequence[str] | None
    columns: Sequence[str] | None
    exclude: Sequence[str] | None
    categorical: Sequence[str] | None
    order: Sequence[str | Sequence[str]] | Mapping[str, Sequence[str]] | None
    missing: Literal["listwise", "testwise"] | None
    missing_values: Sequence[str | float] | None
    n: int | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    header_row: int | None
    data_row: int | None
    sheet: str | int | None


@dataclass(frozen=True)
class Reading:
    """One act of reading: the checked options, and what the readers find beside the values.

    Attributes:
        refusing: The data have been refused, and this reading only works out the remedy.
        notes: Sentences for the result.
        doubts: Columns that are used, though they were hardly meant to be.
        labels: What each column means.
        aside: The columns of a survey tool's own that are not used.
        typed_categorical: The columns that an earlier reading found to be categories.
    """

    source: str
    refusing: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[Problem] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    aside: list[str] = field(default_factory=list)
    typed_categorical: set[str] = field(default_factory=set)
    names: tuple[str, ...] | None = None
    columns: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
    order: tuple[tuple[str | None, str | Levels], ...] = ()
    missing: str = "listwise"
    missing_values: tuple[str, ...] = ()
    n: int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    data_row: int | None = None
    sheet: str | int | None = None

    @classmethod
    def of(cls, source: str, options: ReadOptions, refusing: bool = False) -> Reading:
        """Check the caller's options."""
        known = ReadOptions.__annotations__
        given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
        for key, value in given.items():
            if key not in known:
                raise InputError(f"unknown option {key!r}{did_you_mean(key, known)}")
            if key in ("names", "columns", "exclude", "categorical", "missing_values"):
                given[key] = as_texts(value)
            elif key == "order":
                given[key] = order_entries(value)
            elif key in ("n", "header_row", "data_row"):
                least = int(key != "header_row")
                if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
                    raise InputError(
                        f"--{key.replace('_', '-')} must be a whole number of at least {least}, "
                        f"not {value!r}"
                    )
                given[key] = int(value)
        for key, choices in (("missing", ("listwise", "testwise")), ("decimal", (".", ","))):
            if given.get(key, choices[0]) not in choices:
                raise InputError(
                    f"--{key} must be {choices[0]!r} or {choices[1]!r}, not {given[key]!r}"
                )
        if "delimiter" in given:
            mark = given["delimiter"] = _DELIMITER_NAMES.get(given["delimiter"], given["delimiter"])
            if not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n':
                raise InputError(f"--delimiter must be one character, tab or space, not {mark!r}")
        return cls(source, refusing, **given)

    def fail(self, cause: str, line: int | None = None) -> NoReturn:
        """Stop with a message that names the data and, if known, the line."""
        raise InputError(f"{self.source}{f', line {line}' if line else ''}: {cause}")

    def refuse(self, cause: str, remedy: Remedy, line: int | None = None) -> NoReturn:
        """Stop at a problem that options can get past."""
        raise Refusal.of(self.source, [Problem(cause, remedy, line)])

    @cached_property
    def asked_for(self) -> set[str]:
        """The columns that the user has named one by one, and so means to have."""
        return {*self.columns, *",".join(self.columns).split(",")}

    def aside_remark(self) -> str:
        """Name the columns that were set aside."""
        names = listed(self.aside, len(self.aside))
        return f"set aside Qualtrics' own {names}; --columns can name any that you want"

    def missing_cells(self, names: Sequence[str]) -> tuple[frozenset[str], dict[str, set[str]]]:
        """Return the user's missing values for all columns, and those for single columns."""
        everywhere, in_column = set(), defaultdict(set)
        for entry in self.missing_values:
            scope, _, cell = entry.rpartition("=")
            if scope and (columns := spelled_out(scope, names)):
                for name in columns:
                    in_column[name].add(cell)
            else:
                everywhere.update([entry] if self.decimal == "," else entry.split(","))
        return frozenset(everywhere), in_column

    def orders(self, names: Sequence[str]) -> list[Stated]:
        """Return the orders that the user has stated."""
        try:
            return stated_orders(self.order, names)
        except InputError as error:
            self.fail(str(error))

    def check_size(self, rows: int, columns: int) -> None:
        """Refuse a table that is beyond the stated limits."""
        if columns > MAX_COLUMNS:
            self.fail(
                f"{columns:,} columns are over the limit of {MAX_COLUMNS:,}; pick with --columns, "
                "and check that the variables are in columns and the observations in rows"
            )
        if rows * columns > MAX_CELLS:
            self.fail(f"over the limit of {MAX_CELLS:,} values; use fewer rows or --columns")

    def rename(self, own: Sequence[str]) -> list[str]:
        """Return the caller's names if there are any, or else the data's own."""
        if self.names is None:
            return list(own)
        names = list(self.names)
        if len(names) != len(own):
            names = [name.strip() for name in ",".join(names).split(",") if name.strip()]
        if len(names) != len(own):
            self.fail(f"{len(names)} names were given for {len(own)} columns")
        if not all(name.strip() for name in names):
            self.fail("one of the given names is empty")
        return names

    def select(self, names: Sequence[str]) -> list[int]:
        """Return the positions of the columns to use, in input order."""
        wanted = self.resolve("columns", names) if self.columns else set(names)
        wanted -= self.resolve("exclude", names).union(self.aside)
        self.resolve("categorical", names)
        chosen = [position for position, name in enumerate(names) if name in wanted]
        self.check_size(0, len(chosen))
        if len(chosen) > len(wanted):
            twice = [name for name, count in Counter(names[i] for i in chosen).items() if count > 1]
            cause = f"more than one column is named {listed(twice, len(twice))}"
            if bookkeeping(names).keys() >= set(twice):
                self.refuse(cause, {"exclude": twice})
            self.refuse(cause, {"names": _numbered(names, set(twice))})
        if len(chosen) < 2:
            found = f"only {listed(wanted)} is" if wanted else "none is"
            hint = "; if cells were not split, name the --delimiter" if len(names) < 2 else ""
            self.fail(f"discovery needs at least 2 columns, but {found} in use{hint}")
        return chosen

    def resolve(
        self, option: Literal["columns", "exclude", "categorical"], names: Sequence[str]
    ) -> set[str]:
        """Return the columns that an option names. An entry may list several, with commas."""
        found: set[str] = set()
        for entry in getattr(self, option):
            for pattern in [entry] if matching(entry, names) else filter(None, entry.split(",")):
                if not (matches := matching(pattern, names)):
                    hint = did_you_mean(pattern, names) or f"; there are {listed(names)}"
                    self.fail(f"--{option} names {pattern!r}, which is not a column{hint}")
                found.update(matches)
        return found


def _numbered(names: Sequence[str], repeated: set[str]) -> list[str]:
    """Tell columns of one name apart: a, a.2, a.3."""
    taken, seen, distinct = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        new = name
        while name in repeated and seen[name] > 1 and (new := f"{name}.{seen[name]}") in taken:
            seen[name] += 1
        distinct.append(new)
    return distinct


def default_names(count: int) -> list[str]:
    """Name columns that have no names."""
    return [f"X{number}" for number in range(1, count + 1)]
