% Discriminating paths, adapted to cycles.
%
%   U o-* V,  and V *-> U would complete  X *-> B <-> ... <-> C <-* Y  with every collider in a set
%   that separates X and Y, and none on a loop                                 =>    U --* V
%
% With V for X and U for B, and no cycles, this is the reason behind Zhang's rule 4.
%
% From supposition.lp: below, then_arrow, then_tail. From questions.lp: separator.
% From sharing.lp: share. From lib/triangulation.lp: corner.

% Few sets can hold such a path. To find them, follow the edges that have no tail at a member.
%: may_collide(X,Y,S,B): colliders in S, which separates X and Y, could lead from X to B
may_collide(X, Y, S, B) :- separator(S, X, Y), member(S, B), adjacent(X, B), not mark(X, B, tail).
may_collide(X, Y, S, C) :-
    may_collide(X, Y, S, B), member(S, C), adjacent(B, C),
    not mark(B, C, tail), not mark(C, B, tail).

% A supposition matters to a set only if U has a descendant on a path right through it.
%: at_risk(U,V,X,Y,S): supposing V *-> U, colliders in S could join X and Y, which S separates
at_risk(U, V, X, Y, S) :- below(U, V, B), may_collide(X, Y, S, B), may_collide(Y, X, S, B).

candidate(U, V, B) :- at_risk(U, V, X, Y, S), may_collide(X, Y, S, B).

% An arrowhead at a member is known, or follows from the supposition.
%: points(U,V,A,B): supposing V *-> U, there is an arrowhead at B from A
points(U, V, A, B) :- candidate(U, V, B), mark(A, B, arrow).
points(U, V, A, B) :- candidate(U, V, B), then_arrow(U, V, A, B).

%! invariant: sound_mark(A, B, arrow) :- points(U, V, A, B), not up(U, V).
%! invariant: adjacent(A, B) :- points(U, V, A, B), not up(U, V).

% If B is on a loop, then each edge A *-> B has a corner L on that loop. The supposed marks must
% allow it too: no arrowhead between B and L, and no tail at L towards A.
%: loop_entry(U,V,A,B): supposing V *-> U, A could enter a loop through B
loop_entry(U, V, A, B) :-
    points(U, V, A, B), corner(A, B, L),
    not then_arrow(U, V, B, L), not then_arrow(U, V, L, B), not then_tail(U, V, A, L).

% So one such edge without a corner shows that B is on no loop.
%: off_loops(U,V,B): supposing V *-> U, B is on no loop
off_loops(U, V, B) :- points(U, V, A, B), not loop_entry(U, V, A, B).

%! step: loop_entry(U, V, A, B) :-
%!     points(U, V, A, B), not up(U, V), inseparable(A, L), inseparable(B, L), same_loop(B, L).
%! invariant: up(U, V) :- off_loops(U, V, B), same_loop(B, K), K != B.

% An edge A *-> B stands for an inducing path. If that path left B by a tail, it would meet a
% collider that is an ancestor of B, and so on a loop with B.
%: head_on(U,V,A,B): supposing V *-> U, every inducing path from A is into B
head_on(U, V, A, B) :- points(U, V, A, B), off_loops(U, V, B).

%! invariant: into(A, B) :- head_on(U, V, A, B), not up(U, V).
%! invariant: into_both(A, B) :- head_on(U, V, A, B), not up(U, V), into(B, A).

% The first inducing path leads from X into a member of S.
%: collides(U,V,X,Y,S,B): supposing V *-> U, colliders in S lead from X into B, on the way to Y
collides(U, V, X, Y, S, B) :- at_risk(U, V, X, Y, S), member(S, B), head_on(U, V, X, B).

% Each further one is into both its ends, and leads to another member.
collides(U, V, X, Y, S, C) :-
    collides(U, V, X, Y, S, B), member(S, C), head_on(U, V, C, B), head_on(U, V, B, C).

%! invariant: separated(X, Y, S) :- may_collide(X, Y, S, _).
%! invariant: separated(X, Y, S) :- collides(_, _, X, Y, S, _).
%! invariant: inside(S, B) :- collides(_, _, _, _, S, B).
%! invariant: reaches_into(X, Y, S, B) :- collides(U, V, X, Y, S, B), not up(U, V).

% The last comes from Y. The paths then join into one that is open given S, since they collide at
% its members; but S separates X and Y.
%: opens(U,V): supposing V *-> U, a path of colliders is open given a separating set of its ends
opens(U, V) :- collides(U, V, _, Y, _, B), head_on(U, V, Y, B).

% The last collider may also be on a loop, if B and Y are known to enter that loop at one vertex,
% and S holds each vertex that this can be.
%: linked(U,V,Y,S,B): supposing V *-> U, inducing paths from Y and into B collide at a member of S
linked(U, V, Y, S, B) :-
    collides(U, V, _, Y, S, B), share(B, Y, J, L), member(S, J), member(S, L), head_on(U, V, J, B).

%! step: into_both(E, B); causes(B, K) : ancestor(K, B) :- into(B, E), not up(B, E).
%! step: up(U, V) :- off_loops(U, V, B), causes(B, K), ancestor(K, B).
%! step: into_both(E, B) :- head_on(U, V, J, B), not up(U, V), into(B, E), ancestor(E, J).
%! step: up(U, V) :- collides(U, V, _, Y, S, B), into_both(E, B), into(Y, E), inside(S, E).
%! invariant: up(U, V) :- linked(U, V, _, _, _).

% That path is open given S as well.
opens(U, V) :- linked(U, V, _, _, _).

% So the supposed arrowhead is a tail.
orient(plus_discriminating, V, U, tail) :- opens(U, V).
