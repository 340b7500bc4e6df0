"""Random clauses. Each literal uses only what earlier ones bound, so every clause is safe."""

from itertools import combinations
from typing import NamedTuple

from tests.engine.plain_clingo.terms import MARKS, Kind

_VARIABLES = (
    *("X", "Y", "Z", "A", "B", "S", "M", "N", "P", "X'", "_V"),
    *("Run", "Run__", "R", "Any__0", "Any__1", "Any0", "Value0", "A0"),
)
_LOCAL_NAMES = 5
_MOST_VARIABLES = 5
"""Beyond this many, a literal binds no new one, so that grounding stays small."""

_RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
_ORDERED = (Kind.VERTEX, Kind.NUMBER, Kind.VALUE)
_INLINE_COMMENTS = (' %* a "quote *% ', ' % not "this", 100%. \n    ', " %* %* ; *% . *% ")


class Predicate(NamedTuple):
    name: str
    kinds: tuple[Kind, ...]

    @property
    def signature(self):
        return self.name, len(self.kinds)


class Clause:
    """One clause in the making.

    Args:
        terms: The file's source of terms.
        readable: The predicates of lower strata. One that is listed twice is drawn twice as often.
        monotone: Whether to keep to the aggregates that more edges can only make true.
    """

    def __init__(self, terms, readable, monotone):
        self.terms, self.rng, self.chance = terms, terms.rng, terms.chance
        self.readable, self.monotone = readable, monotone
        names = self.rng.sample(_VARIABLES, len(_VARIABLES))
        self.local_names, self.global_names = names[:_LOCAL_NAMES], names[_LOCAL_NAMES:]
        self.scope, self.body, self.read = {}, [], set()

    def variable(self, kind):
        """Return a new global variable, which the caller must bind."""
        return self._fresh(kind, self.scope, self.global_names)

    def join(self, predicate=None):
        """Add a positive atom, which may bind variables."""
        predicate = predicate or self.rng.choice(self.readable)
        self.body.append(self._binding(predicate, self.scope, self.global_names, "positive atom"))

    def assign(self):
        """Bind a new variable by an equation or an aggregate."""
        if self.monotone or self.chance(0.4):
            kind = self.rng.choice(_ORDERED)
            value = self.terms.several(kind, self.scope, "comparison")
        else:
            self.terms.features.add("aggregate assigned")
            value = self._aggregate()
            kind = Kind.VALUE if value.startswith(("#min", "#max")) else Kind.NUMBER
        sides = self.rng.sample([self.variable(kind), value], 2)
        self.body.append(" = ".join(sides))

    def restrict(self):
        """Add a literal that binds nothing."""
        makers = [self._negated] * 3 + [self._comparison, self._guarded] * 2
        makers += [] if self.monotone else [self._conditional] * 2
        self.body.append(self.rng.choice(makers)(self.scope))

    def head(self, predicate, may_grow=True):
        """Return a head. In a recursion it must not grow, or it would never stop."""
        arguments = []
        for kind in predicate.kinds:
            unused = [v for v in self.scope if self.scope[v] is kind and v not in arguments]
            marks = [v for v in self.scope if self.scope[v] is Kind.MARK]
            if kind is Kind.VALUE and marks and self.chance(0.3, "mark among other values"):
                arguments.append(self.rng.choice(marks))
            elif unused and self.chance(0.8):
                arguments.append(self.rng.choice(unused))
            else:
                arguments.append(self.terms.several(kind, self.scope if may_grow else {}, "head"))
        return self._written(predicate, arguments, "head")

    def text(self, head):
        """Return the finished clause, with its body in any order."""
        self.rng.shuffle(self.body)
        written = ""
        for place, literal in enumerate(self.body, 1):
            written += literal
            if place < len(self.body):
                # After a conditional literal, a comma would continue the condition.
                written += "; " if " : " in literal or self.chance(0.2) else ", "
            if self.chance(0.02, "comment in a clause"):
                written += self.rng.choice(_INLINE_COMMENTS)
        return f"{head} :- {written}." if written else f"{head}."

    def _fresh(self, kind, scope, names):
        name = next((name for name in names if name not in scope), f"V{len(scope)}")
        scope[name] = kind
        return name

    def _binding(self, predicate, scope, names, place):
        before, arguments = dict(scope), []
        for kind in predicate.kinds:
            known = [v for v in before if before[v] is kind and v not in arguments]
            room = len(scope) < _MOST_VARIABLES or kind in (Kind.SET, Kind.ASKED)
            if known and self.chance(0.55):
                arguments.append(self.rng.choice(known))
            elif self.chance(0.6 if kind is Kind.MARK else 0.15):
                arguments.append(self.terms.several(kind, before, place))
            elif not room or self.chance(0.12):
                arguments.append(self._anonymous(kind, place))
            elif kind is Kind.ASKED and self.chance(0.4, "answer matched by plus"):
                inner, vertex = (self._fresh(each, scope, names) for each in (kind, Kind.VERTEX))
                arguments.append(f"plus({inner},{vertex})")
            else:
                arguments.append(self._fresh(kind, scope, names))
        return self._reading(predicate, arguments, place)

    def _bound(self, predicate, scope, place, anonymous=0.2):
        arguments = []
        for kind in predicate.kinds:
            unused = {v: scope[v] for v in scope if v not in arguments}
            if self.chance(anonymous if kind in unused.values() else 2 * anonymous):
                arguments.append(self._anonymous(kind, place))
            else:
                arguments.append(self.terms.several(kind, unused, place))
        return self._reading(predicate, arguments, place)

    def _anonymous(self, kind, place):
        self.terms.features.add(f"_ in {place}")
        if kind is Kind.VALUE and self.chance(0.4, "_ inside a term"):
            return self.rng.choice(("f(_)", "(_,_)"))
        if kind is Kind.ASKED and self.chance(0.4, "_ inside a term"):
            return "plus(_,_)"
        return "_"

    def _reading(self, predicate, arguments, place):
        self.read.add(predicate.signature)
        if Kind.SET in predicate.kinds or Kind.ASKED in predicate.kinds:
            known = ("sepset", "supsep", "member", "independent", "dependent")
            if predicate.name in known:
                self.terms.features.add(f"{predicate.name} in {place}")
        return self._written(predicate, arguments, place)

    def _written(self, predicate, arguments, place):
        if not arguments:
            return predicate.name
        kinds, listed = predicate.kinds, ",".join(arguments)
        alike = [(a, b) for a, b in combinations(range(len(kinds)), 2) if kinds[a] is kinds[b]]
        if alike and self.chance(0.06, f"pool of argument lists in {place}"):
            a, b = self.rng.choice(alike)
            arguments[a], arguments[b] = arguments[b], arguments[a]
            listed += ";" + ",".join(arguments)
        return f"{predicate.name}({listed})"

    def _negated(self, scope, place="negated atom"):
        sign = "not not" if self.chance(0.2, "not not") else "not"
        return f"{sign} {self._bound(self.rng.choice(self.readable), scope, place)}"

    def _comparison(self, scope, place="comparison"):
        if not scope:
            return self.rng.choice(("#true", "not #false", "1 < 2"))
        left = self.rng.choice(list(scope))
        kind, others = scope[left], {v: scope[v] for v in scope if v != left}
        relations = _RELATIONS if kind in _ORDERED else _RELATIONS[:2]
        text = f"{left} {self.rng.choice(relations)} {self.terms.several(kind, others, place)}"
        if kind in _ORDERED and self.chance(0.2, "chained comparison"):
            text += f" {self.rng.choice(relations[1:])} {self.terms.several(kind, others, place)}"
        return f"not {text}" if self.chance(0.12, "negated comparison") else text

    def _condition(self, scope, place):
        """Return a condition, and the scope with its local variables."""
        inner = dict(scope)
        literals = [self._binding(self.rng.choice(self.readable), inner, self.local_names, place)]
        if self.chance(0.3):
            maker = self._comparison if self.monotone or self.chance(0.5) else self._negated
            literals.append(maker(inner, place))
        return ", ".join(literals), inner

    def _conditional(self, scope):
        self.terms.features.add("conditional literal")
        vertices = [name for name in scope if scope[name] is Kind.VERTEX]
        if vertices and self.chance(0.35, "pool over neighbours"):
            return self._pool_over_neighbours(self.rng.choice(vertices))
        condition, inner = self._condition(scope, "condition")
        place = "conditional head"
        if self.chance(0.3):
            literal = self._comparison(inner, place)
        elif self.chance(0.4):
            literal = self._negated(inner, place)
        else:
            literal = self._bound(self.rng.choice(self.readable), inner, place, anonymous=0)
        return f"{literal} : {condition}"

    def _pool_over_neighbours(self, vertex):
        """Return a conditional literal whose instances often need different parts of a pool."""
        other = self.local_names[0]
        first, second = self.rng.sample(MARKS, 2)
        forms = (
            "mark({other},{vertex},({first};{second})) : adjacent({other},{vertex})",
            "mark({other},{vertex},{first};{vertex},{other},{second}) : adjacent({other},{vertex})",
            "not adjacent({other},(0;1)) : adjacent({vertex},{other})",
            "not adjacent({other},2..3) : adjacent({vertex},{other})",
            "{other}\\3 = (0;1) : adjacent({vertex},{other})",
            "{other} > 1 : mark({other},{vertex},({first};{second}))",
            "{other} != {vertex} : adjacent((0;1),{other})",
        )
        return self.rng.choice(forms).format(vertex=vertex, other=other, first=first, second=second)

    def _aggregate(self):
        functions = (
            ("#count",) if self.monotone else ("#count", "#sum", "#sum+", "#min", "#max", "")
        )
        function = self.rng.choice(functions)
        self.terms.features.add(f"{function or 'set'} aggregate")
        elements = (self._element(function) for _ in range(self.rng.choice((1, 1, 2))))
        return f"{function}{{ {'; '.join(elements)} }}"

    def _element(self, function):
        place = "aggregate"
        condition, inner = self._condition(self.scope, place)
        if not function:
            atom = self._bound(self.rng.choice(self.readable), inner, place, anonymous=0)
            return f"{self.rng.choice(('', '', 'not '))}{atom} : {condition}"
        own = [name for name in inner if name not in self.scope]
        weights = [name for name in own if inner[name] in _ORDERED]
        if weights and self.chance(0.6):
            weight = self.rng.choice(weights)
        else:
            weight = self.terms.several(Kind.NUMBER, inner, place)
        rest = self.rng.sample(own, self.rng.randint(0, len(own)))
        return f"{','.join((weight, *rest))} : {condition}"

    def _guarded(self, scope):
        def guard():
            return self.terms.several(Kind.NUMBER, scope, "guard")

        text = self._aggregate()
        if self.monotone:
            return f"{text} >= {guard()}"
        sides = self.rng.choice((("left",), ("right",), ("right",), ("left", "right")))
        self.terms.features.add(f"guard on the {' and '.join(sides)}")
        if "left" in sides:
            text = f"{guard()} {self.rng.choice(('<=', '<=', *_RELATIONS))} {text}"
        if "right" in sides:
            text = f"{text} {self.rng.choice(_RELATIONS)} {guard()}"
        if self.chance(0.25, "negated aggregate"):
            text = f"{self.rng.choice(('not', 'not', 'not not'))} {text}"
        return text
