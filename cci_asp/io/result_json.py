"""Result JSON, the one stored format. docs/output.md describes it.

Every released version of the format must keep loading. A change that old readers could misread
raises `FORMAT`, and adds a migration here and a saved file under tests/io/saved/.
"""

from __future__ import annotations

import importlib
import json
import os
from collections.abc import Iterable
from typing import Any

from cci_asp.errors import InputError
from cci_asp.graphs.partial import Edge, Mark
from cci_asp.knowledge import PAIRED
from cci_asp.language.predicates import Kind
from cci_asp.language.vocabulary import INPUTS
from cci_asp.record.bootstrap import Bootstrap
from cci_asp.record.confidence import Confidence
from cci_asp.record.evidence import Conflict, Derivation, Evidence, Finding, NamedRow, Premise
from cci_asp.record.record import Cut, Phase, Record, RuleText, Underline
from cci_asp.text.decoding import read_text, source_name

FORMAT = 2
"""The newest format. Only a result that withholds marks needs it: a reader of format 1 would take
their derivations for marks that stand. Every other result is still written as format 1."""

Json = dict[str, Any]


def to_json(result: Record) -> str:
    """Return the whole result, with one line for each item of a list."""
    evidence, bootstrap = result.evidence, result.bootstrap
    document: Json = {
        "format": FORMAT if any(each.withheld for each in result.confidences.values()) else 1,
        "nodes": result.nodes,
        "edges": [_dump_edge(result, edge) for edge in result.edges],
        "complete": result.complete,
        "settings": result.settings,
        "notes": list(result.notes),
        "cuts": [vars(cut) for cut in result.cuts],
        "phases": [vars(phase) for phase in result.phases],
        "underlines": [vars(underline) for underline in result.underlines],
        "conflicts": [
            vars(conflict) | {"reasons": list(map(_dump_derivation, conflict.reasons))}
            for conflict in evidence.conflicts
        ],
        "derivations": list(map(_dump_derivation, evidence.derivations.values())),
        "sepsets": [vars(finding) for finding in evidence.sepsets.values()],
        "supseps": [{"middle": key[1]} | vars(found) for key, found in evidence.supseps.items()],
        "answers": [vars(finding) for finding in evidence.answers],
        "restored": [{"a": a, "b": b} for a, b in evidence.restored],
        "ambiguous": [{"a": a, "middle": middle, "b": b} for a, middle, b in evidence.ambiguous],
        "doubtful": evidence.doubtful,
        "bootstrap": bootstrap
        and {"resamples": bootstrap.resamples, "incomplete": bootstrap.incomplete},
        "resampled_edges": [
            {"a": e.a, "b": e.b, "mark_a": e.mark_a, "mark_b": e.mark_b, "count": count}
            for e, count in (bootstrap.counts.items() if bootstrap else ())
        ],
    }
    if result.confidences:
        document["confidences"] = [
            {"a": a, "b": b} | _without_nulls(vars(confidence))
            for (a, b), confidence in result.confidences.items()
        ]
    if result.torn:
        document["torn"] = [{"a": a, "b": b} for a, b in result.torn]
    if evidence.facts:
        document["facts"] = [
            {"predicate": name, "arguments": row}
            for name, rows in evidence.facts.items()
            for row in rows
        ]
    if result.ancestry_rules:
        document["ancestry_rules"] = list(map(vars, result.ancestry_rules))
    if evidence.common_ancestry is not None:
        document["common_ancestry"] = [
            {"a": a, "b": b, "is_ancestor": holds}
            for (a, b), holds in evidence.common_ancestry.items()
        ]
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode

    def entry(value: Any) -> str:
        if value and isinstance(value, list):
            return "[\n  " + ",\n  ".join(map(encode, value)) + "\n ]"
        return encode(value)

    return (
        "{\n" + ",\n".join(f' "{key}": {entry(value)}' for key, value in document.items()) + "\n}\n"
    )


def read_record(path: str | os.PathLike[str]) -> Record:
    """Read a result that was saved as JSON.

    Raises:
        InputError: If the file is truncated, damaged, no result, or from a newer cci-asp.
    """
    source, text = source_name(path), read_text(path)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        cause = (
            "is truncated or damaged" if text.lstrip()[:1] in ("{", "") else "is not result JSON"
        )
        raise InputError(
            f"{source}, line {error.lineno}: the file {cause} ({error.msg}); "
            "-o FILE.json saves a result that can be read back"
        ) from None
    except RecursionError:
        raise InputError(f"{source}: not a cci-asp result: it nests too deeply") from None
    except ValueError:
        raise InputError(f"{source}: the result is damaged: a number is too long") from None
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f'{source}: not a cci-asp result: it has no "format" number')
    if version > FORMAT:
        raise InputError(
            f"{source}: the result has format {version}, from a newer cci-asp; this version reads "
            f"up to format {FORMAT}, so upgrade to open it"
        )
    try:
        return _check_ends(_load_result(document))
    except KeyError as error:
        raise InputError(f"{source}: the result is damaged: {error} is missing") from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"{source}: the result is damaged: {error}") from None


def __getattr__(name: str) -> Any:
    """Keep `load` importable from here. It makes a `Result`, so it lives above this module."""
    if name != "load":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module("cci_asp.result").load


def _dump_derivation(derivation: Derivation) -> Json:
    return vars(derivation) | {"premises": list(map(_dump_premise, derivation.premises))}


def _dump_premise(premise: Premise) -> Json:
    because = list(map(_dump_premise, premise.because)) or None
    return _without_nulls(vars(premise) | {"because": because})


def _dump_edge(result: Record, edge: Edge) -> Json:
    return vars(edge) | _without_nulls({"strength": result.strength(edge.a, edge.b)})


def _without_nulls(item: Json) -> Json:
    return {key: value for key, value in item.items() if value is not None}


class _Loader:
    """Builds values from JSON, checking each name against the nodes."""

    def __init__(self, nodes: Any) -> None:
        if not isinstance(nodes, list) or not all(isinstance(name, str) for name in nodes):
            raise TypeError('"nodes" must be a list of names')
        self.known = set(nodes)
        if len(self.known) < len(nodes):
            raise ValueError('"nodes" repeats a name')

    def names(self, names: Iterable[str]) -> tuple[str, ...]:
        listed = tuple(names)
        if not self.known.issuperset(listed):
            raise ValueError(f"{next(n for n in listed if n not in self.known)!r} is not a node")
        return listed

    def pair(self, item: Json) -> tuple[str, str]:
        a, b = self.names((item["a"], item["b"]))
        if a == b:
            raise ValueError(f"{a!r} is paired with itself")
        return a, b

    def triple(self, item: Json) -> tuple[str, str, str]:
        a, middle, b = self.names((item["a"], item["middle"], item["b"]))
        return a, middle, b

    def edge(self, item: Json) -> Edge:
        marks = Mark(item["mark_a"]), Mark(item["mark_b"])
        return Edge(*self.pair(item), *marks, bool(item.get("confirmed", True)))

    def confidence(self, item: Json) -> Confidence:
        weakest, withheld = item.get("weakest"), item.get("withheld")
        return Confidence(
            _within(item, "chance", 0),
            None if weakest is None else str(weakest),
            None if withheld is None else Mark(withheld),
        )

    def finding(self, item: Json) -> Finding:
        return Finding(*self.pair(item), self.names(item["given"]), float(item["p_value"]))

    def premise(self, item: Json) -> Premise:
        end = self.pair(dict(zip("ab", item["end"], strict=True))) if "end" in item else None
        because = tuple(map(self.premise, item.get("because", ())))
        return Premise(str(item["text"]), because, end, item.get("p_value"))

    def derivation(self, item: Json) -> Derivation:
        return Derivation(
            *self.pair(item),
            mark=Mark(item["mark"]),
            rule=str(item["rule"]),
            stage=str(item["stage"]),
            round=int(item["round"]),
            source=str(item["source"]),
            premises=tuple(map(self.premise, item["premises"])),
        )

    def conflict(self, item: Json) -> Conflict:
        return Conflict(
            *self.pair(item), Mark(item["kept"]), tuple(map(self.derivation, item["reasons"]))
        )

    def facts(self, items: Iterable[Json]) -> dict[str, tuple[NamedRow, ...]]:
        """Facts of a predicate that this version lacks are kept as they are."""
        found: dict[str, list[NamedRow]] = {}
        for item in items:
            name = str(item["predicate"])
            row = tuple(self.names(v) if isinstance(v, list) else v for v in item["arguments"])
            if name in INPUTS:
                pairs = zip(row, INPUTS[name].kinds, strict=True)
                self.names(str(value) for value, kind in pairs if kind is Kind.VERTEX)
            found.setdefault(name, []).append(row)
        return {name: tuple(rows) for name, rows in found.items()}

    def bootstrap(self, document: Json) -> Bootstrap | None:
        if (totals := document.get("bootstrap")) is None:
            return None
        resamples = int(totals["resamples"])
        counts = {self.edge(item): int(item["count"]) for item in document["resampled_edges"]}
        if resamples < 1 or not all(0 < count <= resamples for count in counts.values()):
            raise ValueError("the bootstrap's counts do not fit its number of resamples")
        return Bootstrap(tuple(document["nodes"]), resamples, int(totals["incomplete"]), counts)

    def settings(self, settings: Json) -> Json:
        """Check the settings that queries and formats read. The others are only shown."""
        if not isinstance(settings.get("assumed", []), list):
            raise TypeError('"assumed" must be a list')
        if not isinstance(settings.get("labels", {}), dict):
            raise TypeError("the labels must be an object")
        if not isinstance(settings.get("alpha", 0.5), float):
            raise TypeError('"alpha" must be a number between 0 and 1')
        for key in ("contexts", "without"):
            if not isinstance(settings.get(key, []), list):
                raise TypeError(f'"{key}" must be a list')
        self.names(settings.get("contexts", ()))
        for kind, groups in settings.get("knowledge", {}).items():
            for group in groups:
                if len(self.names(group)) != 2 and kind in PAIRED:
                    raise ValueError(f'"{kind}" must list pairs')
        return settings


def _within(item: Json, key: str, least: int) -> float:
    if not least <= (value := float(item[key])) <= 1:
        raise ValueError(f'"{key}" must be from {least} to 1, not {value}')
    return value


def _check_ends(result: Record) -> Record:
    marks = result.marks()
    if len(marks) < 2 * len(result.edges):
        raise ValueError("an edge is listed twice")
    for a, b in (*result.evidence.derivations, *((c.a, c.b) for c in result.conflicts)):
        if (a, b) not in marks:
            raise ValueError(f"the edge between {a!r} and {b!r} is missing")
    for (a, b), confidence in result.confidences.items():
        if (a, b) not in marks or (marks[a, b] is Mark.CIRCLE) != bool(confidence.withheld):
            raise ValueError(f"the confidence at {b!r}, on the edge from {a!r}, fits no mark")
    return result


def _load_result(document: Json) -> Record:
    loader = _Loader(document["nodes"])
    evidence = Evidence(
        {loader.pair(item): loader.finding(item) for item in document["sepsets"]},
        {loader.triple(item): loader.finding(item) for item in document["supseps"]},
        tuple(map(loader.finding, document["answers"])),
        {loader.pair(item): loader.derivation(item) for item in document["derivations"]},
        tuple(map(loader.conflict, document["conflicts"])),
        tuple(map(loader.pair, document.get("restored", ()))),
        tuple(map(loader.triple, document.get("ambiguous", ()))),
        loader.names(document.get("doubtful", ())),
        loader.facts(document.get("facts", ())),
        {loader.pair(item): bool(item["is_ancestor"]) for item in document["common_ancestry"]}
        if "common_ancestry" in document
        else None,
    )
    return Record(
        tuple(document["nodes"]),
        tuple(map(loader.edge, document["edges"])),
        loader.settings(document["settings"]),
        tuple(map(str, document["notes"])),
        tuple(
            Cut(str(item["phase"]), loader.names(item["variables"]), int(item["depth"]))
            for item in document["cuts"]
        ),
        tuple(
            Phase(
                str(item["name"]),
                int(item["tests"]),
                float(item["seconds"]),
                float(item["clingo_seconds"]),
            )
            for item in document["phases"]
        ),
        tuple(
            Underline(*loader.triple(item), str(item["style"])) for item in document["underlines"]
        ),
        loader.bootstrap(document),
        confidences={
            loader.pair(item): loader.confidence(item) for item in document.get("confidences", ())
        },
        strengths={
            loader.pair(item): _within(item, "strength", -1)
            for item in document["edges"]
            if "strength" in item
        },
        torn=tuple(map(loader.pair, document.get("torn", ()))),
        ancestry_rules=tuple(
            RuleText(str(item["path"]), str(item["text"]), bool(item["of_pack"]))
            for item in document.get("ancestry_rules", ())
        ),
        _evidence=evidence,
    )
