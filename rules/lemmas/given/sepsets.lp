% Each pair without an edge has one separating set, which is minimal. skeleton.lp has the flags.

minimal(X, Y, empty, S) :- sepset(X, Y, S).
sepset(Y, X, S) :- sepset(X, Y, S).
S = T :- sepset(X, Y, S), sepset(X, Y, T).
:- sepset(X, Y, _), adjacent(X, Y).
:- sepset(X, Y, _), unconfirmed(X, Y).
sepset(X, Y, _); adjacent(X, Y); unconfirmed(X, Y) :- vertex(X), vertex(Y), X != Y.
sepset(X, Y, _); adjacent(X, Y); unconfirmed(X, Y) :- separated(X, Y, _).

member(S, V) :- sepset(_, _, S), inside(S, V).
inside(S, _); S = empty :- sepset(_, _, S).

:- rechecked, sepset(I, K, S), adjacent(I, J), adjacent(J, K), separated(I, J, S).
