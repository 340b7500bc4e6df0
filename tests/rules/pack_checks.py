"""Helpers for the tests of packs: one rule on a drawn pattern, and brute-force equivalence."""

import random
from itertools import combinations, product

import numpy as np

from cci_asp.engine.rounds import Engine
from cci_asp.engine.state import Claim, Fate, Run
from cci_asp.graphs import CausalGraph, Mark, true_maag, true_mark
from cci_asp.independence.oracle import Oracle
from cci_asp.language.program import load_program
from cci_asp.running.plan import Plan
from cci_asp.running.testers import oracle_tester
from cci_asp.search import testers
from cci_asp.search.schedule import Schedule
from cci_asp.search.skeleton import Separator, Skeleton, pair

_MARKS = {"-": "tail", ">": "arrow", "<": "arrow"}


class Scripted:
    """A test under which only the listed statements, such as "AC|BD", are independences."""

    def __init__(self, names, statements):
        self.independences = {
            (frozenset(map(names.index, ends)), frozenset(map(names.index, given)))
            for ends, given in (statement.split("|") for statement in statements.split())
        }

    def p_values(self, queries):
        return [
            float((frozenset((x, y)), frozenset(given)) in self.independences)
            for x, y, given in queries
        ]


def fire(pack, rule, pattern, sepsets="", supseps="", independent="", ambiguous="", doubtful=""):
    """Run one rule on a pattern such as "Ao->B Bo-oC", and return its new marks, such as "B>C".

    "B>C" is an arrowhead and "B-C" a tail, both at C. Sets are written "AC|B", and SupSep sets
    "ABC|BD". Other non-adjacent pairs are separated by nothing.
    """
    edges = pattern.split()
    names = sorted({name for edge in edges for name in (edge[0], edge[-1])})
    program = load_program(pack)
    program = program.without(set(program.rules) - set(program.matching(rule)))
    clause = next(clause for stage in program.stages for clause in stage.clauses)
    skeleton = Skeleton([set() for _ in names], np.ones((len(names),) * 2))
    drawn = {}
    for a, at_a, _, at_b, b in edges:
        for x, y, symbol in ((a, b, at_b), (b, a, at_a)):
            end = names.index(x), names.index(y)
            skeleton.neighbours[end[0]].add(end[1])
            if symbol != "o":
                drawn[end] = Claim(clause, *end, Mark(_MARKS[symbol]), Fate.PUT, 0, 0)
    skeleton.sepsets = {pair(*ends): found for ends, found in _sets(names, sepsets)}
    skeleton.ambiguous = {tuple(map(names.index, triple)) for triple in ambiguous.split()}
    skeleton.doubtful = set(map(names.index, doubtful))
    tester = testers.Tester(Scripted(names, independent), 0.5, range(len(names)))
    run = Run(tuple(names), skeleton, tester, Schedule("paper"), marks=dict(drawn))
    run.supseps, run.supsep_stage = dict(_sets(names, supseps)), 0
    Engine(program).run([run])
    return {
        f"{names[x]}{'>' if claim.mark == 'arrow' else '-'}{names[y]}"
        for (x, y), claim in run.marks.items()
        if (x, y) not in drawn
    }


def _sets(names, statements):
    for ends, given in (statement.split("|") for statement in statements.split()):
        yield tuple(map(names.index, ends)), Separator(tuple(sorted(map(names.index, given))), 1.0)


def oracle_results(pack, graphs, separation="d"):
    """Return the pack's result on each graph, grounded together."""
    program = load_program(pack)
    plan = Plan(program, program.pack.assumptions)
    runs = [plan.start(oracle_tester(graph, separation), graph.observed) for graph in graphs]
    Engine(program).run(runs)
    return [plan.result(run, graph.observed, {}) for run, graph in zip(runs, graphs, strict=True)]


def wrong_ends(result, graph):
    return {
        end
        for end, mark in result.marks().items()
        if mark not in (Mark.CIRCLE, true_mark(graph, *end))
    }


def random_graphs(count, size, *, cycles=False, latent=0, selection=0, degree=2.6):
    generator = random.Random(0)
    graphs = []
    for _ in range(count):
        hidden = [f"L{i}" for i in range(generator.randint(0, latent))]
        selected = [f"S{i}" for i in range(generator.randint(0, selection))]
        names = [f"X{i}" for i in range(size)]
        order = generator.sample(names, size)
        edges = [
            (b, a) if cycles and generator.random() < 0.4 else (a, b)
            for a, b in combinations(order, 2)
            if generator.random() < degree / (size - 1)
        ]
        edges += [(cause, effect) for cause in hidden for effect in generator.sample(names, 2)]
        edges += [(cause, effect) for effect in selected for cause in generator.sample(names, 2)]
        graphs.append(CausalGraph(tuple(names), tuple(edges), tuple(hidden), tuple(selected)))
    return graphs


def acyclic_graphs(names, pairs, kinds):
    """Yield each acyclic graph that joins each pair in one of these ways, and is its own MAG.

    "<->" is a latent common cause, "---" a selected common effect, and None no edge. Every MAG
    arises in this way, so these graphs stand for all those with latent and selection variables.
    """
    for choice in product(kinds, repeat=len(pairs)):
        joined = [(a, kind, b) for (a, b), kind in zip(pairs, choice, strict=True) if kind]
        entered = {b for _, kind, b in joined if kind[2] == ">"}
        entered |= {a for a, kind, _ in joined if kind[0] == "<"}
        if any(kind == "---" and entered & {a, b} for a, kind, b in joined):
            continue
        edges, latent, selection = [], [], []
        for a, kind, b in joined:
            if kind == "<->":
                latent.append(a + b)
                edges += [(a + b, a), (a + b, b)]
            elif kind == "---":
                selection.append(a + b)
                edges += [(a, a + b), (b, a + b)]
            else:
                edges.append((a, b) if kind == "-->" else (b, a))
        graph = CausalGraph(tuple(names), tuple(edges), tuple(latent), tuple(selection))
        if not graph.is_cyclic and [(e.a, e.symbol, e.b) for e in true_maag(graph).edges] == joined:
            yield graph


def equivalence_classes(graphs):
    """Group graphs by all their independences. Return a member and the common marks of each."""
    classes = {}
    for graph in graphs:
        vertices = range(len(graph.observed))
        queries = [
            (x, y, given)
            for x, y in combinations(vertices, 2)
            for size in vertices
            for given in combinations([v for v in vertices if v not in (x, y)], size)
        ]
        marks = true_maag(graph).marks()
        _, common = classes.setdefault(tuple(Oracle(graph).p_values(queries)), (graph, marks))
        common.update({end: Mark.CIRCLE for end in marks if marks[end] is not common[end]})
    return list(classes.values())


def assert_complete(pack, classes):
    results = oracle_results(pack, [graph for graph, _ in classes])
    for result, (graph, common) in zip(results, classes, strict=True):
        assert result.marks() == common, graph
