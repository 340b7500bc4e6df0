% What follows if the circle at U, on its edge to V, is an arrowhead?
%
% Each clause is a sound rule, applied to the supposed marks. `forces` and `narrow` read the real
% marks, which is safe: further marks only rule out more loops.
%
% From descendants.lp: undecided, between, among. From needed.lp: in_reach.
% From loops.lp: forces, narrow. From lib/triples.lp: non_collider.

% A set that separates U from a descendant Y blocks the directed paths to it.
%: gate(U,V,Z,Y): supposing V *-> U, U could reach Z, which is in the set that separates it from Y
gate(U, V, Z, Y) :- in_reach(U, V, Y), sepset(U, Y, S), member(S, Z), in_reach(U, V, Z).

%: other_gate(U,V,Z,Y): supposing V *-> U, U could reach a member of Sep(U,Y) other than Z
other_gate(U, V, Z, Y) :- gate(U, V, Z, Y), gate(U, V, Other, Y), Other != Z.

% If U can reach only one of its members, those paths pass that one.
%: on_the_way(U,V,Z,Y): supposing V *-> U, each directed path from U to Y passes Z
on_the_way(U, V, Z, Y) :- gate(U, V, Z, Y), not other_gate(U, V, Z, Y).

%! invariant: ancestor(U, Z) : ancestor(Z, Y) :-
%!     on_the_way(U, V, Z, Y), undecided(U, V), not up(U, V), ancestor(U, Y).

% Neither U nor a descendant of U is an ancestor of a selection variable. So a known tail at one of
% them points to a further descendant.
%: then_descendant(U,V,X): supposing V *-> U, X is a descendant of U
then_descendant(U, V, B) :- below(U, V, A), mark(B, A, tail).

% So does a tail that follows from the supposition.
then_descendant(U, V, B) :- below(U, V, A), then_tail(U, V, B, A).

% If one of them is in Sep(X,Y), it is an ancestor of X or Y. Where U cannot reach X, that leaves Y.
then_descendant(U, V, Y) :- below(U, V, Z), between(Z, X, Y), not in_reach(U, V, X).

% Likewise for a member of a SupSep, where U cannot reach two of the three.
then_descendant(U, V, Y) :-
    below(U, V, Z), among(Z, X, J, Y), not in_reach(U, V, X), not in_reach(U, V, J).

% A vertex on the way to a descendant is one too.
then_descendant(U, V, Z) :- below(U, V, Y), on_the_way(U, V, Z, Y).

% The descent starts at U.
%: below(U,V,X): supposing V *-> U, X is U or below it
below(U, V, U) :- undecided(U, V).

% A descendant that U cannot reach is a contradiction already, so it is not followed further.
below(U, V, X) :- then_descendant(U, V, X), in_reach(U, V, X).

% A descendant of U is an ancestor of no selection variable, and only of U's descendants. So it has
% an arrowhead from each neighbour that U cannot reach.
%: then_arrow(U,V,A,B): supposing V *-> U, there is an arrowhead at B from A
then_arrow(U, V, A, B) :- below(U, V, B), mark(A, B, circle), not in_reach(U, V, A).

% Rule 1: one arrowhead forces the next.
then_arrow(U, V, B, C) :- then_arrow(U, V, A, B), forces(A, B, C).

% U has a tail towards each descendant that is adjacent to it.
%: then_tail(U,V,A,B): supposing V *-> U, there is a tail at B towards A
then_tail(U, V, B, U) :- below(U, V, B), adjacent(U, B).

% A vertex on the way to Y has a tail towards it.
then_tail(U, V, Y, Z) :- below(U, V, Y), on_the_way(U, V, Z, Y), adjacent(Z, Y).

% Rule 1: a non-collider with an arrowhead on one side has a tail on the other.
then_tail(U, V, C, B) :- then_arrow(U, V, A, B), non_collider(A, B, C).

% Rule 2: C *-> B would force an arrowhead at A, where there is a tail. So B has a tail towards C.
then_tail(U, V, C, B) :- then_tail(U, V, B, A), forces(C, B, A).

% A neighbour A feeds B if it is on B's loop, or no descendant of B at all. A tail at A says so, and
% so does an arrowhead at B.
%: feeds(U,V,A,B): supposing V *-> U, A is an ancestor of B, or B is none of A
feeds(U, V, A, B) :- below(U, V, B), mark(B, A, tail).
feeds(U, V, A, B) :- below(U, V, B), then_tail(U, V, B, A).
feeds(U, V, A, B) :- below(U, V, B), mark(A, B, arrow).
feeds(U, V, A, B) :- below(U, V, B), then_arrow(U, V, A, B).

% So does being in Sep(B,Y): as a descendant of U, A could not be an ancestor of Y.
% Likewise for a SupSep.
feeds(U, V, A, B) :- below(U, V, B), adjacent(A, B), between(A, B, Y), not in_reach(U, V, Y).
feeds(U, V, A, B) :-
    below(U, V, B), adjacent(A, B), among(A, X, J, B), not in_reach(U, V, X), not in_reach(U, V, J).

% A narrow non-collider that is fed from one side is a plain cause of the other. A vertex that U
% cannot reach is on no loop below U, so it offers no way round.
%: then_causes(U,V,B,C): supposing V *-> U, B --> C
then_causes(U, V, B, C) :- feeds(U, V, A, B), narrow(B, A, B, C).
then_causes(U, V, B, C) :- feeds(U, V, A, B), narrow(W, A, B, C), not in_reach(U, V, W).

% That gives both marks of the edge.
then_tail(U, V, C, B) :- then_causes(U, V, B, C).
then_arrow(U, V, B, C) :- then_causes(U, V, B, C).

% If the supposed arrowhead is true, so is all that follows from it.
%! invariant: undecided(U, V) :- below(U, V, _).
%! invariant: undecided(U, V) :- then_descendant(U, V, _).
%! invariant: undecided(U, V) :- then_arrow(U, V, _, _).
%! invariant: undecided(U, V) :- then_tail(U, V, _, _).
%! invariant: undecided(U, V) :- feeds(U, V, _, _).
%! invariant: undecided(U, V) :- then_causes(U, V, _, _).
%! invariant: ancestor(U, X) :- below(U, V, X), not up(U, V).
%! invariant: ancestor(U, X) :- then_descendant(U, V, X), not up(U, V).
%! invariant: sound_mark(A, B, arrow) :- then_arrow(U, V, A, B), not up(U, V).
%! invariant: sound_mark(A, B, tail) :- then_tail(U, V, A, B), not up(U, V).
%! invariant: ancestor(U, B) :- feeds(U, V, _, B), not up(U, V).
%! invariant: ancestor(A, B) :- feeds(U, V, A, B), ancestor(B, A), not up(U, V).
%! invariant: sound_mark(C, B, tail) :- then_causes(U, V, B, C), not up(U, V).
%! invariant: sound_mark(B, C, arrow) :- then_causes(U, V, B, C), not up(U, V).
