"""The folder of an experiment. Each trial is one file, written whole or not at all."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cci_asp.errors import InputError
from cci_asp.io.atomic import write_atomically
from cci_asp.record.version import VERSION
from cci_asp.simulation.experiments.design import ALGORITHMS, STUDIES, Settings
from cci_asp.simulation.experiments.replicates import Measurement
from cci_asp.text.decoding import read_text

_SETTINGS = "settings.json"

_FIRST_RULES = ("122c09600478", "6e26764c931d")
"""The first release hashed the rules' text. Its digest, and today's for the same clauses."""


class Store:
    """Opens or starts a folder.

    Raises:
        InputError: If the folder holds anything but an experiment with the same settings.
    """

    def __init__(self, folder: str | os.PathLike[str], settings: Settings) -> None:
        self.folder = Path(folder).expanduser()
        wanted = json.dumps(_identity(settings), indent=2, default=int) + "\n"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            started = (self.folder / _SETTINGS).exists() and (self.folder / "trials").is_dir()
            if not started and any(self.folder.glob("[!.]*")):
                raise InputError(f"{folder}: holds files but no experiment; choose another folder")
            if any(self.folder.glob("trials/*.json")):
                self._check(json.loads(wanted))
            else:
                write_atomically(self.folder / _SETTINGS, wanted)
            (self.folder / "trials").mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot use as a folder: {error.strerror}") from None

    def has(self, study: str, graph: int) -> bool:
        """Whether a trial is finished."""
        return self._path(study, graph).exists()

    def save(self, measurements: list[Measurement]) -> None:
        """Keep the measurements of one trial."""
        write_atomically(
            self._path(measurements[0].study, measurements[0].graph), json.dumps(measurements)
        )

    def measurements(self) -> list[Measurement]:
        """Return the measurements of all finished trials, by study and graph."""
        measurements: list[Measurement] = []
        for study in STUDIES:
            for path in sorted((self.folder / "trials").glob(f"{study}-*.json")):
                try:
                    measurements += [
                        _measurement(*fields) for fields in json.loads(read_text(path))
                    ]
                except (ValueError, TypeError, AttributeError):
                    raise InputError(f"{path}: damaged; delete it, and it is run again") from None
        return measurements

    def _path(self, study: str, graph: int) -> Path:
        return self.folder / "trials" / f"{study}-{graph:06}.json"

    def _check(self, wanted: dict[str, Any]) -> None:
        path = self.folder / _SETTINGS
        try:
            stored = dict(json.loads(read_text(path)))
        except (ValueError, TypeError):
            raise InputError(
                f"{path}: not an experiment's settings; choose another folder"
            ) from None
        if stored.get("rules") == _FIRST_RULES[0] and _digest(Settings()) == _FIRST_RULES[1]:
            stored["rules"] = wanted["rules"]
        for name, value in wanted.items():
            if stored.get(name) != value:
                raise InputError(
                    f"{self.folder}: its trials were run with {name} {stored.get(name)}, not "
                    f"{value}; choose another folder"
                )


def _measurement(
    study: str, graph: int, rows: int | None, algorithm: str, measures: Any
) -> Measurement:
    values = {name: float(value) for name, value in measures.items()}
    return Measurement(study, graph, rows, algorithm, values)


def _identity(settings: Settings) -> dict[str, Any]:
    return asdict(settings) | {"version": VERSION, "rules": _digest(settings)}


def _digest(settings: Settings) -> str:
    """Hash the clauses that run, so that a comment or an unused helper changes nothing."""
    rules = hashlib.sha256()
    for algorithm in ALGORITHMS:
        program = settings.plan(algorithm).program
        for stage in program.stages:
            clauses = (*stage.clauses, *program.needs(stage.clauses))
            rules.update("".join(map(str, clauses)).encode())
    return rules.hexdigest()[:12]
