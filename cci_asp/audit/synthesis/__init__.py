"""Repairs and invents rules: propose, refute, and propose again from the counterexample. Internal.

The search only proposes. What it proposes is the text of a rule file, and only the prover's verdict
on that text is reported.
"""
