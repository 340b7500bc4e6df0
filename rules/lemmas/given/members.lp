% A listed member is one. Only the sets of sepsets.lp and supseps.lp are sure to be listed.

inside(S, V) :- member(S, V).
