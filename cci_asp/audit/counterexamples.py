"""A false claim, with the graph that refutes it."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from cci_asp.audit.cases import Case, simpler
from cci_asp.audit.falsity import underline_of, why_not
from cci_asp.audit.replay import flags, oracle_options
from cci_asp.audit.trials import Trial, run_cases
from cci_asp.engine.collecting import Collector
from cci_asp.engine.derivations import derive
from cci_asp.engine.state import Relating
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import Edge, Mark, PartialGraph
from cci_asp.io.atomic import write_atomically
from cci_asp.io.graph_files import graph_text
from cci_asp.io.knowledge_writer import knowledge_text
from cci_asp.io.listing import setting_text
from cci_asp.io.notebook import Displayed
from cci_asp.knowledge import Knowledge
from cci_asp.record.ancestry import TAIL
from cci_asp.record.evidence import Derivation, End
from cci_asp.record.explanation import credit, derivation_lines
from cci_asp.record.record import Underline

PICTURES = (".svg", ".png", ".dot")

_WHAT_RUNS = ("pack", "rules", "without", "stage")
"""The options that the user gave, and need not be told."""


@dataclass(frozen=True)
class Counterexample(Displayed):
    """A graph on which a rule draws a false conclusion from true premises.

    Attributes:
        graph: The true graph.
        claim: The false claim, with its premises. For an underline, `b` is the middle.
        marks: The marks at the end of the run, or those assumed for the one step.
        full_run: True if `oracle` on the graph makes the claim. False if only one step of the
            rule does, from true facts that a run may never reach.
        underline: The false underline, if the claim is one.
        knowledge: The background knowledge of the run, all true of the graph, or None.
        options: The other arguments of `oracle` that repeat the run.
        relation: If the claim is on ancestry, what it says that `claim.b` is of `claim.a`:
            "ancestor", "non_ancestor" or "ancestor_or_selected".
    """

    graph: CausalGraph
    claim: Derivation
    marks: PartialGraph
    full_run: bool
    _derivations: Mapping[End, Derivation] = field(default_factory=dict, repr=False)
    underline: Underline | None = None
    knowledge: Knowledge | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    _step: str = field(default="", repr=False, compare=False)
    relation: str | None = None

    @property
    def rule(self) -> str:
        """The rule to blame."""
        return self.claim.rule

    @property
    def label(self) -> str:
        """What its files are named for."""
        return self.rule

    @property
    def in_output(self) -> bool:
        """Whether a full run ends with the false claim. If not, it ends with a conflict there."""
        claim = self.claim
        stands = not self._is_mark or self.marks.mark(claim.a, claim.b) is claim.mark
        return self.full_run and stands

    @property
    def refutation(self) -> str:
        """Why the claim is false, by the paths of the true graph."""
        return why_not(self.graph, self.claim.b, self._ends, self.claim.mark, self._or_selection)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a picture (.svg, .png or .dot), or else a graph file and what `command` needs."""
        extension = Path(path).suffix.lower()
        if extension in PICTURES:
            write_atomically(path, self._drawn(extension[1:]))
            return
        for file, text in self.files(path).items():
            write_atomically(file, text)

    def files(self, path: str | os.PathLike[str]) -> dict[Path, str]:
        """Return the text of the graph file at `path`, and of the files that go beside it."""
        files = {Path(path): f"# {self._headline()}\n{graph_text(self.graph)}"}
        if self.knowledge:
            files[_beside(path, ".knowledge.txt")] = knowledge_text(self.knowledge)
        return files | ({} if self.full_run else {_beside(path, ".step.lp"): self._step})

    def command(self, path: str | os.PathLike[str]) -> str:
        """Return the command that replays the false claim, once `save(path)` has been called."""
        if not self.full_run:
            step = str(_beside(path, ".step.lp"))
            return shlex.join(("python", "-m", "clingo", "--warn=none", step))
        known = {"knowledge": _beside(path, ".knowledge.txt")} if self.knowledge else {}
        asked = ("--ancestor", self.claim.b, self.claim.a) if self.relation else ()
        options = flags({**self.options, **known})
        return shlex.join(("cci-asp", "oracle", str(path), *options, *asked))

    def to_dict(self) -> dict[str, Any]:
        """Return the graph, the options and the claim as plain JSON values."""
        graph, claim = self.graph, self.claim
        return {
            "rule": self.rule,
            "full_run": self.full_run,
            "claim": {"a": claim.a, "b": claim.b, "mark_b": claim.mark.value},
            "underline": self.underline and asdict(self.underline),
            "relation": self.relation,
            "observed": list(graph.observed),
            "latent": list(graph.latent),
            "selection": list(graph.selection),
            "edges": [list(edge) for edge in graph.edges],
            "knowledge": self.knowledge and self._statements,
            "options": dict(self.options),
        }

    def __str__(self) -> str:
        kind = (
            "A full run on this graph goes wrong:"
            if self.full_run
            else "One step goes wrong on this graph, from true marks that a full run was not seen "
            "to reach:"
        )
        setting = graph_text(self.graph).splitlines()
        if self.knowledge:
            setting.append(f"with the true knowledge: {setting_text(self._statements)}")
        if run := {key: value for key, value in self.options.items() if key not in _WHAT_RUNS}:
            setting.append(f"with the options: {' '.join(flags(run))}")
        if doubted := [f"{e.a} - {e.b}" for e in self.marks.edges if not e.confirmed]:
            setting.append(f"with the unconfirmed edges: {', '.join(doubted)}")
        heading, *tree = derivation_lines(self.claim, self._derivations, set(self._own_end))
        if line := self.underline:
            heading = f"Underline of {line.a}, {line.middle}, {line.b},{heading.partition(',')[2]}"
        if self.relation:
            heading = f"Conclusion {credit(self.claim)}"
        lines = [f"Counterexample to {self.rule}. {kind}", *(f"  {each}" for each in setting)]
        lines += ["", heading, *tree, "", f"{self._headline()} That is false: {self.refutation}."]
        if self.full_run and not self.in_output:
            lines.append(
                "Another rule disagrees, so the output has a conflict there, not the mark."
            )
        return "\n".join(lines)

    @property
    def _ends(self) -> tuple[str, ...]:
        return (self.underline.a, self.underline.b) if self.underline else (self.claim.a,)

    @property
    def _or_selection(self) -> bool:
        return self.relation in (None, TAIL)

    @property
    def _is_mark(self) -> bool:
        return not (self.underline or self.relation)

    @property
    def _own_end(self) -> list[End]:
        return [(self.claim.a, self.claim.b)] * self._is_mark

    @property
    def _statements(self) -> dict[str, list[Any]]:
        groups = self.knowledge.to_dict().items() if self.knowledge else ()
        return {kind: each for kind, each in groups if each}

    def _drawn(self, format: str) -> str | bytes:
        from cci_asp.io.drawing import draw_counterexample

        end = (self.claim.a, self.claim.b)
        return draw_counterexample(self.graph, self._with_claim(), end, format, self.relation)

    def _pictures(self) -> list[str]:
        return [str(self._drawn("svg"))]

    def _headline(self) -> str:
        claim = self.claim
        verb = "is" if claim.mark is Mark.TAIL else "is not"
        selection = bool(self.graph.selection) and self._or_selection
        above = " or of ".join((*self._ends, *["a selection variable"] * selection))
        dotted = self.underline and claim.mark is Mark.ARROW
        rest = ", and yet is in a set that separates the ends" if dotted else ""
        return f"{self.rule} claims that {claim.b} {verb} an ancestor of {above}{rest}."

    def _with_claim(self) -> PartialGraph:
        """The marks with the false one in place, even if a conflict kept it out."""
        claim = self.claim
        edge = self.marks.edge(claim.a, claim.b)
        if not self._is_mark or edge is None:
            return self.marks
        others = (each for each in self.marks.edges if {each.a, each.b} != {claim.a, claim.b})
        return PartialGraph(
            self.marks.nodes, (*others, Edge(edge.a, edge.b, edge.mark_a, claim.mark))
        )


def _beside(path: str | os.PathLike[str], ending: str) -> Path:
    return Path(path).with_name(Path(path).stem + ending)


def shrink(case: Case, rule: str) -> Counterexample:
    """Delete vertices, edges and options for as long as a full run still blames the rule.

    A wrong mark in the output is not traded for a false claim that a conflict keeps out of it.
    """
    trial = next(run_cases([case]))

    def as_bad(other: Trial) -> bool:
        return other.shows(rule) if trial.shows(rule) else rule in other.blamed

    while found := next(filter(as_bad, run_cases(simpler(trial.case))), None):
        trial = found
    marks = Collector(trial.case.plan.program, trial.run, trial.graph.observed).graph()
    return presented(trial, rule, marks)


def presented(trial: Trial, rule: str, marks: PartialGraph, step: str = "") -> Counterexample:
    """Explain why a trial blames a rule. For one step, `step` is the program of that round."""
    run, plan, claim = trial.run, trial.case.plan, trial.blamed[rule]
    earlier = [other for other in run.marks.values() if 0 < other.round < claim.round]
    derived = derive(plan.program, run, [claim, *earlier])
    return Counterexample(
        trial.graph,
        derived[claim],
        marks,
        not step,
        {(derived[other].a, derived[other].b): derived[other] for other in earlier},
        underline_of(run.names, claim),
        None if plan.knowledge == Knowledge() else plan.knowledge,
        oracle_options(plan),
        step,
        claim.relation if isinstance(claim, Relating) else None,
    )
