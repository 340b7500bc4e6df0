"""Read the files of SPSS, Stata and SAS, with their declared missing values and their labels."""

from __future__ import annotations

import mmap
import pickle
import re
import shutil
import subprocess
import tempfile
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple, NoReturn

from cci_asp.data.dataset import Dataset
from cci_asp.data.tables import options
from cci_asp.data.tables.cells import Column
from cci_asp.data.tables.frames import read_columns
from cci_asp.data.tables.options import Reading
from cci_asp.data.tables.value_labels import Codebook
from cci_asp.errors import import_extra
from cci_asp.processes.starting import child_running
from cci_asp.text.names import listed, tidy

SIGNATURE_BYTES = 128

_MOST_PACKING = 1100
"""Deflate packs no more bytes than this into one, so a file cannot hold more values for each."""

_LEAST_SECONDS, _BYTES_A_SECOND = 60, 50_000
"""A read that takes longer than this allows, a hundred times the usual, is stuck on damage."""

_OLD_STATA_HEAD, _OLD_STATA_VARIABLE = 109, 161
"""The bytes that a file of Stata 12 or earlier has at least before its data: once, and for each
variable."""

_CARD = 80
"""A SAS transport file is padded to records of this length."""


class Format(NamedTuple):
    """A kind of file: what messages call it, how it begins, and pyreadstat's function for it."""

    name: str
    signature: bytes
    reader: str


_FORMATS = (
    Format("SPSS", rb"\$FL[23]", "read_sav"),
    Format("SPSS portable", rb"(?s:.{0,80})ASCII SPSS PORT FILE", "read_por"),
    Format("Stata", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", "read_dta"),
    Format("SAS", rb"\x00{12}\xc2\xea\x81\x60", "read_sas7bdat"),
    Format("SAS transport", rb"HEADER RECORD\*{7}", "read_xport"),
)


def statistical_format(start: bytes) -> Format | None:
    """Return the format that a file's first bytes show, if it is one of these."""
    return next((each for each in _FORMATS if re.match(each.signature, start)), None)


def read_statistical(file: IO[bytes], kind: Format, reading: Reading) -> Dataset:
    """Read the chosen columns, after checking the size that the file's header states."""
    import_extra("pyreadstat", "stats", f"Reading a file of {kind.name.split()[0]}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(str(getattr(file, "name", "")))
        if not path.is_file():  # It was unpacked, or came through a pipe.
            with (path := Path(folder, "data")).open("wb") as copy:
                shutil.copyfileobj(file, copy)
        return _Source(path, kind, Path(folder, "answers"), reading).read()


@dataclass(frozen=True)
class _Source:
    path: Path
    kind: Format
    answers: Path
    reading: Reading

    def read(self) -> Dataset:
        reading, size = self.reading, self.path.stat().st_size
        (about,) = self._ask(None)
        own: list[str] = about["column_names"]
        rows = max(about["number_rows"] or 0, 0)  # Some formats do not state it.
        if not own or not all(isinstance(name, str) for name in own):
            self._damaged("its variables have no names")
        if rows * len(own) > _MOST_PACKING * size or not self._is_whole(about):
            self._damaged("it ends too early")
        names = reading.rename(own)
        chosen = reading.select(names) if reading.n is None else range(len(names))
        reading.check_size(rows, len(chosen))
        texts = (tidy(text or "") for text in about["column_labels"])
        reading.labels.update(zip(names, texts, strict=False))
        if declaring := [names[i] for i in chosen if own[i] in about["missing_ranges"]]:
            reading.notes.append(f"Used the missing values declared for {listed(declaring)}.")

        sets, formats = about["value_labels"], about["variable_to_label"]
        labels = {name: sets.get(formats.get(name), {}) for name in own}
        book = Codebook(labels, about["variable_measure"], about["missing_ranges"])
        columns = self._ask(
            [own[i] for i in chosen],
            rows=options.MAX_CELLS // len(chosen) + 1,
            cells=(rows or size // (8 * len(own))) * len(chosen),
        )

        def fetch(position: int, column: Column) -> object:
            return book.decode(own[position], next(columns), column)

        try:
            return read_columns(own, fetch, reading)
        finally:
            columns.close()

    def _ask(self, columns: Sequence[str] | None, **limits: int) -> Generator[Any, None, None]:
        """Run the child for the metadata, or else for these columns, and yield its answers."""
        encoded = self.reading.encoding and self.kind.reader != "read_por"
        request: dict[str, object] = {
            "reader": self.kind.reader,
            "path": str(self.path),
            "catalogue": self._catalogue(),
            "options": {"encoding": self.reading.encoding} if encoded else {},
            "columns": columns,
            "answers": str(self.answers),
            **limits,
        }
        try:
            child = subprocess.run(
                **child_running(Path(__file__).with_name("readstat_child.py")),
                input=pickle.dumps(request),
                capture_output=True,
                timeout=_LEAST_SECONDS + self.path.stat().st_size / _BYTES_A_SECOND,
                check=False,
            )
        except subprocess.TimeoutExpired:
            self._damaged("reading it does not end")
        if child.returncode:
            self._damaged(f"its reader was stopped, with status {child.returncode}")
        return self._answers(1 if columns is None else len(columns))

    def _answers(self, count: int) -> Generator[Any, None, None]:
        with self.answers.open("rb") as file:
            for _ in range(count):
                if isinstance(answer := pickle.load(file), str):
                    self._damaged(answer)
                yield answer

    def _catalogue(self) -> str | None:
        """SAS keeps value labels in a file of their own, beside the data."""
        beside = (self.path.with_suffix(".sas7bcat"), self.path.with_name("formats.sas7bcat"))
        found = [str(path) for path in beside if path.is_file()]
        return found[0] if found and self.kind.reader == "read_sas7bdat" else None

    def _is_whole(self, about: Mapping[str, Any]) -> bool:
        """Find the cuts that pyreadstat passes over, and that would lose rows or labels."""
        with (
            self.path.open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content,
        ):
            if content[:1] == b"<":
                return b"</stata_dta>" in content[-_CARD:]
            if self.kind.reader == "read_dta":
                # Value labels come last. A set that was not read, but begins there, is cut.
                unread = {*about["variable_to_label"].values()} - about["value_labels"].keys()
                data = _OLD_STATA_HEAD + _OLD_STATA_VARIABLE * len(about["column_names"])
                return all(content.find(str(name).encode() + b"\0", data) < 0 for name in unread)
            if self.kind.reader == "read_por":
                return content[-2 * _CARD :].rstrip(b"\r\n\x1a ").endswith(b"Z")
            if self.kind.reader == "read_xport":
                data = len(content) - content.find(b"HEADER RECORD*******OBS") - _CARD
                rest = data % max(1, sum(about["variable_storage_width"].values()))
                return len(content) % _CARD == 0 and not content[len(content) - rest :].strip()
        return True

    def _damaged(self, why: str) -> NoReturn:
        why = "".join(filter(str.isprintable, tidy(why)))[:200]
        coded = "; if its text is in another code page, give --encoding" * bool(
            re.search("encod|decod|convert string|byte sequence", why)
        )
        self.reading.fail(f"this {self.kind.name} file is truncated or corrupt ({why}){coded}")
