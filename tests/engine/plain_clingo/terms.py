"""Random terms, typed so that the rules made of them are safe, finite and able to fire."""

from enum import Enum, auto


class Kind(Enum):
    """What a term stands for."""

    VERTEX = auto()
    MARK = auto()
    NUMBER = auto()
    SET = auto()
    """A separating set. Sets are opaque, so they are never ordered or put inside a VALUE."""
    ASKED = auto()
    """The set of an answer. It is never extended by `plus`, or questions would have no end."""
    VALUE = auto()
    """Any term that holds no set."""


FEWEST_VERTICES = 4
MARKS = ("tail", "arrow", "circle")

WORDS = ("k", "near", "node", "run", "any", "none", "orient", "claim")
"""Each may be a #const in one file, a plain symbol in another, and a predicate in either."""

_STRINGS = (
    '"a"',
    '"50%"',
    '"%* no comment *%"',
    r'"say \"X\""',
    '"a,b"',
    '"(1;2"',
    '"]_)"',
    '"größe → 日"',
    '"1..2"',
    '"."',
    r'"back\\"',
    r'"two\nlines"',
    '"@f #include"',
    '"put(0,0,0,1,tail)"',
)


class Terms:
    """Draws terms without free variables. A scope maps each bound variable to its kind."""

    def __init__(self, rng, constants, features):
        self.rng = rng
        self.constants = constants
        self.features = features

    def chance(self, share, feature=None):
        """Return True that often, and then record the feature."""
        happens = self.rng.random() < share
        if happens and feature:
            self.features.add(feature)
        return happens

    def several(self, kind, scope, place):
        """Return a term, or now and then a pool or an interval."""
        if self.chance(0.1, f"pool in {place}"):
            return f"({self.one(kind, scope)};{self.one(kind, scope)})"
        if kind in (Kind.VERTEX, Kind.NUMBER, Kind.VALUE) and self.chance(0.08):
            self.features.add(f"interval in {place}")
            if kind is Kind.VERTEX:
                return f"{self.rng.randint(0, 1)}..{self.one(kind, scope)}"
            return f"{self.rng.randint(-1, 1)}..{self.rng.randint(1, 3)}"
        return self.one(kind, scope)

    def one(self, kind, scope):
        """Return a term that has one value."""
        variables = [name for name in scope if scope[name] is kind]
        if variables and self.chance(0.85):
            # The latest are likeliest, so that what a condition binds tends to be used.
            return self.rng.choices(variables, [2**place for place in range(len(variables))])[0]
        constants = [name for name in self.constants if self.constants[name] is kind]
        if constants and self.chance(0.6, "#const read"):
            return self.rng.choice(constants)
        match kind:
            case Kind.VERTEX:
                return str(self.rng.randrange(FEWEST_VERTICES))
            case Kind.MARK:
                return self.rng.choice(MARKS)
            case Kind.NUMBER:
                return self._number(scope)
            case Kind.SET:
                return "empty"
            case Kind.ASKED:
                return self._asked(scope)
        return self._value(scope)

    def _number(self, scope):
        operands = [name for name in scope if scope[name] in (Kind.VERTEX, Kind.NUMBER)]
        if operands and self.chance(0.4, "arithmetic"):
            forms = ("{}+1", "{}-{}", "{}*2", "{}\\2", "4/{}", "|{}-{}|", "-{}", "{}&1", "{}**2")
            return self.rng.choice(forms).format(*self.rng.choices(operands, k=2))
        return str(self.rng.choice((-1, 0, 1, 1, 1, 2, 2, 3)))

    def _asked(self, scope):
        term = self.one(Kind.SET, scope)
        for feature in ("plus", "nested plus"):
            if not self.chance(0.45, feature):
                break
            term = f"plus({term},{self.one(Kind.VERTEX, scope)})"
        return term

    def _value(self, scope):
        if self.chance(0.3, "string"):
            return self.rng.choice(_STRINGS)
        if self.chance(0.3):
            return self.rng.choice(WORDS)
        if self.chance(0.6, "tuple or function"):
            form = self.rng.choice(("f({})", "f({})", "({},{})", "({},{})", "({},)", "-f({})"))
            return form.format(self.one(Kind.VERTEX, scope), self.one(Kind.VALUE, scope))
        return self.one(self.rng.choice((Kind.VERTEX, Kind.NUMBER)), scope)
