% What follows if the circle at U, on its edge to V, is an arrowhead?
%
% Each clause is a sound rule, applied to the supposed marks. `forces` reads the real marks, which
% is safe: further marks only rule out more loops.
%
% From descendants.lp: undecided, between, escapes. From loops.lp: forces.
% From lib/triples.lp: non_collider.

% Neither U nor a descendant of U is an ancestor of a selection variable. So a known tail at one of
% them points to a further descendant.
%: then_descendant(U,V,X): supposing V *-> U, X is a descendant of U
then_descendant(U, V, B) :- below(U, V, A), mark(B, A, tail).

% So does a tail that follows from the supposition.
then_descendant(U, V, B) :- below(U, V, A), then_tail(U, V, B, A).

% If one of them is in Sep(X,Y), it is an ancestor of X or Y. Where U cannot reach X, that leaves Y.
then_descendant(U, V, Y) :- below(U, V, Z), between(Z, X, Y), not escapes(U, V, X).

% The descent starts at U.
%: below(U,V,X): supposing V *-> U, X is U or below it
below(U, V, U) :- undecided(U, V).

% A descendant that U cannot reach is a contradiction already, so it is not followed further.
below(U, V, X) :- then_descendant(U, V, X), escapes(U, V, X).

% A descendant of U is an ancestor of no selection variable, and only of U's descendants. So it has
% an arrowhead from each neighbour that U cannot reach.
%: then_arrow(U,V,A,B): supposing V *-> U, there is an arrowhead at B from A
then_arrow(U, V, A, B) :- below(U, V, B), mark(A, B, circle), not escapes(U, V, A).

% Rule 1: one arrowhead forces the next.
then_arrow(U, V, B, C) :- then_arrow(U, V, A, B), forces(A, B, C).

% U has a tail towards each descendant that is adjacent to it.
%: then_tail(U,V,A,B): supposing V *-> U, there is a tail at B towards A
then_tail(U, V, B, U) :- below(U, V, B), adjacent(U, B).

% Rule 1: a non-collider with an arrowhead on one side has a tail on the other.
then_tail(U, V, C, B) :- then_arrow(U, V, A, B), non_collider(A, B, C).

% Rule 2: C *-> B would force an arrowhead at A, where there is a tail. So B has a tail towards C.
then_tail(U, V, C, B) :- then_tail(U, V, B, A), forces(C, B, A).

% If the supposed arrowhead is true, so is all that follows from it.
%! invariant: undecided(U, V) :- below(U, V, _).
%! invariant: undecided(U, V) :- then_descendant(U, V, _).
%! invariant: undecided(U, V) :- then_arrow(U, V, _, _).
%! invariant: undecided(U, V) :- then_tail(U, V, _, _).
%! invariant: ancestor(U, X) :- below(U, V, X), not up(U, V).
%! invariant: ancestor(U, X) :- then_descendant(U, V, X), not up(U, V).
%! invariant: sound_mark(A, B, arrow) :- then_arrow(U, V, A, B), not up(U, V).
%! invariant: sound_mark(A, B, tail) :- then_tail(U, V, A, B), not up(U, V).
