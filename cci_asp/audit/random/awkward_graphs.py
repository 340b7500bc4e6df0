"""Random graphs with the patterns on which a slip in a rule shows.

Sparse graphs seldom have a shielded triple, a covered edge or a long path of circles, and a rule
that forgets a condition is wrong only there.
"""

from __future__ import annotations

from itertools import combinations, pairwise
from random import Random

from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.directed import CausalGraph

_DENSITIES = (0.4, 0.55, 0.7, 0.85)
"""The share of pairs that are linked. A complete graph has no independence to reason from."""

_CHORDS = (0.0, 0.15, 0.3)
"""The share of other pairs that are linked, beside a ring."""

_RINGS, _SELECTED = 0.25, 0.35
"""The shares of graphs with a ring, and with selection, which hides most arrowheads."""

_CONFOUNDED, _BACKWARD = (0, 0.2, 0.5), (0, 0.15, 0.3)
"""The shares of links by a latent cause, and against the order. Some graphs have none."""

_ENTERING = 0.5
"""The share of further variables that enter a loop."""


def awkward_graph(rng: Random, assumptions: Assumptions, size: int) -> CausalGraph:
    """Draw a dense graph, or a ring with a few chords, on `size` observed variables.

    In a random order, the first variables may be selected, and are then tied to each other. Other
    pairs are linked forwards, by a latent cause, or backwards to make a loop.
    """
    names = [f"X{number + 1}" for number in range(size)]
    order = rng.sample(names, size)
    selected = order[: rng.randint(1, size) * (assumptions.selection and rng.random() < _SELECTED)]
    confounding = rng.choice(_CONFOUNDED) * assumptions.latent
    looping = rng.choice(_BACKWARD) * assumptions.cycles
    ring = rng.sample(names, rng.randint(min(4, size), size)) if rng.random() < _RINGS else []
    around = set(map(frozenset, pairwise(ring + ring[:1])))
    density = rng.choice(_CHORDS if len(ring) == size else _DENSITIES[: 1 if ring else None])
    edges: list[tuple[str, str]] = []
    latent: list[str] = []
    selection: list[str] = []
    for a, b in combinations(order, 2):
        if frozenset((a, b)) not in around and rng.random() >= density:
            continue
        if b in selected:
            selection.append(f"S{len(selection) + 1}")
            edges += [(a, selection[-1]), (b, selection[-1])]
        elif rng.random() < confounding:
            latent.append(f"L{len(latent) + 1}")
            edges += [(latent[-1], a), (latent[-1], b)]
        else:
            edges.append((b, a) if rng.random() < looping else (a, b))
            edges += [edges[-1][::-1]] * (rng.random() < looping / 3)
    return CausalGraph(tuple(names), tuple(edges), tuple(latent), tuple(selection))


def entered_loop(rng: Random, size: int) -> CausalGraph:
    """Draw a loop with two or more parents outside, on `size` observed variables, 4 at least.

    Rules about loops need their tails, and those come from v-structures into the loop. Any other
    variable is a parent too, or hangs below one that came before it.
    """
    names = [f"X{number + 1}" for number in range(size)]
    order = rng.sample(names, size)
    length = rng.randint(2, size - 2)
    loop = order[:length]
    edges = list(pairwise([*loop, loop[0]]))
    for place, name in enumerate(order[length:], length):
        if place < length + 2 or rng.random() < _ENTERING:
            edges.append((name, rng.choice(loop)))
        else:
            edges.append((rng.choice(order[:place]), name))
    return CausalGraph(tuple(names), tuple(edges))
