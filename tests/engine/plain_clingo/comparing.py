"""Runs an example through the engine and through plain clingo, and says where they differ."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import cci_asp
from tests.cases import with_plain_oracle
from tests.engine.plain_clingo.examples import random_example
from tests.engine.plain_clingo.naive import naive_outcome


def disagreement(seed, folder, exercised=None):
    """Describe how the engine departs from plain clingo on a seed's example, or return None.

    Args:
        folder: Where to write the example's files, which are removed again.
        exercised: A `Counter` that gains what the example used and what its run showed.
    """
    example = random_example(seed)
    try:
        found = difference(example, folder, exercised)
    except Exception as error:
        error.add_note(f"The check itself failed on seed {seed}:\n{example}")
        raise
    return found and f"seed {seed}: {found}\n{example}"


def difference(example, folder, exercised=None):
    """Return the first thing that the engine has wrong in an example, or None."""
    try:
        result = engine_result(example, folder)
    except Exception as error:  # Every example is valid, so a refusal is as wrong as a crash.
        return f"the engine raised {type(error).__name__}: {error}"
    expected = naive_outcome(example, result)
    if exercised is not None:
        exercised.update(f"text: {feature}" for feature in example.features)
        exercised.update(f"run: {event}" for event in _events(example, result, expected))
    return next(differences(result, expected), None)


def engine_result(example, folder):
    """Return the engine's result, once it has explained every edge."""
    with TemporaryDirectory(dir=folder) as name, warnings.catch_warnings():
        warnings.simplefilter("ignore", cci_asp.CciWarning)
        root = Path(name)
        (root / "pack").mkdir()
        for path, text in example.files().items():
            (root / path).write_text(text, encoding="utf-8")
        options = {
            "pack": root / "pack",
            "rules": sorted(root.glob("*.lp")),
            "max_depth": example.max_depth,
        }
        if example.knowledge is None:
            result = cci_asp.oracle(example.graph, **options)
        else:
            options["selection_bias"] = "no_selection" not in example.assumed
            result = with_plain_oracle(example.graph, knowledge=example.knowledge, **options)
        result.evidence  # noqa: B018  (worked out on first use)
        for edge in result.edges:
            result.explain(edge.a, edge.b)
        return result


def differences(result, expected):
    """Yield each way in which a result departs from the outcome of the naive loop."""
    evidence = result.evidence
    marks = {end: str(mark) for end, mark in result.marks().items()}
    yield from _unequal("marks", marks.items(), expected.marks.items())
    yield from _unequal(
        "answers",
        (_answer((t.a, t.b), t.given, t.p_value > 0.5) for t in evidence.answers),
        (_answer(*question, is_so) for question, is_so in expected.answers.items()),
    )
    yield from _unequal(
        "underlines",
        ((min(u.a, u.b), u.middle, max(u.a, u.b), u.style) for u in result.underlines),
        expected.underlines,
    )
    yield from _unequal(
        "derivations",
        ((end, str(derivation.mark)) for end, derivation in evidence.derivations.items()),
        ((end, expected.marks[end]) for end in expected.put_by),
    )
    for end, rules in expected.put_by.items():
        if (derivation := result.derivation(*end)) and derivation.rule not in rules:
            yield f"rules differ: {end} was put by {sorted(rules)}, not by {derivation.rule}"
    yield from _unequal("conflicts", _conflicts(result), _expected_conflicts(result, expected))


def _answer(pair, given, independent):
    return tuple(sorted(pair)), tuple(sorted(given)), independent


def _conflicts(result):
    for conflict in result.conflicts:
        for reason in conflict.reasons:
            yield (conflict.a, conflict.b), str(conflict.kept), reason.rule, str(reason.mark)


def _expected_conflicts(result, expected):
    for end, refused in expected.refused.items():
        kept = expected.marks[end]
        yield from ((end, kept, rule, mark) for rule, mark in refused)
        if derivation := result.derivation(*end):  # Any rule of `put_by` may stand for the mark.
            yield end, kept, derivation.rule, kept


def _unequal(what, found, expected):
    found, expected = set(found), set(expected)
    if found != expected:
        yield (
            f"{what} differ: only the engine has {sorted(found - expected)}, "
            f"only plain clingo has {sorted(expected - found)}"
        )


def _events(example, result, expected):
    put_by = {rule for rules in expected.put_by.values() for rule in rules}
    marked = any(rule.startswith(("pack", "user")) for rule in put_by)
    kept = {expected.marks[end] for end in expected.refused}
    happened = {
        "a generated rule put a mark": marked,
        "a mark despite unconfirmed edges": marked and not all(e.confirmed for e in result.edges),
        "a conflict left a circle": "circle" in kept,
        "a claim met a standing mark": kept - {"circle"},
        "an answer was independent": True in expected.answers.values(),
        "an answer was dependent": False in expected.answers.values(),
        "an underline": expected.underlines,
        "a SupSep set": result.evidence.supseps,
        "background knowledge": example.knowledge is not None,
        "a user's file": example.user_files,
    }
    return [event for event, did in happened.items() if did]
