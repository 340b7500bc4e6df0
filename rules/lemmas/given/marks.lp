% Each end of an edge has one mark. A tail or an arrowhead is true, and a circle says nothing.

adjacent(X, Y) :- mark(X, Y, _).
mark(X, Y, _) :- adjacent(X, Y).
M = N :- mark(X, Y, M), mark(X, Y, N).

up(Y, X) :- mark(X, Y, tail).
:- mark(X, Y, arrow), up(Y, X).
:- unconfirmed_arrow(X, Y), up(Y, X).
