% When a conclusion is true.

sound_mark(X, Y, tail) :- drawn(X, Y), up(Y, X).
sound_mark(X, Y, arrow) :- drawn(X, Y), not up(Y, X).

% Ancestry is about real paths, whatever is selected. What is said of X and X is dropped.
sound_relation(X, Y, ancestor) :- ancestor(X, Y).
sound_relation(X, Y, non_ancestor) :- vertex(X), vertex(Y), not ancestor(X, Y).
sound_relation(X, X, non_ancestor) :- vertex(X).
sound_relation(X, Y, ancestor_or_selected) :- up(X, Y).

sound_underline(X, V, Y, solid) :- up(V, X), vertex(Y).
sound_underline(X, V, Y, solid) :- up(V, Y), vertex(X).

% V can join a separating set, so it is no descendant of a common child of X and Y.
sound_underline(X, V, Y, dotted) :-
    separated(X, Y, S), inside(S, V), not drawn(X, Y), not up(V, X), not up(V, Y).

% The run's graph has this edge.
drawn(X, Y) :- adjacent(X, Y).
drawn(X, Y) :- unconfirmed(X, Y).
