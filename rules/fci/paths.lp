% The edges and paths that Zhang's rules speak of, with paths as reachability.

%: parent(A,B): A --> B
parent(A, B) :- mark(B, A, tail), mark(A, B, arrow).

% Discriminating paths:   T *-> V <-> ... <-> A <-* B o-* C,   T and C not adjacent,
% and each vertex from V to A a parent of C. A walk of this kind always holds a path of this kind.
% Among doubtful variables, where the separating sets of far pairs are unreliable, V must be A.

%: collider_path(T,A,C): T is not adjacent to C, and reaches A by colliders that are parents of C
collider_path(T, V, C) :-
    mark(C, _, circle), parent(V, C), mark(T, V, arrow), T != C, not adjacent(T, C).
collider_path(T, W, C) :-
    collider_path(T, V, C), mark(V, W, arrow), mark(W, V, arrow), parent(W, C), not doubtful(C).

% Whatever separates T and C holds each collider, and so leaves the path open as far as A.
%! invariant: parent(A, C) :- collider_path(_, A, C).
%! invariant: :- collider_path(T, _, C), adjacent(T, C).
%! invariant: reaches_into(T, C, S, A) :- collider_path(T, A, C), separated(T, C, S).

%: discriminates(T,A,B,C): the path T, ..., A, B, C is discriminating for B
discriminates(T, A, B, C) :- collider_path(T, A, C), mark(B, A, arrow), mark(C, B, circle).

% Uncovered potentially directed paths. If A --> B, then rule 1 runs along such a path from A by B.
% A walk serves as well as a path, provided that each of its triples is a non-collider. That also
% stops it from turning back on itself, which would be unsound.

%: may_point(A,B): the edge between A and B could be A --> B
may_point(A, B) :- adjacent(A, B), not mark(B, A, arrow), not mark(A, B, tail).

% Paths are followed only from a vertex A with an edge A o-> C, which is all that rules need.
%: uncovered(A,B,U,V): an uncovered potentially directed path starts with A, B and ends with U, V
uncovered(A, B, A, B) :- mark(C, A, circle), mark(A, C, arrow), may_point(A, B).
uncovered(A, B, V, W) :- uncovered(A, B, U, V), non_collider(U, V, W), may_point(V, W).

%! invariant: adjacent(A, B) :- uncovered(A, B, _, _).
%! invariant: up(A, V) :- uncovered(A, B, _, V), up(A, B), not up(B, A).
%! invariant: :- uncovered(A, B, U, V), up(A, B), not up(B, A), up(V, U).

%: may_lead(A,B,V): an uncovered potentially directed path leads from A by B to V
may_lead(A, B, V) :- uncovered(A, B, _, V).
