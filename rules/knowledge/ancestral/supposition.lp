% An arrowhead that would contradict the knowledge is a tail.
%
%   U o-* V,  and V *-> U leads to a contradiction    =>    U --* V
%
% The arrowhead would make U no ancestor of V or of selection. Then every tail below U is a real
% path, and what the knowledge denies of U's descendants becomes arrowheads.
%
% From ancestry/: points, denied, may_depend. From lib/: passes, corner, non_collider.
% From statements.lp: said_to_reach. From separators.lp: must_reach.

%: bound_for(A,B): A is an ancestor of B or of a selection variable
bound_for(A, B) :- said_to_reach(A, B).
bound_for(A, B) :- must_reach(A, B).

% Circles are tried where the knowledge says more than the marks show. If selection is assumed
% absent, the marks show all that contexts say.
%: at_stake(U,V): the end at U of its edge to V is a circle
at_stake(U, V) :- mark(V, U, circle), known_ancestor(_, _), bound_for(U, _).
at_stake(U, V) :- mark(V, U, circle), known_non_ancestor(U, _).
at_stake(U, V) :- mark(V, U, circle), context(K), adjacent(K, U), not assumed(no_selection).

%: feeds(X,V): X is an ancestor of V or of a selection variable
feeds(V, V) :- at_stake(_, V).
feeds(X, V) :- feeds(Y, V), points(X, Y).
feeds(X, V) :- feeds(Y, V), must_reach(X, Y).

%! invariant: up(X, V) :- feeds(X, V).

% A path from U would avoid those, and all that the knowledge rules out.
%: gets_round(U,V,X): U could be an ancestor of X without being one of V
gets_round(U, V, U) :- at_stake(U, V).
gets_round(U, V, Y) :-
    gets_round(U, V, X), adjacent(X, Y), may_depend(U, Y),
    not mark(Y, X, arrow), not feeds(Y, V), not denied(X, Y), not denied(U, Y).

%! invariant: gets_round(U, V, X) :- ancestor(U, X), at_stake(U, V), not up(U, V).

%: would_cause(U,V,X): supposing V *-> U, X is U or a descendant of it
would_cause(U, V, U) :- at_stake(U, V).
would_cause(U, V, Y) :- would_cause(U, V, X), points(X, Y).
would_cause(U, V, Y) :-
    would_cause(U, V, Z), sepset(X, Y, Set), member(Set, Z), not gets_round(U, V, X),
    not doubtful(Z).

% Such a descendant has an arrowhead from each neighbour that U cannot reach. Rule 1 passes it on.
%: would_enter(U,V,A,B): supposing V *-> U, there is an arrowhead at B from A
would_enter(U, V, A, B) :- would_cause(U, V, B), adjacent(A, B), not gets_round(U, V, A).
would_enter(U, V, B, C) :- would_enter(U, V, A, B), passes(A, B, C).
would_cause(U, V, C) :- would_enter(U, V, A, B), non_collider(A, B, C).

% It is also passed on where each loop that A could enter at B lies beyond the reach of U.
would_enter(U, V, B, C) :-
    would_enter(U, V, A, B), non_collider(A, B, C), not may_loop(U, V, A, B).

%: may_loop(U,V,A,B): supposing V *-> U, A could enter a loop through B
may_loop(U, V, A, B) :- gets_round(U, V, B), corner(A, B, L), gets_round(U, V, L).

%! invariant: at_stake(U, V) :- would_cause(U, V, _).
%! invariant: at_stake(U, V) :- would_enter(U, V, _, _).
%! invariant: ancestor(U, X) :- would_cause(U, V, X), not up(U, V).
%! invariant: ancestor(U, B) :- would_enter(U, V, _, B), not up(U, V).
%! invariant: sound_mark(A, B, arrow) :- would_enter(U, V, A, B), not up(U, V).

%: absurd(U,V): V *-> U is impossible
absurd(U, V) :- would_cause(U, V, X), not gets_round(U, V, X).
absurd(U, V) :- would_enter(U, V, A, B), points(B, A).
absurd(U, V) :- would_enter(U, V, A, B), must_reach(B, A).

orient(knowledge_supposition, V, U, tail) :- absurd(U, V).
