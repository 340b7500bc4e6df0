"""Classes of graphs: what a pack assumes, and what an audit or a proof ranges over."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from cci_asp.errors import InputError
from cci_asp.graphs.directed import CausalGraph

FEATURES = {"acyclic": "cycles", "no_latent": "latent", "no_selection": "selection"}
"""Each assumption that a run can make, and what it rules out."""


@dataclass(frozen=True)
class Assumptions:
    """What the true graph may contain, and which separation its data obey."""

    cycles: bool = True
    latent: bool = True
    selection: bool = True
    separation: str = "d"

    def __post_init__(self) -> None:
        if self.separation not in ("d", "sigma"):
            raise InputError(f"separation must be 'd' or 'sigma', not {self.separation!r}")

    def override(
        self,
        cycles: bool | None = None,
        latent: bool | None = None,
        selection: bool | None = None,
        separation: str | None = None,
    ) -> Assumptions:
        """Return these assumptions with every argument that is not None put in their place."""
        return replace(
            self,
            cycles=self.cycles if cycles is None else cycles,
            latent=self.latent if latent is None else latent,
            selection=self.selection if selection is None else selection,
            separation=separation or self.separation,
        )

    @property
    def direct_edges(self) -> bool:
        """Whether each edge of a result is a direct effect, in one direction or the other."""
        return not (self.cycles or self.latent or self.selection)

    def constants(self) -> list[str]:
        """The arguments of the `assumed/1` facts that rules can read."""
        return [name for name, feature in FEATURES.items() if not getattr(self, feature)]

    def assuming(self, constants: Iterable[str]) -> Assumptions:
        """Return the assumptions that have exactly these constants, and this separation."""
        names = list(constants)
        for name in names:
            if name not in FEATURES:
                raise InputError(f"unknown assumption {name!r}: use {', '.join(FEATURES)}")
        allowed = {feature: name not in names for name, feature in FEATURES.items()}
        return Assumptions(**allowed, separation=self.separation)

    def admit(self, graph: CausalGraph) -> bool:
        """Whether a graph has only what these assumptions allow."""
        return (
            (self.cycles or not graph.is_cyclic)
            and (self.latent or not graph.latent)
            and (self.selection or not graph.selection)
        )

    def __str__(self) -> str:
        features = {
            "cycles": self.cycles,
            "latent variables": self.latent,
            "selection": self.selection,
        }
        listed = (name if allowed else f"no {name}" for name, allowed in features.items())
        return f"{', '.join(listed)}; {self.separation}-separation"
