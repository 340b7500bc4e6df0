"""The rule workbench: check a rule file, audit it on random graphs, or prove it."""

from cci_asp.audit.ceiling.completeness import CompletenessReport, Miss, completeness
from cci_asp.audit.checking import check_rules
from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.proof.proving import prove
from cci_asp.audit.proof.verdicts import Proof, ProofReport, Verdict
from cci_asp.audit.random.auditing import AuditReport, RuleRecord, audit
from cci_asp.audit.theorem.proving import prove_any_size
from cci_asp.audit.theorem.verdicts import Standing, Theorem, TheoremReport

__all__ = [
    "AuditReport",
    "CompletenessReport",
    "Counterexample",
    "Miss",
    "Proof",
    "ProofReport",
    "RuleRecord",
    "Standing",
    "Theorem",
    "TheoremReport",
    "Verdict",
    "audit",
    "check_rules",
    "completeness",
    "prove",
    "prove_any_size",
]
