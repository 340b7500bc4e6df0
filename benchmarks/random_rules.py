"""Rules to try the provers on: mutants of the built-in ones, and rules from a grammar.

Most random rules are refuted on two variables, which tests little. So the grammar starts from a
sound rule or a likely premise, and adds conditions over the whole vocabulary.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from random import Random

from cci_asp import RuleError
from cci_asp.language.clauses import Atom, Clause, Literal, Role, Sign, holds
from cci_asp.language.kinds import likely_variables
from cci_asp.language.predicates import Kind
from cci_asp.language.program import Program, load_program
from cci_asp.language.terms import substituted, variables

PACKS = {
    "cci": 'extends = "cci"',
    "fci": 'extends = "fci"',
    "pc": 'extends = "pc"',
    "ccd": 'extends = "ccd"',
    "rfci": 'extends = "rfci"',
    "no-pdsep": 'extends = "fci"\nsearch = ["skeleton"]',
    "sigma": 'extends = "fci"\n[assumes]\ncycles = true\nseparation = "sigma"',
}
_PACK_WEIGHTS = (8, 5, 1, 2, 1, 1, 1)

_STARTS = (
    ("X,Y,arrow", "collider(X,Y,Z)"),
    ("X,Y,tail", "mark(Z,Y,arrow), non_collider(Z,Y,X)"),
    ("X,Y,tail", "mark(X,Y,circle), tail_path(Y,X), node(Z)"),
    ("X,Y,tail", "required(Y,X), adjacent(X,Y), node(Z)"),
    ("X,Y,arrow", "required(X,Y), adjacent(X,Y), node(Z)"),
    ("X,Y,arrow", "required(X,Y), required(Z,Y), X != Z, adjacent(X,Y)"),
    ("X,Y,arrow", "adjacent(X,Y), tier(X,A), tier(Y,B), A < B, node(Z)"),
    ("X,Y,arrow", "mark(Y,X,arrow), tier(X,A), tier(Y,B), A < B, node(Z)"),
    ("X,Y,arrow", "mark(Z,Y,arrow), adjacent(X,Y), tier(X,A), tier(Y,B), A < B"),
    ("X,Y,arrow", "adjacent(X,Y), forbidden(Y,X), node(Z)"),
    ("X,Y,tail", "adjacent(X,Y), forbidden(X,Y), node(Z)"),
    ("X,Y,arrow", "mark(Y,X,tail), mark(X,Y,circle), node(Z)"),
    ("X,Y,arrow", "sepset(X,Z,S), adjacent(X,Y), not member(S,Y), dependent(Z,Y,S)"),
    ("X,Y,arrow", "sepset(Z,W,S), member(S,X), adjacent(X,Y), dependent(Z,W,plus(S,Y))"),
    ("X,Y,tail", "supsep(Z,X,W,S), member(S,Y), v_structure(Z,Y,W), adjacent(X,Y)"),
    ("X,Y,tail", "NAME_two(S,Y), independent(X,Z,S), adjacent(X,Y)"),
    ("X,Y,arrow", "NAME_two(S,Y), dependent(X,Z,S), sepset(X,Z,empty), adjacent(X,Y)"),
    ("X,Y,arrow", "unconfirmed(X,Y), sepset(X,Z,S), dependent(X,Y,S), dependent(Z,Y,S)"),
    ("X,Y,tail", "unconfirmed(X,Y), mark(Z,Y,arrow), sepset(X,Z,S), member(S,Y)"),
    ("X,Y,Z,solid", "non_collider(X,Y,Z)"),
    ("X,Y,Z,solid", "mark(X,Y,tail), adjacent(Y,Z)"),
    ("X,Y,Z,dotted", "supsep(X,Y,Z,_)"),
    ("X,Y,Z,dotted", "collider(X,Y,Z)"),
    *((f"X,Y,{mark}", "mark(X,Y,circle), node(Z)") for mark in ("tail", "arrow")),
)

_ATOMS = (
    *("node(V)", "adjacent(V,V)", "associated(V,V)", "tail_path(V,V)", "open_edge(V,V)"),
    *(f"mark(V,V,{mark})" for mark in ("tail", "arrow", "circle", "arrow")),
    *(f"{name}(V,V,V)" for name in ("unshielded", "collider", "non_collider", "triangulated")),
    *("sepset(V,V,empty)", "sepset(V,V,_)", "supsep(V,V,V,_)", "member(_,V)"),
    *(f"{name}(V,V,SET)" for name in ("independent", "dependent")),
    *("unconfirmed(V,V)", "ambiguous(V,V,V)", "doubtful(V)"),
    *("tier(V,_)", "tier(V,2)", "tier(V,V)", "forbidden(V,V)", "required(V,V)"),
    *(f"assumed({name})" for name in ("acyclic", "no_latent", "no_selection", "no_selection")),
)
_SETS = ("empty", "plus(empty,V)", "plus(plus(empty,V),V)", "_")
_OTHERS = (
    "V != V",
    "V < V",
    "#count { U: adjacent(V,U) } >= 2",
    "#count { U: mark(U,V,arrow) } = 1",
    "mark(U,V,(arrow;circle)): adjacent(U,V)",
)
_TWO = """NAME_one(plus(empty,A),A) :- node(A).
NAME_two(plus(S,B),A) :- NAME_one(S,A), node(B), A != B.
"""
_ASKS = """ask(X,Y,S) :- adjacent(X,Y), sepset(_,_,S).
ask(X,Y,plus(S,V)) :- sepset(X,Y,S), node(V).
ask(X,Y,(empty; plus(empty,V); plus(plus(empty,V),W))) :- node(X), node(Y), node(V), node(W).
"""


@dataclass(frozen=True)
class RandomRule:
    """A rule file for one of `PACKS`. With `later`, that text runs in a stage after the last."""

    seed: int
    pack: str
    name: str
    text: str
    later: str = ""

    @property
    def asks(self) -> bool:
        return "dependent(" in self.text + self.later

    def __str__(self) -> str:
        later = f"% In a later stage:\n{self.later}" if self.later else ""
        return f"% Seed {self.seed}, pack {self.pack}\n{self.text}{later}"


def load(rules: list[RandomRule], folder: Path) -> Program:
    """Write rules of one pack into a folder, and load them together."""
    folder.mkdir(parents=True, exist_ok=True)
    stages = {"first": "".join(rule.text for rule in rules) + _ASKS * any(r.asks for r in rules)}
    stages["later"] = "".join(rule.later for rule in rules)
    manifest = PACKS[rules[0].pack]
    for stage, text in stages.items():
        if text:
            (folder / f"{stage}.lp").write_text(text)
            manifest += f'\n[[stages]]\nname = "{stage}"\nrules = ["{stage}.lp"]'
    (folder / "pack.toml").write_text(manifest)
    return load_program(folder)


def random_rule(seed: int, folder: Path) -> RandomRule:
    """Return the well-formed rule of a seed. `folder` is for trying candidates."""
    rng = Random(seed)
    (pack,) = rng.choices(list(PACKS), _PACK_WEIGHTS)
    while True:
        name = f"r{seed}"
        text = (_mutant(rng, pack) if rng.random() < 0.4 else _grammar(rng)).replace("NAME", name)
        later = ""
        if text.startswith("orient") and rng.random() < 0.1:
            later = _grammar(rng, plain=True).replace("NAME", name)
        claimant = (
            name if "orient(" in text else f"underline_{'solid' if 'solid' in text else 'dotted'}"
        )
        rule = RandomRule(seed, pack, claimant, text, later)
        try:
            load([rule], folder)
        except RuleError:
            continue
        return rule


def _grammar(rng: Random, plain: bool = False) -> str:
    starts = [s for s in _STARTS if not plain or (s[0].count(",") == 2 and "NAME" not in s[1])]
    head, body = rng.choice(starts)
    conditions = [_condition(rng) for _ in range(rng.choice((0, 1, 1, 2, 2, 3)))]
    atom = f"orient(NAME,{head})" if head.count(",") == 2 else f"underline({head})"
    text = f"{atom} :- {'; '.join((body, *conditions))}.\n" + _TWO * ("NAME_two" in body)
    # A sound clause beside the other keeps a proof from being vacuous, and so can hide it.
    return text + "orient(NAME,I,J,arrow) :- collider(I,J,_).\n" * (
        "orient" in atom and rng.random() < 0.25
    )


def _condition(rng: Random, names: str = "XYZ") -> str:
    form = (
        rng.choice(_OTHERS)
        if rng.random() < 0.15
        else rng.choice(("", "not ")) + rng.choice(_ATOMS)
    )
    pieces = form.replace("SET", rng.choice(_SETS)).split("V")
    order = rng.sample(list(names), len(names)) * len(pieces)
    return pieces[0] + "".join(name + piece for name, piece in zip(order, pieces[1:], strict=False))


@cache
def _built_in(pack: str) -> Program:
    return load_program(PACKS[pack].split('"')[1])


def _mutant(rng: Random, pack: str) -> str:
    """Change one literal of a built-in clause, or of a helper that it reads."""
    program = _built_in(pack)
    target = rng.choice([c for stage in program.stages for c in stage.clauses if c.rule])
    clauses = [target, *program.needs([target])]
    place = 0 if rng.random() < 0.6 else rng.randrange(len(clauses))
    clauses[place] = _changed(rng, clauses[place], program)

    def renamed(atom: Atom) -> Atom:
        if atom.is_("orient"):
            return replace(atom, arguments=("NAME", *atom.arguments[1:]))
        return Atom(f"NAME_{atom.name}", atom.arguments) if atom.is_helper else atom

    edge = Clause(
        target.head, (*clauses[0].body, holds("mark", *target.head.arguments[1:3], "circle"))
    )
    # A claim on no edge is an error, not a verdict. Unconfirmed edges have no firm marks.
    if "unconfirmed" not in program.inputs_of(clauses[:1]):
        clauses[0] = replace(edge, head=clauses[0].head)
    return "".join(f"{clause.map_atoms(renamed)}\n" for clause in clauses)


def _changed(rng: Random, clause: Clause, program: Program) -> Clause:
    kinds = likely_variables(clause, program.likely_kinds)
    vertices = [name for name, kind in kinds.items() if kind is Kind.VERTEX]
    body = list(clause.body)
    old = body.pop(place := rng.randrange(len(body)))
    change = rng.choice(("drop", "negate", "swap", "mark", "keep"))
    if change == "negate" and old.role in (Role.POSITIVE, Role.NEGATIVE):
        body.insert(place, Literal(old.formula, Sign.NOT if old.sign is Sign.PLAIN else Sign.PLAIN))
    elif change != "drop":
        pair = ["tail", "arrow"] if change == "mark" else rng.sample(vertices * 2, 2)
        swap = {} if change == "keep" else dict(zip(pair, pair[::-1], strict=True))
        body.insert(place, old.map_terms(lambda term: substituted(term, swap.get)))
    changed = replace(clause, body=tuple(body))
    bound = variables(*(term for atom in changed.atoms(Role.POSITIVE) for term in atom.arguments))
    loose = (v for v in variables(*changed.terms) if v in vertices and v not in bound)
    return replace(changed, body=(*body, *(holds("node", vertex) for vertex in loose)))
