% What is left of the graph if its unconfirmed edges are not real.

firm_mark(X,Y,M) :- mark(X,Y,M), not unconfirmed(X,Y).
firm_adjacent(X,Y) :- adjacent(X,Y), not unconfirmed(X,Y).
