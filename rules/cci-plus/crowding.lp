% Three vertices cannot share two ways into a loop.
%
%   U o-* V,  and V *-> U would make A, C and D feed B, a non-collider between each two of them,
%   with only B and L for their entries                                        =>    U --* V
%
% An entry of A is B, or another vertex of B's loop, that an inducing path from A is into. Two paths
% into one entry are open given any set that holds B. So A, C and D need an entry each. Selection
% would spare them that, but U's descendants are no ancestors of a selection variable.
%
% From supposition.lp: feeds. From needed.lp: in_reach. From lib/triangulation.lp: corner.
% From lib/paths.lp: open_edge. From lib/triples.lp: non_collider.

%: jostled(A,B): B is a non-collider between A and each of two other vertices
jostled(A, B) :- adjacent(A, B), 2 <= #count { C : non_collider(A, B, C) }.

%: pushes(U,V,A,B): supposing V *-> U, A needs an entry at B or on its loop
pushes(U, V, A, B) :- feeds(U, V, A, B), jostled(A, B).

% From outside the loop, A enters at B or at a corner. From within, it enters at its child.
%: door(U,V,A,B,L): supposing V *-> U, A could enter a loop through B at L
door(U, V, A, B, L) :- pushes(U, V, A, B), corner(A, B, L), in_reach(U, V, L).
door(U, V, A, B, L) :-
    pushes(U, V, A, B), in_reach(U, V, A), open_edge(A, B), open_edge(A, L), L != B,
    in_reach(U, V, L).

%: other_door(U,V,A,B,L): supposing V *-> U, A could enter a loop through B at neither B nor L
other_door(U, V, A, B, L) :- door(U, V, _, B, L), door(U, V, A, B, Other), Other != L.

%: confined(U,V,A,B,L): supposing V *-> U, A has its entry at B or at L
confined(U, V, A, B, L) :- pushes(U, V, A, B), door(U, V, _, B, L), not other_door(U, V, A, B, L).

%! step: E = L :-
%!     confined(U, V, A, B, L), not up(U, V), not up(B, A), into(A, E), causes(B, E),
%!     ancestor(E, B).
%! step: into(A, B); into(A, E) : causes(B, E), ancestor(E, B) :- jostled(A, B), not up(B, A).
%! step: into(A, B); into(A, L) : same_loop(B, L) :-
%!     confined(U, V, A, B, L), not up(U, V), not up(B, A).
%! step: same_loop(A, B) : not selected(A) :- confined(U, V, A, B, _), not up(U, V), up(B, A).
%! step: E = B; E = L :-
%!     confined(U, V, A, B, L), not up(U, V), up(B, A), causes(A, E), ancestor(E, B).
%! step: causes(A, E) : ancestor(E, B) :- ancestor(A, B), A != B.
%! step: into(A, B); into(A, L) : same_loop(B, L) :-
%!     confined(U, V, A, B, L), not up(U, V), up(B, A).
%! invariant: into(A, B); into(A, L) : same_loop(B, L) :- confined(U, V, A, B, L), not up(U, V).
%! invariant: :- non_collider(A, B, C), into(A, L), into(C, L), ancestor(L, B).

% Two of the three would share an entry.
%: crowded(U,V): supposing V *-> U, three vertices need an entry each, where there are two
crowded(U, V) :-
    confined(U, V, A, B, L), non_collider(A, B, C), confined(U, V, C, B, L),
    non_collider(A, B, D), non_collider(C, B, D), confined(U, V, D, B, L).

% So the supposed arrowhead is a tail.
orient(plus_crowded_loop, V, U, tail) :- crowded(U, V).
