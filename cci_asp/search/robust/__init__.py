"""What `strategy="robust"` adds to the search; docs/samples.md explains it. Internal.

The method was tuned on simulated models; docs/samples.md measures it on other seeds. Each constant
says what it controls. Where it gives no derivation, the value is a working choice, and
benchmarks/robust.py shows what a change does.
"""
