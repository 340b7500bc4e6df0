"""Reads a rule file through `clingo.ast`, and refuses what is not a normal logic program."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate
from typing import Any, NoReturn

import clingo
from clingo import ast
from clingo.ast import AST, ASTType

from cci_asp.errors import RuleError
from cci_asp.language.clauses import (
    Aggregate,
    Atom,
    Boolean,
    Clause,
    Comparison,
    Conditional,
    Element,
    Guard,
    Literal,
    ParsedFile,
    Sign,
)
from cci_asp.language.comments import without_comments
from cci_asp.language.terms import (
    INTERVAL,
    Function,
    Operation,
    Pool,
    Term,
    Text,
    Variable,
    subterms,
)

MAX_FILE_CHARACTERS = 1_000_000
MAX_TERM_DEPTH = 100
"""The passes recurse over terms, and must stay within Python's limit on that."""

_IGNORED = {ASTType.Comment, ASTType.Defined, ASTType.ShowSignature, ASTType.ShowTerm}

# In the order of clingo's enumerations.
_SIGNS = (Sign.PLAIN, Sign.NOT, Sign.NOT_NOT)
_UNARY = ("-", "~", "|")
_BINARY = ("^", "?", "&", "+", "-", "*", "/", "\\", "**")
_COMPARISONS = (">", "<", "<=", ">=", "!=", "=")
_AGGREGATES = ("#count", "#sum", "#sum+", "#min", "#max")


def parse(path: str, text: str) -> ParsedFile:
    """Parse the text of a rule file.

    Raises:
        RuleError: With the file and line of a syntax error, an unsafe variable or a refused form.
    """
    if len(text) > MAX_FILE_CHARACTERS:
        raise RuleError(f"{path}: longer than the limit of {MAX_FILE_CHARACTERS:,} characters")
    code = without_comments(path, text)
    statements: list[AST] = []
    _run_clingo(path, code, lambda log: ast.parse_string(code, statements.append, logger=log))
    clauses: list[Clause] = []
    constants: dict[str, Term] = {}
    for statement in statements:
        kind, reader = statement.ast_type, _Reader(path, statement.location.begin.line)
        if kind == ASTType.Rule:
            clauses.append(reader.clause(statement, len(clauses)))
        elif kind == ASTType.Definition:
            if not statement.is_default or statement.name not in constants:
                constants[statement.name] = reader.constant(statement)
        elif kind not in _IGNORED and str(statement) != "#program base.":
            reader.refuse(
                f"`{statement}` is not allowed: a rule file holds only rules of the form "
                "`head :- body.`"
            )
    _run_clingo(path, code, lambda log: _check_safety(code, log))
    return ParsedFile(tuple(clauses), constants)


def parse_statements(path: str, text: str, line: int = 1) -> list[Clause]:
    """Parse implications, such as `a; b :- c.` and `:- c.`, of a text that starts on `line`.

    Each becomes a clause with the head `false`, whose body holds where the implication fails. A
    head may say that something exists, as `p(X,_)` and `p(X,Y) : q(Y)` do.

    Raises:
        RuleError: With the file and line of a fault.
    """
    code = without_comments(path, "\n" * (line - 1) + text)
    nodes: list[AST] = []
    _run_clingo(path, code, lambda log: ast.parse_string(code, nodes.append, logger=log))
    clauses: list[Clause] = []
    for node in nodes[1:]:  # The first is `#program base.`
        clauses.append(_Reader(path, node.location.begin.line).violation(node, len(clauses)))
    return clauses


def layout(path: str, text: str) -> list[list[slice]]:
    """Return where the head and each condition of each rule stand, in a text that `parse` accepts.

    >>> text = "%* a *% p(X) :- q(X),\\n  not r(X)."
    >>> [text[place] for place in layout("a.lp", text)[0]]
    ['p(X)', 'q(X)', 'not r(X)']
    """
    code = without_comments(path, text)
    lines, starts = code.split("\n"), [0, *accumulate(len(each) + 1 for each in text.split("\n"))]

    def offset(position: ast.Position) -> int:
        before = lines[position.line - 1].encode()[: position.column - 1]  # clingo counts bytes.
        return starts[position.line - 1] + len(before.decode())

    nodes: list[AST] = []
    _run_clingo(path, code, lambda log: ast.parse_string(code, nodes.append, logger=log))
    rules = ((node.head, *node.body) for node in nodes if node.ast_type == ASTType.Rule)
    return [[slice(*map(offset, part.location)) for part in parts] for parts in rules]


def _check_safety(code: str, log: Any) -> None:
    control = clingo.Control(logger=log)
    control.add("base", [], code)
    control.ground([])  # Checks every rule and constant, and instantiates none.


def _run_clingo(path: str, code: str, action: Callable[[Any], None]) -> None:
    messages: list[str] = []
    try:
        action(lambda _, message: messages.append(message))
    except RuntimeError as error:
        first = next((message for message in messages if ": error: " in message), str(error))
        line, cause = _read_message(first)
        last_line = code.count("\n") + 1
        raise RuleError(f"{path}:{min(line, last_line)}: {cause}") from None


def _read_message(message: str) -> tuple[int, str]:
    """Return the line and the cause. Each of its remarks is `<source>:line:span: kind: text`."""
    numbers, remarks = [], []
    for remark in message.splitlines():
        if remark.startswith("<") and remark.count(": ") >= 2:
            place, _, remark = remark.split(": ", 2)
            numbers.append(int(place.split(":")[1]))
        remarks.append(remark)
    cause = " ".join(" ".join(remarks).split())
    if cause.startswith("unsafe variables"):
        unsafe = (each[1:].removesuffix("' is unsafe") for each in remarks if each[:1] == "'")
        cause = (
            f"unsafe variable {', '.join(name for name in unsafe if '#' not in name) or '_'}: each "
            "variable must occur in a body atom that is not under `not`"
        )
    if "unexpected EOF" in cause:
        cause += " (is the final full stop missing?)"
    return numbers[0] if numbers else 1, cause


class _Reader:
    """Turns one statement of clingo's syntax tree into plain values."""

    def __init__(self, path: str, line: int) -> None:
        self._path, self._line = path, line

    def refuse(self, cause: str) -> NoReturn:
        raise RuleError(f"{self._path}:{self._line}: {cause}")

    def constant(self, definition: AST) -> Term:
        value = self.term(definition.value)
        if definition.name in subterms(value):
            self.refuse(f"the constant {definition.name} is defined by itself")
        return value

    def clause(self, rule: AST, statement: int) -> Clause:
        head = rule.head
        if head.ast_type == ASTType.TheoryAtom:
            self.refuse("theory atoms are not allowed")
        if head.ast_type != ASTType.Literal:
            self.refuse(
                "choice rules and disjunctions are not allowed: a mark must follow from the "
                "facts, not from a guess"
            )
        literal = self.literal(head)
        if not isinstance(literal.formula, Atom) or literal.sign is not Sign.PLAIN:
            self.refuse(
                "a rule needs an atom as its head; a constraint would discard the whole round"
            )
        return Clause(literal.formula, self.body(rule), self._path, statement)

    def violation(self, rule: AST, statement: int) -> Clause:
        kinds = (ASTType.Literal, ASTType.Disjunction)
        if rule.ast_type != ASTType.Rule or rule.head.ast_type not in kinds:
            self.refuse(f"`{rule}` is no statement: write `a :- b.`, `a; b :- c.` or `:- a, b.`")
        if rule.head.ast_type == ASTType.Literal:
            heads = [Conditional(self.literal(rule.head), ())]
        else:
            heads = list(map(self.conditional, rule.head.elements))
        denied = (
            Conditional(head.literal.opposite, head.conditions)
            if head.conditions
            else head.literal.opposite
            for head in heads
            if head.literal != Literal(Boolean(False))
        )
        false = Atom("false", line=self._line)
        return Clause(false, (*self.body(rule), *denied), self._path, statement)

    def body(self, rule: AST) -> tuple[Literal | Conditional, ...]:
        return tuple(
            self.literal(each) if each.ast_type == ASTType.Literal else self.conditional(each)
            for each in rule.body
        )

    def conditional(self, node: AST) -> Conditional:
        return Conditional(self.literal(node.literal), tuple(map(self.literal, node.condition)))

    def literal(self, node: AST) -> Literal:
        return Literal(self.formula(node.atom), _SIGNS[node.sign])

    def formula(self, node: AST) -> Atom | Comparison | Boolean | Aggregate:
        match node.ast_type:
            case ASTType.SymbolicAtom:
                return self.atom(node.symbol)
            case ASTType.Comparison:
                operators, terms = zip(*map(self.guard, node.guards), strict=True)
                return Comparison((self.term(node.term), *terms), operators)
            case ASTType.BooleanConstant:
                return Boolean(bool(node.value))
            case ASTType.Aggregate:
                return self.aggregate(node, "", self.conditional)
            case ASTType.BodyAggregate:
                return self.aggregate(node, _AGGREGATES[node.function], self.element)
        return self.refuse("theory atoms are not allowed")

    def aggregate(
        self, node: AST, function: str, element: Callable[[AST], Element | Conditional]
    ) -> Aggregate:
        guards = (guard and self.guard(guard) for guard in (node.left_guard, node.right_guard))
        return Aggregate(function, tuple(map(element, node.elements)), *guards)

    def element(self, node: AST) -> Element:
        return Element(tuple(map(self.term, node.terms)), tuple(map(self.literal, node.condition)))

    def guard(self, node: AST) -> Guard:
        return Guard(_COMPARISONS[node.comparison], self.term(node.term))

    def atom(self, symbol: AST) -> Atom:
        line = symbol.location.begin.line
        pool = list(symbol.arguments) if symbol.ast_type == ASTType.Pool else [symbol]
        if pool[0].ast_type != ASTType.Function:
            self.refuse(f"classical negation, as in `{symbol}`, is not allowed; use `not`")
        first, *others = (tuple(map(self.term, each.arguments)) for each in pool)
        return Atom(pool[0].name, first, tuple(others), line)

    def term(self, node: AST, depth: int = 0) -> Term:
        def inside(*nodes: AST) -> tuple[Term, ...]:
            if depth >= MAX_TERM_DEPTH:
                self.refuse(f"a term nests more than {MAX_TERM_DEPTH} deep")
            return tuple(self.term(each, depth + 1) for each in nodes)

        match node.ast_type:
            case ASTType.Variable:
                return Variable(node.name)
            case ASTType.SymbolicTerm:
                return _value(node.symbol)
            case ASTType.UnaryOperation:
                return Operation(_UNARY[node.operator_type], inside(node.argument))
            case ASTType.BinaryOperation:
                return Operation(_BINARY[node.operator_type], inside(node.left, node.right))
            case ASTType.Interval:
                return Operation(INTERVAL, inside(node.left, node.right))
            case ASTType.Pool:
                return Pool(inside(*node.arguments))
        if node.external:
            self.refuse("@-functions are not allowed: they call Python")
        name: str = node.name
        arguments = inside(*node.arguments)
        return Function(name, arguments) if arguments or not name else name


def _value(symbol: clingo.Symbol) -> Term:
    if symbol.type == clingo.SymbolType.Number:
        return symbol.number
    return Text(symbol.string) if symbol.type == clingo.SymbolType.String else str(symbol)
