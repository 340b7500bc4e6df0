"""`repair`: the least change that makes a refuted rule verified."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import unified_diff
from pathlib import Path
from random import Random

from cci_asp.audit.cases import Options
from cci_asp.audit.proof.prover import Bounds
from cci_asp.audit.proof.verdicts import Proof, Verdict
from cci_asp.audit.synthesis.bench import Bench, Deadline, Draft
from cci_asp.audit.synthesis.lexicon import Lexicon, given_features
from cci_asp.audit.synthesis.mending import Mender
from cci_asp.audit.synthesis.repairs import Repair, RepairReport
from cci_asp.audit.synthesis.sites import FALSE, KEPT, Node, Task
from cci_asp.audit.synthesis.states import LARGEST, State, drawn_states
from cci_asp.audit.trials import plan_for
from cci_asp.engine.solver import Stopped
from cci_asp.errors import InputError, did_you_mean
from cci_asp.language.clauses import Clause
from cci_asp.language.files import Source, read_rules
from cci_asp.language.kinds import likely_variables
from cci_asp.language.packs import load_pack
from cci_asp.language.predicates import Kind
from cci_asp.language.program import PathLike, Program, covers, load_program
from cci_asp.running.progress import Progress

_GRAPHS = 200
"""The random graphs behind the stored states. A rule that fires on 2% of graphs is still seen."""

_QUICK = 4
"""Most drafts fail on so many variables, so from there on the rules go up a size together."""


def repair(
    file: PathLike,
    rule: str | Iterable[str] | None = None,
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    vertices: int = 6,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    best: int = 3,
    seed: int = 0,
    time_limit: float = 60,
    progress: Progress | None = None,
) -> RepairReport:
    """Find the least changes to a rule file after which `prove` verifies its refuted rules.

    A change adds, replaces, turns round or drops up to three literals, in the rules or in the
    file's helpers. The repair that keeps most true conclusions comes first, and a further edit must
    double those. Nothing is written until the report's `save` is called.

    Args:
        file: The rule file. A rule named like one of the pack's takes its place.
        rule: The rule or rules to repair. By default all in the file.
        pack, rules, without, stage: What runs beside the file, as for `discover`.
        vertices, cycles, latent, selection, separation: As for `prove`.
        best: How many repairs to look for. They differ in their conclusions.
        seed: Draws the graphs on which changes are screened.
        time_limit: Seconds, after which the report has the best so far.
        progress: Called with the name of a phase, the work done and its total.

    Raises:
        InputError: A rule file, a name or an option is faulty.
    """
    Bounds(vertices, time_limit)
    if best < 1:
        raise InputError(f"best must be 1 or more, not {best}")
    start = time.monotonic()
    program, path, replaces = _loaded(file, pack, rules, without, stage)
    plan = plan_for(program, cycles, latent, selection, separation)
    bench = Bench(plan, path, Deadline(start + time_limit))
    original = bench.draft(read_rules(Source(Path(path))).text)
    search = _Search(bench, original, _asked(original, rule), vertices, progress or _silent)
    stopped = None
    try:
        search.run(Random(seed), best, start + time_limit / 2)
    except Stopped as limit:
        stopped = str(limit.resource)
    return RepairReport(
        path,
        program.pack.name,
        plan.assumptions,
        vertices,
        seed,
        search.rules,
        search.verdict,
        search.repairs(best),
        replaces,
        search.mender.screened if search.mender else 0,
        stopped,
        original.file.text,
    )


def _silent(*_: object) -> None:
    pass


def _loaded(
    file: PathLike,
    pack: PathLike,
    rules: Iterable[PathLike],
    without: Iterable[str],
    stage: str | int | None,
) -> tuple[Program, str, tuple[str, ...]]:
    """Return a program that has the file, its path there, and the pack's rules that it replaces."""
    given = read_rules(Source(Path(file)))
    dropped = [without] if isinstance(without, str) else list(without)
    others = [rules] if isinstance(rules, str | os.PathLike) else list(rules)
    others = [each for each in others if Path(each).resolve() != Path(file).resolve()]
    for source in (source for each in load_pack(pack).stages for source in each.files):
        if not source.built_in and source.path.resolve() == Path(file).resolve():
            return load_program(pack, others, dropped, stage=stage), str(source.path), ()
    alone = load_program(pack)
    taken = [name for name in given.rules if name in alone.rules]
    if taken and stage is None:
        names = [each.name for each in alone.pack.stages]
        stage = names.index(first) + 1 if (first := alone.rules[taken[0]].name) in names else None
    gone = {name for each in dropped for name in taken if covers(each, name)}
    replaces = tuple(name for name in taken if name not in gone)
    program = load_program(pack, [*others, file], [*dropped, *replaces], stage=stage)
    return program, given.path, replaces


def _asked(original: Draft, rule: str | Iterable[str] | None) -> tuple[str, ...]:
    path, own = original.file.path, _rules_in(original)
    if not own:
        raise InputError(f"{path} has no rule to repair")
    found: list[str] = []
    for name in [rule] if isinstance(rule, str) else rule or ():
        if not (covered := [each for each in own if covers(name, each)]):
            raise InputError(
                f"{path} has no rule {name!r}: it has {', '.join(own)}{did_you_mean(name, own)}"
            )
        found += covered
    return tuple(dict.fromkeys(found or own))


def _rules_in(draft: Draft) -> list[str]:
    names, path = draft.program.claimants, draft.file.path
    return [name for name in names if any(c.file == path for c in draft.clauses([name]))]


class _Search:
    def __init__(
        self, bench: Bench, original: Draft, rules: tuple[str, ...], vertices: int, report: Progress
    ) -> None:
        self._bench, self._original, self._vertices = bench, original, vertices
        self._report = report
        self.rules, self.verdict = rules, Verdict.UNDECIDED
        self.mender: Mender | None = None

    def run(self, rng: Random, best: int, halfway: float) -> None:
        """Once there is a repair, the second half of the time limit is not spent on others."""
        bench, original = self._bench, self._original
        self._report("draw graphs", 0, _GRAPHS)
        states = self._states(rng)
        size, own = max(LARGEST, self._vertices), original.clauses(self.rules)
        features = list(given_features(original, own))
        if not any(Kind.SET in self._kinds_in(clause) for clause in original.file.clauses):
            features = [each for each in features if Kind.SET not in each.shape]
        task = Task(bench, original, self.rules, Lexicon(bench, original, features, size), size)
        refuted = task.counts(original, states)[:, FALSE].any()
        self.verdict = Verdict.REFUTED if refuted else _worst(self._proofs(original, self.rules))
        if self.verdict is not Verdict.REFUTED:
            return
        task.lexicon.learn(states)
        self.mender = mender = Mender(task, states, self._judge, self._report)
        for steps in (mender.search(), mender.alternatives(best)):
            for _ in steps:
                if time.monotonic() > halfway:
                    return
            if not mender.found:
                return

    def repairs(self, best: int) -> tuple[Repair, ...]:
        """Present what has been found so far."""
        if self.mender is None:
            return ()
        found, old, due = [], self._original.file, int(self.mender.due[KEPT])
        for mended in self.mender.found[:best]:
            node, counts = mended.candidate.node, mended.candidate.counts
            text = node.draft.file.text
            before, after = old.text.splitlines(), text.splitlines()
            diff = "\n".join(unified_diff(before, after, old.path, old.path, n=1, lineterm=""))
            kept = int(counts[KEPT]) / due if due else None
            found.append(
                Repair(text, diff + "\n", node.edits, kept, mended.proofs, mended.any_size)
            )
        return tuple(found)

    def _kinds_in(self, clause: Clause) -> Iterable[Kind]:
        program = self._original.program
        linked = program.files[self._original.file].link(clause)
        return likely_variables(linked, program.likely_kinds).values()

    def _states(self, rng: Random) -> list[State]:
        """The runs leave the file's rules out, since those may be faulty, but ask its questions."""
        options = Options.for_users_rules(replace(self._bench.plan, program=self._original.program))
        program, path = options.plan.program, self._original.file.path
        stage = min(number for rule in self.rules for number in program.claimants[rule])
        stages = (
            replace(s, clauses=tuple(c for c in s.clauses if c.file != path or c.head.is_("ask")))
            for s in program.stages
        )
        plan = replace(options.plan, program=replace(program, stages=tuple(stages)))
        states = []
        for state in drawn_states(replace(options, plan=plan), stage, _GRAPHS, rng):
            self._bench.deadline.check()
            states.append(state)
        return states

    def _proofs(self, draft: Draft, rules: Sequence[str]) -> dict[str, Proof]:
        """Stop at the first rule that is refuted."""
        proofs: dict[str, Proof] = {}
        first = range(_QUICK, self._vertices) if len(rules) > 1 else ()
        for vertices in (*first, self._vertices):
            for done, rule in enumerate(rules):
                self._report("prove", done, len(rules))
                last = vertices == self._vertices
                proofs[rule] = self._bench.prove(draft, rule, vertices, coverage=last)
                if proofs[rule].verdict is Verdict.REFUTED:
                    return proofs
        return proofs

    def _judge(self, node: Node) -> Mapping[str, Proof] | None:
        """Return the verdicts if the draft is a repair, and harms no other rule of the file."""
        draft, original = node.draft, self._original
        changed = [r for r in _rules_in(original) if draft.support(r) != original.support(r)]
        proofs = self._proofs(draft, self.rules)
        lines = {draft.file.parsed.clauses[number].place for number in node.edited}
        for rule, proof in proofs.items():
            untouched = proof.verdict is Verdict.VACUOUS and rule not in changed
            if proof.verdict is not Verdict.VERIFIED and not untouched:
                return None
            if any(idle.place in lines for idle in proof.idle):
                return None
        for rule in (rule for rule in changed if rule not in self.rules):
            known = len(self._bench.hard)
            harmed = self._bench.prove(draft, rule, self._vertices).verdict is not Verdict.VERIFIED
            harmed = harmed and _worst(self._proofs(original, [rule])) is Verdict.VERIFIED
            del self._bench.hard[known:]
            if harmed:
                return None
        return proofs


def _worst(proofs: Mapping[str, Proof]) -> Verdict:
    order = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.VACUOUS, Verdict.VERIFIED)
    return min((proof.verdict for proof in proofs.values()), key=order.index)
