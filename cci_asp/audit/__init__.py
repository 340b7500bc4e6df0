"""The rule workbench: check a rule file, audit it on random graphs, or prove it."""

from cci_asp.audit.atlas.comparing import (
    ComparisonReport,
    ImplicationReport,
    prove_implied,
    prove_same,
)
from cci_asp.audit.atlas.complete import CeilingReport, prove_complete
from cci_asp.audit.atlas.discrepancies import Discrepancy
from cci_asp.audit.ceiling.completeness import CompletenessReport, Miss, completeness
from cci_asp.audit.checking import check_rules
from cci_asp.audit.counterexamples import Counterexample
from cci_asp.audit.outside.auditing import audit_algorithm
from cci_asp.audit.outside.reports import AlgorithmReport, SuiteReport
from cci_asp.audit.outside.suite_files import Suite
from cci_asp.audit.outside.suites import answer_suite, score_suite, write_suite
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
    "AlgorithmReport",
    "AuditReport",
    "CeilingReport",
    "ComparisonReport",
    "CompletenessReport",
    "Counterexample",
    "Discrepancy",
    "ImplicationReport",
    "Miss",
    "Proof",
    "ProofReport",
    "Repair",
    "RepairReport",
    "RuleRecord",
    "Standing",
    "Suggestion",
    "SuggestionReport",
    "Suite",
    "SuiteReport",
    "Theorem",
    "TheoremReport",
    "Verdict",
    "answer_suite",
    "audit",
    "audit_algorithm",
    "check_rules",
    "completeness",
    "prove",
    "prove_any_size",
    "prove_complete",
    "prove_implied",
    "prove_same",
    "repair",
    "score_suite",
    "suggest",
    "write_suite",
]
