"""What the caller can say about the data, and the limits on its size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, NoReturn, TypedDict

from cci_asp.errors import InputError, did_you_mean
from cci_asp.text.names import listed, matching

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
        missing: "listwise" drops each row with a gap; "testwise" drops it test by test.
        missing_values: Further cells that mean "missing", such as -99.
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
    """One act of reading: the checked options, and the notes that the readers add."""

    source: str
    notes: list[str]
    names: tuple[str, ...] | None = None
    columns: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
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
    def of(cls, source: str, options: ReadOptions) -> Reading:
        """Check the caller's options."""
        known = ReadOptions.__annotations__
        given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
        for key, value in given.items():
            if key not in known:
                raise InputError(f"unknown option {key!r}{did_you_mean(key, known)}")
            if key in ("names", "columns", "exclude", "categorical", "missing_values"):
                several = isinstance(value, Iterable) and not isinstance(value, str)
                given[key] = tuple(map(str, value if several else [value]))
            elif key in ("n", "header_row", "data_row"):
                least = int(key != "header_row")
                if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
                    raise InputError(
                        f"--{key.replace('_', '-')} must be a whole number of at least {least}, "
                        f"not {value!r}"
                    )
                given[key] = int(value)
        if len(given.get("names", ())) == 1:
            given["names"] = tuple(given["names"][0].split(","))
        if "missing_values" in given and given.get("decimal") != ",":
            given["missing_values"] = tuple(",".join(given["missing_values"]).split(","))
        for key, choices in (("missing", ("listwise", "testwise")), ("decimal", (".", ","))):
            if given.get(key, choices[0]) not in choices:
                raise InputError(
                    f"--{key} must be {choices[0]!r} or {choices[1]!r}, not {given[key]!r}"
                )
        if "delimiter" in given:
            mark = given["delimiter"] = _DELIMITER_NAMES.get(given["delimiter"], given["delimiter"])
            if not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n':
                raise InputError(f"--delimiter must be one character, tab or space, not {mark!r}")
        return cls(source, [], **given)

    def fail(self, cause: str, line: int | None = None) -> NoReturn:
        """Stop with a message that names the data and, if known, the line."""
        raise InputError(f"{self.source}{f', line {line}' if line else ''}: {cause}")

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
        if len(self.names) != len(own):
            self.fail(f"{len(self.names)} names were given for {len(own)} columns")
        if not all(name.strip() for name in self.names):
            self.fail("one of the given names is empty")
        return list(self.names)

    def select(self, names: Sequence[str]) -> list[int]:
        """Return the positions of the columns to use, in input order."""
        wanted = self.resolve("columns", names) if self.columns else set(names)
        wanted -= self.resolve("exclude", names)
        self.resolve("categorical", names)
        chosen = [position for position, name in enumerate(names) if name in wanted]
        self.check_size(0, len(chosen))
        if len(chosen) > len(wanted):
            twice = [name for name, count in Counter(names[i] for i in chosen).items() if count > 1]
            self.fail(f"more than one column is named {listed(twice)}; rename or --exclude them")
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


def default_names(count: int) -> list[str]:
    """Name columns that have no names."""
    return [f"X{number}" for number in range(1, count + 1)]
