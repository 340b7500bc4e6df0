"""A graph on which an output is not what it should be, and the way to see that again."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from cci_asp.audit.atlas.independences import independences, statements
from cci_asp.audit.atlas.judging import Flaw, Judged
from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
from cci_asp.audit.counterexamples import PICTURES
from cci_asp.audit.falsity import why_not
from cci_asp.audit.replay import flags, oracle_options
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.bitsets import members
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.maag import true_mark
from cci_asp.graphs.partial import Mark, PartialGraph
from cci_asp.io.atomic import write_atomically
from cci_asp.io.graph_files import graph_text
from cci_asp.io.notebook import Displayed
from cci_asp.record.evidence import End
from cci_asp.record.explanation import MARK_WORDS
from cci_asp.running.plan import Plan
from cci_asp.text.names import joined

Command = tuple[str, ...]
"""A subcommand of cci-asp that takes a graph file, and its options."""

SOLVER_SECONDS = 600

_FINDINGS_SHOWN = 4
_MISSES_SHOWN = 3


@dataclass(frozen=True)
class Discrepancy(Displayed):
    """A graph, and what is wrong with an output on it.

    Attributes:
        kind: "false edge", "false mark", "miss", "failure" or "difference".
        findings: What is wrong, in words.
        output: What was returned. None for a failure.
        expected: The ceiling, the marks that a suite asks for, or the rival's output.
        ends: Where the two differ: (a, b) is b's end, or the pair for a false edge.
        subject: The rule or pack that was compared, or the case of a suite.
        script: For an outside algorithm, a Python program that repeats the run without cci-asp.
    """

    kind: str
    graph: CausalGraph
    findings: tuple[str, ...]
    output: PartialGraph | None = None
    expected: PartialGraph | None = None
    ends: tuple[End, ...] = ()
    subject: str = ""
    script: str = ""
    _commands: tuple[Command, ...] = ()
    _titles: tuple[str, str] = ("output", "ceiling")

    @property
    def label(self) -> str:
        """What its files are named for."""
        words = f"{self.kind} {Path(self.subject).name}"
        return "-".join("".join(c if c.isalnum() or c == "_" else " " for c in words).split())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a picture (.svg, .png or .dot), or else a graph file and what `command` needs."""
        extension = Path(path).suffix.lower()
        if extension in PICTURES:
            write_atomically(path, self._drawn(extension[1:]))
        else:
            for file, text in self.files(path).items():
                write_atomically(file, text)

    def files(self, path: str | os.PathLike[str]) -> dict[Path, str]:
        """Return the text of the graph file at `path`, and of the script that goes beside it."""
        headline = " ".join(self.findings[0].split())
        files = {Path(path): f"# {self.kind}: {headline}\n{graph_text(self.graph)}"}
        return files | ({_script_beside(path): self.script} if self.script else {})

    def command(self, path: str | os.PathLike[str]) -> str:
        """Return the command that shows it again, once `save(path)` has been called."""
        lines = [("cci-asp", name, str(path), *options) for name, *options in self._commands]
        lines += [("python", str(_script_beside(path)))] * bool(self.script)
        return " && ".join(map(shlex.join, lines))

    def to_dict(self) -> dict[str, Any]:
        """Return plain JSON values. Matrices are in pcalg's coding."""
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {
            "graph": asdict(self.graph),
            "output": self.output and self.output.to_amat().tolist(),
            "expected": self.expected and self.expected.to_amat().tolist(),
        }

    def told(self, heading: str, script: bool = True) -> str:
        """Return the graph and the findings under a heading."""
        lines = graph_text(self.graph).splitlines()
        for title, marked in zip(self._titles, (self.output, self.expected), strict=True):
            if marked:
                edges = ", ".join(str(edge.forward()) for edge in marked.edges)
                lines.append(f"{title}: {edges or 'no edges'}")
        lines += (f"- {finding}" for finding in self._abridged())
        if script and self.script:
            lines += ["", "Without cci-asp:", "", *(f"  {s}" for s in self.script.splitlines())]
        return "\n".join((heading, *(f"  {line}".rstrip() for line in lines)))

    def __str__(self) -> str:
        return self.told(f"A {self.kind}{f' ({self.subject})' * bool(self.subject)}:")

    def _drawn(self, format: str) -> str | bytes:
        from cci_asp.io.drawing import draw_beside

        output = self.output or PartialGraph(self.graph.observed, ())
        caption = [f"{self.kind.capitalize()}{', marked !' * bool(self.ends)}:", *self._abridged()]
        return draw_beside(self.graph, output, self.ends, caption, format)

    def _pictures(self) -> list[str]:
        return [str(self._drawn("svg"))]

    def _abridged(self) -> list[str]:
        shown, more = self.findings[:_FINDINGS_SHOWN], self.findings[_FINDINGS_SHOWN:]
        return [*shown, *(more if len(more) < 2 else [f"and {len(more)} more"])]


def _script_beside(path: str | os.PathLike[str]) -> Path:
    return Path(path).with_name(f"{Path(path).stem}.replay.py")


def oracle_command(plan: Plan) -> Command:
    """Return the command that runs a plan on a graph."""
    return ("oracle", *flags(oracle_options(plan)))


def ceiling_command(assumptions: Assumptions) -> Command:
    """Return the command that finds a graph's ceiling."""
    barred = (name for name in ("cycles", "latent", "selection") if not getattr(assumptions, name))
    sigma = ("--separation", "sigma") * (assumptions.separation == "sigma")
    return ("ceiling", *(f"--no-{name}" for name in barred), *sigma)


def explained(flaw: Flaw, judged: Judged, assumptions: Assumptions) -> Discrepancy:
    """Word a flaw. For a false mark, the graph is one of which it is false."""
    ends, graph, output = judged.ends(flaw), judged.graph, judged.output
    if flaw is Flaw.FALSE_MARK:
        graph = refuting_graph(judged, assumptions)
        ends.sort(key=lambda end: true_mark(graph, *end) is output.mark(*end))
    shown = judged._replace(graph=graph)
    findings = tuple(_finding(flaw, shown, end, assumptions.separation) for end in ends)
    standard = judged.standard(flaw)
    titles = ("output", "ceiling" if standard is judged.ceiling else "expected")
    return Discrepancy(
        flaw.value, graph, findings, output, standard, tuple(ends), judged.case, _titles=titles
    )


def refuting_graph(judged: Judged, assumptions: Assumptions) -> CausalGraph:
    """Return a graph with the same independences, of which a mark beyond the ceiling is false."""
    ends, marks = judged.ends(Flaw.FALSE_MARK), judged.output.marks()
    if any(true_mark(judged.graph, *end) is not marks[end] for end in ends):
        return judged.graph
    equivalents = EquivalenceClass(judged.graph, assumptions, SOLVER_SECONDS)
    opposite = Mark.TAIL if marks[ends[0]] is Mark.ARROW else Mark.ARROW
    return equivalents.witnesses(ends[:1])[ends[0], opposite]


def place(a: str, b: str) -> str:
    """Word b's end of the edge from a."""
    return f"at {b} on its edge to {a}"


def _finding(flaw: Flaw, judged: Judged, end: End, separation: str) -> str:
    (a, b), names = end, judged.graph.observed
    put, due = judged.output.mark(a, b), judged.standard(flaw).mark(a, b)
    if put is None:
        return f"the edge between {a} and {b} is missing, though no set separates them"
    if due is None:
        about = (s for s in statements(len(names)) if {names[s.x], names[s.y]} == {a, b})
        smallest = independences(judged.graph, separation, about)[0].given
        given = joined(names[vertex] for vertex in members(smallest)) or "nothing"
        return f"there is an edge between {a} and {b}, though they are independent given {given}"
    if flaw is Flaw.MISS:
        return f"the {MARK_WORDS[due]} {place(a, b)} is missed"
    if true_mark(judged.graph, a, b) is put:
        return f"the {MARK_WORDS[put]} {place(a, b)} is false of an equivalent graph"
    return f"the {MARK_WORDS[put]} {place(a, b)} is false: {why_not(judged.graph, b, (a,), put)}"


def smallest_of_each(kinds: Sequence[Sequence[Discrepancy]]) -> Iterator[str]:
    """Tell the first of each kind, or the first few if they are misses."""
    hidden = 0
    for listed in filter(None, kinds):
        shown = listed[: _MISSES_SHOWN if listed[0].kind == Flaw.MISS else 1]
        for number, each in enumerate(shown):
            which = "Another" if number else "The smallest"
            where = f", in {each.subject}" * bool(each.subject)
            yield each.told(f"{which} {each.kind}{where}:", script=not number)
        hidden += len(listed) - len(shown)
    if hidden:
        yield f"--format json lists {hidden} more."
