"""A check of the engine against plain clingo, on random rule files and graphs.

`examples` draws a pack and graphs from a seed, with the text from `rule_files`, `clauses` and
`terms`. `naive` runs them without the engine, and `comparing` sets the two outcomes side by side.
Only the public interface of cci_asp is used.
"""
