"""A false claim, with the graph that refutes it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cci_asp.audit.random_graphs import smaller
from cci_asp.audit.trials import Trial, run_trials
from cci_asp.engine.collecting import Collector
from cci_asp.engine.derivations import derive
from cci_asp.graphs.directed import CausalGraph
from cci_asp.graphs.partial import Edge, Mark, PartialGraph
from cci_asp.io.atomic import write_atomically
from cci_asp.io.graph_files import graph_text
from cci_asp.record.evidence import Derivation, End
from cci_asp.record.explanation import derivation_lines
from cci_asp.running.plan import Plan

PICTURES = (".svg", ".png", ".dot")


@dataclass(frozen=True)
class Counterexample:
    """A graph on which a rule draws a false conclusion from true premises.

    Attributes:
        graph: The true graph.
        claim: The false claim, with its premises.
        marks: The marks at the end of the run, or those assumed for the one step.
        full_run: True if `oracle` on the graph makes the claim. False if only one step of the
            rule does, from true marks that the other rules may never reach.
    """

    graph: CausalGraph
    claim: Derivation
    marks: PartialGraph
    full_run: bool
    _derivations: Mapping[End, Derivation] = field(default_factory=dict, repr=False)

    @property
    def rule(self) -> str:
        """The rule to blame."""
        return self.claim.rule

    @property
    def in_output(self) -> bool:
        """Whether a full run ends with the false mark. If not, it ends with a conflict there."""
        return self.full_run and self.marks.mark(self.claim.a, self.claim.b) is self.claim.mark

    @property
    def refutation(self) -> str:
        """Why the claim is false, by the paths of the true graph."""
        graph, a, b = self.graph, self.claim.a, self.claim.b
        if path := graph.directed_path(b, [a]) or graph.directed_path(b, graph.selection):
            return f"the true graph has the path {' -> '.join(path)}"
        below = [name for name in graph.vertices if name != b and graph.is_ancestor(b, name)]
        reach = f"reach only {', '.join(below)}" if below else "do not exist"
        back = graph.directed_path(a, [b])
        text = f"in the true graph, directed paths from {b} {reach}"
        return f"{text}; the ancestry runs the other way, {' -> '.join(back)}" if back else text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a picture (.svg, .png or .dot), or else a graph file that `oracle` replays."""
        extension = Path(path).suffix.lower()
        if extension not in PICTURES:
            write_atomically(path, f"# {self._headline()}\n{graph_text(self.graph)}")
            return
        from cci_asp.io.drawing import draw_counterexample

        end = (self.claim.a, self.claim.b)
        write_atomically(
            path, draw_counterexample(self.graph, self._with_claim(), end, extension[1:])
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the graph and the claim as plain JSON values."""
        graph, claim = self.graph, self.claim
        return {
            "rule": self.rule,
            "full_run": self.full_run,
            "claim": {"a": claim.a, "b": claim.b, "mark_b": claim.mark.value},
            "observed": list(graph.observed),
            "latent": list(graph.latent),
            "selection": list(graph.selection),
            "edges": [list(edge) for edge in graph.edges],
        }

    def __str__(self) -> str:
        kind = (
            "A full run on this graph goes wrong:"
            if self.full_run
            else "One step goes wrong on this graph, from true marks that a full run was not seen "
            "to reach:"
        )
        graph = [f"  {line}" for line in graph_text(self.graph).splitlines()]
        tree = derivation_lines(self.claim, self._derivations, {(self.claim.a, self.claim.b)})
        lines = [f"Counterexample to {self.rule}. {kind}", *graph, "", *tree, ""]
        lines.append(f"{self._headline()} That is false: {self.refutation}.")
        if self.full_run and not self.in_output:
            lines.append(
                "Another rule disagrees, so the output has a conflict there, not the mark."
            )
        return "\n".join(lines)

    def _headline(self) -> str:
        claim = self.claim
        verb = "is" if claim.mark is Mark.TAIL else "is not"
        selection = " or of a selection variable" if self.graph.selection else ""
        return f"{self.rule} claims that {claim.b} {verb} an ancestor of {claim.a}{selection}."

    def _with_claim(self) -> PartialGraph:
        """The marks with the false one in place, even if a conflict kept it out."""
        claim = self.claim
        edge = self.marks.edge(claim.a, claim.b)
        assert edge is not None
        others = (each for each in self.marks.edges if {each.a, each.b} != {claim.a, claim.b})
        return PartialGraph(
            self.marks.nodes, (*others, Edge(edge.a, edge.b, edge.mark_a, claim.mark))
        )


def shrink(plan: Plan, graph: CausalGraph, rule: str) -> Counterexample:
    """Delete vertices and edges for as long as a full run still blames the rule.

    A wrong mark in the output is not traded for a false claim that a conflict keeps out of it.
    """
    trial = next(run_trials(plan, [graph]))

    def as_bad(other: Trial) -> bool:
        return other.shows(rule) if trial.shows(rule) else rule in other.blamed

    while found := next(filter(as_bad, run_trials(plan, smaller(trial.graph))), None):
        trial = found
    return _present(plan, trial, rule)


def _present(plan: Plan, trial: Trial, rule: str) -> Counterexample:
    run, claim = trial.run, trial.blamed[rule]
    earlier = [other for other in run.marks.values() if other.round < claim.round]
    derived = derive(plan.program, run, [claim, *earlier])
    marks = Collector(plan.program, run, trial.graph.observed).graph()
    premises = {(derived[other].a, derived[other].b): derived[other] for other in earlier}
    return Counterexample(trial.graph, derived[claim], marks, True, premises)
