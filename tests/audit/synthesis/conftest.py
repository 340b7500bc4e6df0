import pytest

from cci_asp.audit.synthesis import inventing, repairing


@pytest.fixture(autouse=True)
def few_graphs(monkeypatch):
    """The prover makes up for the examples that are not drawn."""
    monkeypatch.setattr(repairing, "_GRAPHS", 30)
    monkeypatch.setattr(inventing, "_GRAPHS", 30)
