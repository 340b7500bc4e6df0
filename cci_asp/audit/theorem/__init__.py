"""Proofs for graphs of any size: clauses and lemmas as first-order logic, and z3."""
