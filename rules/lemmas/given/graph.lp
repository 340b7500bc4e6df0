% What the given relations of definitions/graph.lp obey, by their very definitions.

:- inside(empty, _).
inside(plus(S, V), V) :- vertex_set(S), vertex(V).
inside(plus(S, V), W) :- inside(S, W), vertex(V).
inside(S, W); W = V :- vertex_set(S), vertex(V), inside(plus(S, V), W).

:- causes(X, X).
selected(X) :- ancestor(X, Y), selected(Y).

separated(Y, X, S) :- separated(X, Y, S).
:- separated(X, X, _).
:- separated(X, _, S), inside(S, X).

separated(X, Y, S) :- minimal(X, Y, _, S).
inside(S, V) :- minimal(_, _, Base, S), inside(Base, V).
subset(S, T) :- minimal(X, Y, Base, S), separated(X, Y, T), subset(Base, T), subset(T, S).

% Unless it passes a selection variable, the path of `causes` is an inducing walk.
into(X, Y) :- causes(X, Y), not selected(X).
into(X, Y) :- into_both(X, Y).
into_both(Y, X) :- into_both(X, Y).

X = Y :- acyclic, same_loop(X, Y).
:- no_selection, selected(_).

% What a run assumes is true. What it does not assume may be true all the same.
acyclic :- assumed(acyclic).
no_latent :- assumed(no_latent).
no_selection :- assumed(no_selection).
