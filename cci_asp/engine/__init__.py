"""Facts, rounds and derivations. `solver` is the one door to clingo. Internal."""
