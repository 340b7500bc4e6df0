% Discriminating paths, adapted to cycles.
%
%   U o-* V,  and V *-> U would complete  X *-> C <-> ... <-> U <-* V  with X and V not adjacent,
%   every collider in Sep(X,V), and none that its neighbours could enter by way of a loop
%                                                                              =>    U --* V
%
% From descendants.lp: undecided, between. From supposition.lp: then_arrow, then_tail.
% From lib/triangulation.lp: corner.

% An edge A *-> B stands for an inducing path. If that path leaves B by a tail, it meets a collider
% that is an ancestor of B, so on a loop with B, and adjacent to A. That is a corner L, and the
% supposed marks must allow it too: no arrowhead between B and L, and no tail at L towards A.
%: loop_entry(U,V,A,B): supposing V *-> U, A could enter a loop through B at another vertex
loop_entry(U, V, A, B) :-
    candidate(U, V, B), corner(A, B, L),
    not then_arrow(U, V, B, L), not then_arrow(U, V, L, B), not then_tail(U, V, A, L).

% B can be one of the colliders only if a separating set of V holds both U and B.
candidate(U, V, B) :- undecided(U, V), between(U, V, X), between(B, V, X).

% Where A *-> B is known and no such corner is possible, the inducing path is into B.
%: head_on(U,V,A,B): supposing V *-> U, every inducing path from A is into B
head_on(U, V, A, B) :- candidate(U, V, B), mark(A, B, arrow), not loop_entry(U, V, A, B).

% The same holds where A *-> B only follows from the supposition.
head_on(U, V, A, B) :- candidate(U, V, B), then_arrow(U, V, A, B), not loop_entry(U, V, A, B).

%! invariant: into(A, B) :- head_on(U, V, A, B), not up(U, V).
%! invariant: into_both(A, B) :- head_on(U, V, A, B), not up(U, V), into(B, A).

% The first inducing path leads from V into U, which is in Sep(X,V).
%: collides(U,V,X,B): supposing V *-> U, colliders in the separating set of V and X lead from V into B
collides(U, V, X, U) :- head_on(U, V, V, U), between(U, V, X).

% Each further one is into both its ends, and leads to another member of that set.
collides(U, V, X, C) :-
    collides(U, V, X, B), head_on(U, V, C, B), head_on(U, V, B, C), between(C, V, X).

%! invariant: sepset(V, X, _) :- collides(_, V, X, _).
%! invariant: reaches_into(V, X, S, B) :- collides(U, V, X, B), not up(U, V), sepset(V, X, S).

% The last comes from X. The paths then join into one that is open given Sep(X,V), since they
% collide at its members; but that set separates X and V. So the supposed arrowhead is a tail.
orient(plus_discriminating, V, U, tail) :- collides(U, V, X, B), head_on(U, V, X, B).
