"""Words an edge, or its absence, as a sentence and a short tree of reasons."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from cci_asp.errors import InputError
from cci_asp.graphs.partial import Edge, Mark
from cci_asp.record.confidence import Confidence, correlation_text
from cci_asp.record.evidence import Derivation, End, Premise, finding_text
from cci_asp.record.record import Record

MAX_DEPTH = 12
"""A tree stops this deep and names the edge to explain next, since chains can be long."""

MARK_WORDS = {Mark.TAIL: "tail", Mark.ARROW: "arrowhead", Mark.CIRCLE: "circle"}


def explain(result: Record, a: str, b: str) -> str:
    """Return the explanation of one pair."""
    return "\n".join(explanation_lines(result, a, b))


def explanation_lines(result: Record, a: str, b: str) -> Iterator[str]:
    """Return a heading, a sentence on what it means, and then the reasons."""
    edge = result.edge(a, b)
    if a == b:
        raise InputError(f"explain needs two different variables, not {a!r} twice")
    return _explain_edge(result, edge) if edge else _explain_gap(result, a, b)


def meaning(edge: Edge, selection: bool = True, cycles: bool = True) -> str:
    """Say what an edge claims. `selection` and `cycles` are whether the run allowed for those.

    >>> meaning(Edge("rain", "mud", Mark.TAIL, Mark.ARROW), selection=False)
    'rain is an ancestor (a direct or indirect cause) of mud, and mud is not an ancestor of rain.'
    """
    edge = edge.forward()
    a, b = edge.a, edge.b
    nor = " or of a selection variable" if selection else ""
    cause = f"{a} is an ancestor (a direct or indirect cause) of {b}{nor}"
    return {
        "-->": f"{cause}, and {b} is not an ancestor of {a}{nor}.",
        "--o": f"{cause}. Whether {b} is an ancestor of {a} is open.",
        "o->": f"{b} is not an ancestor (a direct or indirect cause) of {a}{nor}. Whether {a} "
        f"is an ancestor of {b} is open.",
        "<->": f"Neither of {a} and {b} is an ancestor (a direct or indirect cause) of the "
        f"other{nor}: a latent variable ties them.",
        "---": f"{a} and {b} are both ancestors of selection variables."
        if selection and not cycles
        else f"{a} and {b} are on a common feedback loop"
        + (", or both are ancestors of selection variables." if selection else "."),
        "o-o": f"No set that was tried separates {a} and {b}; which causes which, if either "
        "does, is open.",
    }[edge.symbol]


def allows_selection(result: Record) -> bool:
    """Whether the run allowed for selection bias."""
    return "no_selection" not in result.settings.get("assumed", ())


def allows_cycles(result: Record) -> bool:
    """Whether the run allowed for feedback loops."""
    return "acyclic" not in result.settings.get("assumed", ())


def derivation_lines(
    derivation: Derivation, derivations: Mapping[End, Derivation], shown: set[End]
) -> Iterator[str]:
    """Yield a claim and the tree below it. A mark in `shown` is not derived again."""
    yield f"{MARK_WORDS[derivation.mark].capitalize()} at {derivation.b}, {credit(derivation)}"
    yield from premise_lines(derivation.premises, derivations, shown, "")


def credit(derivation: Derivation) -> str:
    """Say which rule made a claim."""
    if not derivation.source:  # A ceiling's marks come from no rule file.
        return f"in the {derivation.rule}"
    when = "" if derivation.stage == "ancestry" else f" in round {derivation.round}"
    return f"by {derivation.rule}{when} ({derivation.source})"


def premise_lines(
    premises: Sequence[Premise], derivations: Mapping[End, Derivation], shown: set[End], indent: str
) -> Iterator[str]:
    """Yield the tree of some premises, down through the derivations of their marks."""
    for place, premise in enumerate(premises, 1):
        text, below = premise.text, premise.because
        if premise.end in derivations:
            assert premise.end is not None
            text += f", {credit(derivations[premise.end])}"
            if premise.end in shown:
                text += "; see above"
            elif len(indent) >= 3 * MAX_DEPTH:
                text += f"; explain {premise.end[0]} and {premise.end[1]} for more"
            else:
                shown.add(premise.end)
                below = derivations[premise.end].premises
        last = place == len(premises)
        yield f"{indent}{'`- ' if last else '|- '}{text}"
        yield from premise_lines(below, derivations, shown, indent + ("   " if last else "|  "))


def _explain_edge(result: Record, edge: Edge) -> Iterator[str]:
    yield str(edge)
    yield meaning(edge, allows_selection(result), allows_cycles(result))
    if (strength := result.strength(edge.a, edge.b)) is not None:
        yield f"Their weakest partial correlation is {correlation_text(strength)}."
    if not edge.confirmed:
        yield "The edge is unconfirmed: a limit cut the search for a set that separates the pair."
    if {edge.a, edge.b} in map(set, result.evidence.restored):
        yield "A test separated the pair, but a linear model fitted to the data needs the edge."
    derivations = result.evidence.derivations
    shown: set[End] = set()
    for end in ((edge.b, edge.a), (edge.a, edge.b)):
        conflict = next((each for each in result.conflicts if (each.a, each.b) == end), None)
        yield ""
        if end in derivations:
            shown.add(end)
            lines = derivation_lines(derivations[end], derivations, shown)
            if result.withheld(*end):
                least = result.settings.get("min_confidence")
                yield f"Circle at {end[1]}: a rule put a mark, but its confidence is below {least}."
                yield f"Withheld: {next(lines)}"
            yield from lines
            yield from _sureness(result, end)
        elif (mark := result.marks()[end]) is not Mark.CIRCLE:
            yield f"{MARK_WORDS[mark].capitalize()} at {end[1]}: the result holds no derivation."
        else:
            yield f"Circle at {end[1]}: {'rules disagree' if conflict else 'no rule decides it'}."
            yield from _passed_over(result, *end)
        for reason in conflict.reasons if conflict else ():
            if reason != derivations.get(end):
                lines = derivation_lines(reason, derivations, shown)
                yield f"Conflicting claim: {next(lines)}"
                yield from lines


def _sureness(result: Record, end: End) -> Iterator[str]:
    if confidence := result.confidences.get(end):
        weakest = f"; the weakest premise: {confidence.weakest}" if confidence.weakest else ""
        yield f"Confidence {Confidence(confidence.chance)}{weakest}."


def _passed_over(result: Record, a: str, b: str) -> Iterator[str]:
    """Name the ambiguous triples that might otherwise have oriented b's end."""
    for first, middle, last in result.evidence.ambiguous:
        if middle == b and a in (first, last):
            doubt = "Tests disagree on" if result.sepset(first, last) else "No test tells"
            yield f"  {doubt} whether {b} is a collider between {first} and {last}."


def _explain_gap(result: Record, a: str, b: str) -> Iterator[str]:
    oracle = result.settings.get("test") == "oracle"
    yield f"{a} and {b} are not adjacent"
    yield "Neither acts on the other directly, and they share no latent cause of their own."
    yield ""
    if finding := result.sepset(a, b):
        yield f"Separated, because {finding_text(finding, True, oracle)}."
    elif "knowledge" in result.settings:
        yield "No test separated them, but the knowledge allows no direct effect either way."
    for (first, middle, last), supsep in result.evidence.supseps.items():
        if {first, last} == {a, b}:
            yield (
                f"Also, {finding_text(supsep, True, oracle)}. That set holds the collider "
                f"{middle}, which shows a feedback loop through {middle}."
            )
