"""Random rule files that are valid and stratified, and that may read the files before them."""

from tests.engine.plain_clingo.clauses import Clause, Predicate
from tests.engine.plain_clingo.terms import FEWEST_VERTICES, WORDS, Kind, Terms

_V, _S = Kind.VERTEX, Kind.SET
_NODE, _ADJACENT = Predicate("node", (_V,)), Predicate("adjacent", (_V, _V))
_MARK = Predicate("mark", (_V, _V, Kind.MARK))
_SEPSET, _MEMBER = Predicate("sepset", (_V, _V, _S)), Predicate("member", (_S, _V))
_ANSWERS = [Predicate(name, (_V, _V, Kind.ASKED)) for name in ("independent", "dependent")]

INPUTS = [_NODE, *[_ADJACENT] * 3, *[_MARK] * 4, *[_SEPSET] * 3, *[_MEMBER] * 2]
SUPSEP = [Predicate("supsep", (_V, _V, _V, _S))] * 3
UNCONFIRMED = [Predicate("unconfirmed", (_V, _V))]
KNOWLEDGE = [
    Predicate("tier", (_V, Kind.NUMBER)),
    Predicate("required", (_V, _V)),
    Predicate("forbidden", (_V, _V)),
] * 2

_PAIRS = ("associated", "tail_path", "open_edge")
_TRIPLES = ("unshielded", "collider", "non_collider", "v_structure")
_PATHS = ("corner", "bypass", "triangulated", "passes", "leads_to")
_LIBRARY = [
    Predicate(name, (_V,) * arity)
    for arity, names in ((2, _PAIRS), (3, _TRIPLES + _PATHS), (4, ("carries",)))
    for name in names
]
_HELPER_NAMES = (
    *("p", "q", "p'", "_p", "k", "near", "any", "claim", "run", "wants", "put", "needed", "why"),
    *("stored_sepset", "has_stored_sepset", "firm_mark", "left_open", "size", "goal0", "plus"),
)
_HELPER_KINDS = (*[_V] * 7, Kind.NUMBER, Kind.NUMBER, Kind.VALUE, Kind.VALUE, _S, Kind.MARK)
_ASSUMPTIONS = ("acyclic", "no_latent", "no_selection")
_HARMLESS = ("#show.", "#show node/1.", "#show X : node(X).", "#defined mark/3.", "#program base.")

_HIDDEN = "orient(hidden,X,Y,tail) :- adjacent(X,Y)."
_COMMENTS = (
    ('% a line with "one quote, 100% and größe\n', ""),
    (f"% *% {_HIDDEN}\n", ""),
    (f"%* {_HIDDEN} *% ", ""),
    (f"%* outer %* inner *%\n{_HIDDEN} *%\n", ""),
    ('%* the "old *% ', ' %* rule" *%'),
    # Inside a block comment too, % comments out the rest of its line.
    (f"%* 50% sure *% {_HIDDEN}\n*% ", ""),
    ('%* "50%" is\nhalf *% ', ""),
    ("", ' % #include "other.lp". #script @f'),
    ("%: near(X,Y): X is {near} Y\n", ""),
)


class Layer:
    """Files that see each other's helpers: those of a pack, or those given with `rules=`.

    A file reads only the files before it, so that they can be evaluated in order.

    Args:
        below: The layer whose helpers this one sees too, if any.
        features: A set that gains the name of each form that is written.
        monotone: See `Clause`.
    """

    def __init__(self, rng, prefix, features, monotone, below=None):
        self.rng, self.prefix, self.features, self.monotone = rng, prefix, features, monotone
        self.visible = dict(below.visible) if below else {p.signature: p for p in _LIBRARY}
        self.defined, self.borrowed = set(), set()
        self.rules = 0

    def rule_name(self):
        """Return a new name for a rule, or now and then the last one again."""
        self.rules += self.rng.random() < 0.85
        return f"{self.prefix}{self.rules}"

    def colliders(self):
        """Return a small file that gives the later ones marks to read."""
        self.borrowed.add(("collider", 3))
        return ("orient(colliders, I, J, arrow) :- collider(I, J, _).",)

    def file(self, inputs):
        """Return the statements of a new file."""
        file = _File(self, inputs)
        statements = file.statements()
        self.borrowed |= file.read - file.helpers.keys()
        for signature, helper in file.helpers.items():
            if signature in self.defined:  # It is now ambiguous for a third file.
                self.visible.pop(signature, None)
            else:
                self.visible[signature] = helper
            self.defined.add(signature)
        return statements


class _File:
    def __init__(self, layer, inputs):
        self.layer, self.rng, self.features = layer, layer.rng, layer.features
        self.terms = Terms(self.rng, {}, self.features)
        self.chance = self.terms.chance
        self.helpers, self.read = {}, set()
        for _ in range(self.rng.choice((0, 1, 1, 2, 2, 3))):
            helper = self._new_helper()
            if helper.signature not in layer.borrowed:
                self.helpers[helper.signature] = helper
        outside = [p for p in layer.visible.values() if p.signature not in self.helpers]
        of_files = [p for p in outside if p not in _LIBRARY]
        self.readable = [*inputs, *self.rng.sample(outside, 3), *of_files]

    def statements(self):
        written = self._constants()
        if self.chance(0.4, "ask"):
            written.append(self._ask())
            self.readable += _ANSWERS * 3
            if self.chance(0.3):
                written.append(self._ask())
        pending = list(self.helpers.values())
        while pending:
            size = 2 if len(pending) > 1 and self.chance(0.15, "two helpers in a stratum") else 1
            stratum, pending = pending[:size], pending[size:]
            written += self._definitions(stratum)
            self.readable += stratum * 4
        written += [self._underline(helper) for helper in self.helpers.values()]
        written += [self._probe()] if self.chance(0.6) else []
        written += self._mark_or_word() if self.chance(0.02, "mark among other values") else []
        written += [self._orient() for _ in range(self.rng.randint(1, 2))]
        if self.chance(0.1, "ignored directive"):
            written.append(self.rng.choice(_HARMLESS))
        self.rng.shuffle(written)
        return tuple(map(self._commented, written))

    def _new_helper(self):
        if self.chance(0.2, "helper shadows the library"):
            return self.rng.choice([p for p in _LIBRARY if p.name in _PAIRS + _TRIPLES])
        if self.helpers and self.chance(0.2, "helper's name reused"):
            name = self.rng.choice(list(self.helpers))[0]
        elif self.layer.defined and self.chance(0.2, "helper in two files"):
            name, arity = self.rng.choice(sorted(self.layer.defined))
            return Predicate(name, (_V,) * arity)
        else:
            name = self.rng.choice(_HELPER_NAMES)
        arity = 0 if self.chance(0.12, "helper without arguments") else self.rng.randint(1, 3)
        return Predicate(name, tuple(self.rng.choices(_HELPER_KINDS, k=arity)))

    def _constants(self):
        written = []
        for name in self.rng.sample(WORDS, self.rng.choice((0, 0, 1, 2, 3))):
            kind = self.rng.choice((Kind.NUMBER, Kind.NUMBER, _V, Kind.MARK, Kind.VALUE))
            numbers = [k for k, other in self.terms.constants.items() if other is Kind.NUMBER]
            if kind is Kind.NUMBER and numbers and self.chance(0.7, "#const chained"):
                value = self.rng.choice(numbers) + self.rng.choice(("", "+1", "-1", "*2"))
            else:
                value = self._constant_value(kind)
            if self.chance(0.15, "#const [override]"):
                written.append(f"#const {name} = {value}. [override]")
                written.append(f"#const {name} = {self._constant_value(kind)}. [default]")
            else:
                written.append(f"#const {name} = {value}.")
            self.terms.constants[name] = kind
        return written

    def _constant_value(self, kind):
        values = {
            Kind.NUMBER: ("1", "2", "-1", "1+1", "3-2"),
            Kind.VERTEX: tuple(map(str, range(FEWEST_VERTICES))),
            Kind.MARK: ("tail", "arrow", "circle"),
            Kind.VALUE: ('"50%"', "f(1)", "(1,2)", "other", "#sup"),
        }
        return self.rng.choice(values[kind])

    def _clause(self):
        return Clause(self.terms, self.readable, self.layer.monotone)

    def _extend(self, clause, joins, may_assign=True):
        for _ in range(joins):
            clause.join()
        if may_assign and self.chance(0.2):
            clause.assign()
        for _ in range(self.rng.choice((0, 1, 1, 1, 2))):
            clause.restrict()
        if self.chance(0.03, "assumed"):
            sign = self.rng.choice(("", "not "))
            clause.body.append(f"{sign}assumed({self.rng.choice(_ASSUMPTIONS)})")
        self.read |= clause.read

    def _definitions(self, stratum):
        for helper in stratum:
            for _ in range(self.rng.choice((1, 1, 2))):
                clause = self._clause()
                if not self.chance(0.12, "fact"):
                    self._extend(clause, self.rng.randint(1, 2))
                yield clause.text(clause.head(helper))
            if len(stratum) > 1 or self.chance(0.25):
                self.features.add("recursion")
                clause = self._clause()
                clause.join(self.rng.choice(stratum))
                self._extend(clause, 1, may_assign=False)
                yield clause.text(clause.head(helper, may_grow=False))

    def _ask(self):
        clause = self._clause()
        clause.join(self.rng.choice((_SEPSET, _SEPSET, _ADJACENT, _MARK, *self.readable[-2:])))
        self._extend(clause, self.rng.randint(0, 1))
        return clause.text(clause.head(Predicate("ask", (_V, _V, Kind.ASKED))))

    def _underline(self, helper):
        """Show a helper's atoms in the result, even where no mark depends on them."""
        clause = self._clause()
        clause.join(helper)
        if self.chance(0.5):
            self._extend(clause, 0)
        places = [name for name in clause.scope if clause.scope[name] is _V]
        for name, kind in list(clause.scope.items()):
            if kind is _S:
                places.append(clause.variable(_V))
                clause.body.append(f"member({name},{places[-1]})")
            elif kind is Kind.VALUE and self.chance(0.5):
                relation = self.rng.choice(("<", ">=", "=", "!="))
                clause.body.append(f"{name} {relation} {self.terms.one(kind, {})}")
            elif kind is Kind.NUMBER:
                places.append(f"|{name}|\\{FEWEST_VERTICES}")
        while len(places) < 3:
            places.append(self.terms.several(_V, {}, "head"))
        style = self.rng.choice(("solid", "dotted"))
        return clause.text(f"underline({','.join(self.rng.sample(places, 3))},{style})")

    def _probe(self):
        """Show for which pairs one literal holds, with no other literal to hide it."""
        clause = self._clause()
        x, y = clause.variable(_V), clause.variable(_V)
        clause.body += [f"node({x})", f"node({y})"]
        clause.restrict()
        self.read |= clause.read
        return clause.text(f"underline({x},{y},{x},{self.rng.choice(('solid', 'dotted'))})")

    def _mark_or_word(self):
        """A helper's argument may hold marks and other terms too."""
        end = f"end_{self.layer.rule_name()}"
        return [
            f"{end}(X,Y,M) :- mark(X,Y,M).",
            f"{end}(X,Y,absent) :- sepset(X,Y,_).",
            f"underline(X,X,Y,solid) :- {end}(X,Y,M), M {self.rng.choice(('=', '!='))} absent.",
        ]

    def _orient(self):
        clause = self._clause()
        x, y = clause.variable(_V), clause.variable(_V)
        edge = self.rng.choice(("mark({},{},circle)",) * 3 + ("adjacent({},{})", "mark({},{},_)"))
        clause.body.append(edge.format(x, y))
        self._extend(clause, self.rng.choice((0, 1, 1, 2)))
        mark, name = self.rng.choice(("tail", "arrow")), self.layer.rule_name()
        if self.chance(0.04, "pool in orient"):
            return clause.text(
                self.rng.choice(
                    (
                        f"orient({name},{x},{y},(tail;arrow))",
                        f"orient(({name};{name}_b),{x},{y},{mark})",
                        f"orient({name},{x},{y},{mark};{name},{y},{x},tail)",
                    )
                )
            )
        marks = [v for v in clause.scope if clause.scope[v] is Kind.MARK]
        if marks and self.chance(0.5, "mark from a variable"):
            mark = self.rng.choice(marks)
            clause.body.append(f"{mark} != circle")
        return clause.text(f"orient({name},{x},{y},{mark})")

    def _commented(self, statement):
        if not self.chance(0.06, "comment"):
            return statement
        before, after = self.rng.choice(_COMMENTS)
        return before + statement + after
