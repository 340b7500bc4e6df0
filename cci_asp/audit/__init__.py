"""The rule workbench: check a rule file, audit it on random graphs, or prove it up to a bound."""

from cci_asp.audit.ceiling.completeness import CompletenessReport, Miss, completeness
from cci_asp.audit.checking import check_rules
from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.proof.proving import prove
from cci_asp.audit.proof.verdicts import Proof, ProofReport, Verdict
from cci_asp.audit.random.auditing import AuditReport, RuleRecord, audit

__all__ = [
    "AuditReport",
    "CompletenessReport",
    "Counterexample",
    "Miss",
    "Proof",
    "ProofReport",
    "RuleRecord",
    "Verdict",
    "audit",
    "check_rules",
    "completeness",
    "prove",
]
