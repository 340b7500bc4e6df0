% Shows who is a real ancestor of whom, so that cautious reasoning finds what all graphs share.

reads(ancestry).

#show relation(X,Y,ancestor) : real_ancestor(X,Y).
#show relation(X,Y,non_ancestor) : vertex(X), vertex(Y), X != Y, not real_ancestor(X,Y).
