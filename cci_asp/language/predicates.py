"""What a row of the vocabulary holds. The rows are in `vocabulary.py`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph
from cci_asp.knowledge import Knowledge
from cci_asp.language.sets import Members
from cci_asp.language.terms import Row, Term
from cci_asp.record.record import Record
from cci_asp.search.skeleton import Pair, Separator, Skeleton, Triple


class Kind(Enum):
    """What an argument stands for."""

    VERTEX = "variable"
    SET = "set"
    MARK = "mark"
    NUMBER = "number"
    ASSUMPTION = "assumption"
    STYLE = "style"
    RELATION = "relation"
    OTHER = "value"


class News(Enum):
    """What can change between two rounds of a run."""

    TAIL = auto()
    ARROW = auto()
    INDEPENDENT = auto()
    DEPENDENT = auto()
    SUPSEPS = auto()


Question = tuple[int, int, Term]
"""Two vertices in ascending order, and the term of a set."""


class Answer(NamedTuple):
    """The test behind an `ask`."""

    given: Members
    p_value: float
    independent: bool
    round: int


class RunView(Protocol):
    """What a row may read of a run. Vertex v is `names[v]`."""

    names: tuple[str, ...]
    skeleton: Skeleton
    assumptions: Assumptions
    knowledge: Knowledge
    supseps: dict[Triple, Separator]
    answers: dict[Question, Answer]

    def number(self, name: str) -> int:
        """Return the vertex of that name."""

    def ends(self) -> Mapping[Pair, str]:
        """Return each end's mark: (x, y) is y's end."""


class Told(Enum):
    """When an explanation states a premise."""

    ALWAYS = auto()
    UNLESS_PHRASED = auto()
    """It is routine, so a helper that has a phrase of its own leaves it out."""
    NEVER = auto()


class Phrase(NamedTuple):
    """Words for an atom, or its negation, whose arguments have the values in `where`."""

    text: str
    holds: bool
    told: Told
    where: Mapping[str, Term]


def says(text: str, told: Told = Told.ALWAYS, **where: Term) -> Phrase:
    """Word an atom that holds. `{X}` in the text stands for the argument X."""
    return Phrase(text, True, told, where)


def denies(text: str, told: Told = Told.ALWAYS, **where: Term) -> Phrase:
    """Word a negated atom. `X=ANY` is for `not p(_)`."""
    return Phrase(text, False, told, where)


@dataclass(frozen=True)
class Modelled:
    """How the prover guesses a predicate.

    Attributes:
        assumes: What that takes for granted, in words.
        files: The files of `rules/truth/` that derive it, with the run as first argument.
        rules: Such rules as text, over those files and `rules/truth/graph.lp`.
        is_true: Checks a guessed fact against the graph, without the solver.
    """

    assumes: str
    files: tuple[str, ...] = ()
    rules: str = ""
    is_true: Callable[[CausalGraph, Row], bool] | None = None

    def __post_init__(self) -> None:
        if not self.files and not self.rules:
            raise ValueError("a model needs rules: use Empty for a predicate that has no facts")


@dataclass(frozen=True)
class Empty:
    """The prover takes a predicate to have no facts, for the reason in `assumes`."""

    assumes: str


@dataclass(frozen=True, eq=False)
class Entry:
    """A predicate of the vocabulary. `arguments` gives each argument's name and kind."""

    name: str
    arguments: Mapping[str, Kind]
    meaning: str

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple(self.arguments.values())

    def __str__(self) -> str:
        return f"{self.name}({','.join(self.arguments)})" if self.arguments else self.name


@dataclass(frozen=True, eq=False)
class Input(Entry):
    """A predicate that rules read.

    Attributes:
        supply: Returns a run's facts. A set is given by its `Members`, and then gets a term and
            `member` facts, or by a term that it has already.
        words: The first phrase that fits is used.
        proof: What the prover assumes. With None, a rule that reads it cannot be proved.
        axioms: The files of `rules/lemmas/given/` that say what its facts mean in first-order
            logic. With none, a proof for any size must hold whatever facts it has.
        stored: Returns the facts from a result, over names, with a set as a tuple of names. With
            None, the result keeps the supplied facts themselves.
        symmetric: Two arguments that can be swapped. `supply` and `stored` give one way round.
        changes: The news after which `supply` is asked again.
        test: Returns the independence test behind a fact, for its p-value.
    """

    supply: Callable[[RunView], Iterable[tuple[Any, ...]]]
    words: tuple[Phrase, ...]
    proof: Modelled | Empty | None = None
    axioms: tuple[str, ...] = ()
    stored: Callable[[Record], Iterable[tuple[Any, ...]]] | None = None
    symmetric: tuple[int, int] | None = None
    changes: frozenset[News] = field(default_factory=frozenset)
    test: Callable[..., Separator | Answer] | None = None
