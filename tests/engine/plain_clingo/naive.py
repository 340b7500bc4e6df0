"""The rounds of docs/vocabulary.md, with nothing but plain clingo.

Every round gives each file, exactly as written, to a `Control` of its own, with all the facts. The
file's helpers and constants are private since nothing else is in that program: what it may read of
other files arrives as facts.

An unconfirmed edge arrives as a choice. The grounder then makes an atom a fact if its positive
premises are facts and its negated ones cannot be derived, which is the documented meaning of a cut
search. Marks and underlines need a fact. A question is no conclusion, so it need only be derivable.
The grounder can count a tuple twice, and so keep a question that no choice of edges derives. Such a
one may be asked or not.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import clingo
from clingo import ast

from cci_asp.graphs import d_separated
from tests.engine.plain_clingo.examples import text_of

_RULES = Path(__file__).parents[3] / "rules"
_OUTPUTS = _ORIENT, _ASK, _UNDERLINE = ("orient", 4), ("ask", 3), ("underline", 4)


def _folder_text(name):
    return "\n".join(path.read_text("utf-8") for path in sorted((_RULES / name).glob("*.lp")))


_LIBRARY, _KNOWLEDGE = _folder_text("lib"), _folder_text("knowledge")


@dataclass
class Outcome:
    """What the rounds found, over names. An end (a, b) is b's end of the edge from a.

    Attributes:
        marks: The mark at each end.
        put_by: For a tail or an arrowhead, the rules that claimed it in the round that put it.
        refused: For an end in conflict, each (rule, mark) that was claimed in vain.
        underlines: Each (a, middle, b, style), with a and b in the order of their names.
        answers: For each (pair, set) that was asked, whether the pair is independent.
    """

    marks: dict
    put_by: dict = field(default_factory=dict)
    refused: dict = field(default_factory=lambda: defaultdict(set))
    underlines: set = field(default_factory=set)
    answers: dict = field(default_factory=dict)


def naive_outcome(example, result):
    """Run an example. Of the engine's result, only what the search found is read."""
    run = _Run(example, result)
    if example.knowledge is not None:
        run.stage([_KNOWLEDGE], 1)
    texts = []
    for number, files in enumerate(example.stages):
        if number == example.supsep_stage:
            run.learn_supseps()
        joined = files + example.user_files if number == len(example.stages) - 1 else files
        texts += map(text_of, joined)
        run.stage(texts, len(joined))
    return run.outcome


class _Run:
    def __init__(self, example, result):
        self.graph, self.result = example.graph, result
        self.names = sorted(result.nodes)
        self.outcome = Outcome(dict.fromkeys(result.marks(), "circle"))
        self.facts = {f"node({number})." for number in range(len(self.names))}
        self.facts |= {f"assumed({name})." for name in example.assumed}
        self._learn_search()
        if example.knowledge is not None:
            self._learn_knowledge(example.knowledge)

    def stage(self, texts, active):
        """Repeat rounds. The last `active` files conclude; those before only lend helpers."""
        before = None
        while (facts := self._all_facts()) != before:
            before = facts
            derived = _evaluate_in_order([_LIBRARY, *texts], facts)[len(texts) + 1 - active :]
            self._settle([atom for file in derived for atom in _certain(file.get(_ORIENT, {}))])
            for file in derived:
                for atom in _certain(file.get(_UNDERLINE, {})):
                    self._underline(*atom.arguments)
                for atom, is_fact in file.get(_ASK, {}).items():
                    self._answer(*atom.arguments, optional=is_fact is None)

    def learn_supseps(self):
        for (a, middle, b), finding in self.result.evidence.supseps.items():
            self._learn_both_ways("supsep", (a, middle, b), self._set(finding.given))

    def _learn_search(self):
        evidence = self.result.evidence
        for pair, finding in evidence.sepsets.items():
            self._learn_both_ways("sepset", pair, self._set(finding.given))
        for edge in self.result.edges:
            if not edge.confirmed:
                self._learn_both_ways("unconfirmed", (edge.a, edge.b))
        for triple in evidence.ambiguous:
            self._learn_both_ways("ambiguous", triple)
        self.facts |= {f"{self._atom('doubtful', [name])}." for name in evidence.doubtful}

    def _learn_knowledge(self, knowledge):
        for number, tier in enumerate(knowledge.tiers, 1):
            self.facts |= {f"{self._atom('tier', [name], number)}." for name in tier}
        self.facts |= {f"{self._atom('required', pair)}." for pair in knowledge.required}
        self.facts |= {f"{self._atom('forbidden', pair)}." for pair in knowledge.forbidden}

    def _learn_both_ways(self, predicate, names, *rest):
        self.facts |= {f"{self._atom(predicate, way, *rest)}." for way in (names, names[::-1])}

    def _atom(self, predicate, names, *rest):
        return f"{predicate}({','.join(map(str, (*map(self.names.index, names), *rest)))})"

    def _set(self, names):
        term = self._atom("of", sorted(names)) if names else "empty"
        self.facts |= {f"member({term},{self.names.index(name)})." for name in names}
        return term

    def _members(self, term):
        if term.name == "plus":
            return self._members(term.arguments[0]) | {self.names[term.arguments[1].number]}
        return frozenset(self._named(*term.arguments))

    def _named(self, *vertices):
        return tuple(self.names[vertex.number] for vertex in vertices)

    def _all_facts(self):
        lines = sorted(self.facts)
        for end, mark in self.outcome.marks.items():
            form = "{}." if self.result.edge(*end).confirmed else "{{{}}}."
            lines += map(form.format, (self._atom("adjacent", end), self._atom("mark", end, mark)))
        return "".join(lines)

    def _settle(self, atoms):
        claims, outcome = defaultdict(set), self.outcome
        for rule, x, y, mark in (atom.arguments for atom in atoms):
            claims[self._named(x, y)].add((rule.name, mark.name))
        for end, made in claims.items():
            marks = {mark for _, mark in made}
            if outcome.marks[end] == "circle" and len(marks) == 1 and end not in outcome.refused:
                outcome.marks[end] = marks.pop()
                outcome.put_by[end] = {rule for rule, _ in made}
            elif refused := {(rule, mark) for rule, mark in made if mark != outcome.marks[end]}:
                outcome.refused[end] |= refused

    def _underline(self, x, middle, y, style):
        a, b = sorted(self._named(x, y))
        self.outcome.underlines.add((a, *self._named(middle), b, style.name))

    def _answer(self, x, y, term, optional):
        pair, given = self._named(x, y), self._members(term)
        tested = (({t.a, t.b}, set(t.given)) for t in self.result.evidence.answers)
        if x != y and given.isdisjoint(pair) and (not optional or (set(pair), given) in tested):
            separated = d_separated(self.graph, *pair, given)
            self.outcome.answers[frozenset(pair), given] = separated
            self._learn_both_ways("independent" if separated else "dependent", pair, term)


def _certain(atoms):
    return [atom for atom, is_fact in atoms.items() if is_fact]


def _evaluate_in_order(texts, facts):
    """Return what each file derives. It reads the latest helper of each name but its own."""
    derived, lent = [], {}
    for place, text in enumerate(texts):
        own = _defined(text)
        borrowed = "".join(lent[signature] for signature in lent if signature not in own)
        # A helper whose name stands in no later text cannot be read there.
        later = "".join(texts[place + 1 :])
        wanted = tuple(each for each in own if each in _OUTPUTS or each[0] in later)
        derived.append(_evaluate(text, facts + borrowed, wanted))
        for signature, atoms in derived[-1].items():
            if signature not in _OUTPUTS:
                lines = (f"{atom}." if fact else f"{{{atom}}}." for atom, fact in atoms.items())
                lent[signature] = "".join(lines)
    return derived


@lru_cache(maxsize=16)
def _evaluate(text, facts, wanted):
    """Return the atoms of the wanted predicates, each with whether it is a fact.

    A question that is in no model has None.
    """
    if not wanted:
        return {}
    if "unconfirmed(" not in facts:
        return _only_model(_ground(text, facts), wanted)
    # In a recursion, the grounder may use an atom before it knows that it is a fact.
    known = set()
    while True:
        control = _ground(text, facts + "".join(f"{atom}." for atom in known))
        derived = {
            each: {atom.symbol: atom.is_fact for atom in control.symbolic_atoms.by_signature(*each)}
            for each in _defined(text)
        }
        found = {atom for atoms in derived.values() for atom in _certain(atoms)}
        if found == known:
            if not all(derived.get(_ASK, {}).values()):
                derived[_ASK] |= dict.fromkeys(derived[_ASK].keys() - _in_any_model(control))
            return {signature: derived[signature] for signature in wanted}
        known = found


def _ground(text, facts):
    control = clingo.Control(["--warn=none", "--models=0"])
    control.add("facts", [], facts)
    control.ground([("facts", [])])  # Before the text is read, so that no #const touches them.
    control.add("base", [], text)
    control.ground([("base", [])])
    return control


def _in_any_model(control):
    control.configuration.solve.enum_mode = "brave"
    with control.solve(yield_=True) as models:
        atoms = control.symbolic_atoms.by_signature(*_ASK)
        asks = [(atom.symbol, atom.literal) for atom in atoms]
        return {ask for model in models for ask, literal in asks if model.is_true(literal)}


def _only_model(control, wanted):
    def true_atoms(model, signature):
        atoms = control.symbolic_atoms.by_signature(*signature)
        return {atom.symbol: True for atom in atoms if model.contains(atom.symbol)}

    with control.solve(yield_=True) as models:
        (only,) = ({each: true_atoms(model, each) for each in wanted} for model in models)
    return only


@lru_cache(maxsize=16)
def _defined(text):
    """Return the name and arity of each head."""
    statements, heads = [], set()
    ast.parse_string(text, statements.append)
    for statement in statements:
        if statement.ast_type == ast.ASTType.Rule:
            head = statement.head.atom.symbol
            pooled = head.arguments if head.ast_type == ast.ASTType.Pool else [head]
            heads |= {(atom.name, len(atom.arguments)) for atom in pooled}
    return tuple(sorted(heads))
