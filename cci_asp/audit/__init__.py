"""The rule workbench: check a rule file, audit it on random graphs, or prove it."""

from cci_asp.audit.ceiling.completeness import CompletenessReport, Miss, completeness
from cci_asp.audit.checking import check_rules
from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.proof.proving import prove
from cci_asp.audit.proof.verdicts import Proof, ProofReport, Verdict
from cci_asp.audit.random.auditing import AuditReport, RuleRecord, audit
from cci_asp.audit.synthesis.repairing import repair
from cci_asp.audit.synthesis.repairs import Repair, RepairReport
from cci_asp.audit.synthesis.suggesting import suggest
from cci_asp.audit.synthesis.suggestions import Suggestion, SuggestionReport
from cci_asp.audit.theorem.proving import prove_any_size
from cci_asp.audit.theorem.verdicts import Standing, Theorem, TheoremReport

__all__ = [
    "AuditReport",
    "CompletenessReport",
    "Counterexample",
    "Miss",
    "Proof",
    "ProofReport",
    "Repair",
    "RepairReport",
    "RuleRecord",
    "Standing",
    "Suggestion",
    "SuggestionReport",
    "Theorem",
    "TheoremReport",
    "Verdict",
    "audit",
    "check_rules",
    "completeness",
    "prove",
    "prove_any_size",
    "repair",
    "suggest",
]
