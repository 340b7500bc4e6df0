% No room for a causal path.
%
%   A no ancestor of selection,  no path from A to B could be causal    =>    A is no ancestor of B
%
% A directed path from such an A passes no selection variable. So its observed vertices are adjacent
% in turn, each depends on A and on B, and one is in every set that separates A from B.
%
% From ancestors.lp: outside_selection. From non_ancestors.lp: clear_of.
% From lib/triples.lp: associated.

% On a sample, variables can be dependent although no edges connect them. Then an edge is missing,
% and the lack of a path shows nothing.
connects(A, A) :- queried(A, _).
connects(A, Y) :- connects(A, X), adjacent(X, Y).
connects_to(B, B) :- queried(_, B), torn(_, _).
connects_to(X, B) :- connects_to(Y, B), adjacent(X, Y).

%: edge_missing(A,B): the tests point to a missing edge
edge_missing(A, B) :- queried(A, B), associated(A, B), not connects(A, B).
edge_missing(A, B) :- queried(A, B), connects(A, X), torn(X, Y), connects_to(Y, B).

% A pair that only the knowledge parts has no separating set, not even the empty one.
%: may_depend(X,Y): no test finds X and Y independent given nothing
may_depend(X, X) :- node(X).
may_depend(X, Y) :- associated(X, Y).
may_depend(X, Y) :- barred(X, Y).

%! invariant: may_depend(X, Y); unconfirmed(X, Y) :- ancestor(X, Y), not selected(X).

% A cause that selection cannot hide depends on its effect.
conclude(ancestry_independent, A, B, non_ancestor) :-
    queried(A, B), sepset(A, B, empty), outside_selection(A), not edge_missing(A, B).

% Nor is any variable on the path clear of a later one.
%: may_lead(A,B,V): the marks and tests allow a causal path from A towards B as far as V
may_lead(A, B, A) :- queried(A, B), may_depend(A, B).
may_lead(A, B, W) :-
    may_lead(A, B, V), adjacent(V, W), may_depend(A, W), may_depend(W, B),
    not clear_of(V, W), not clear_of(A, W), not clear_of(W, B).

%! invariant: may_lead(A, B, V) :- ancestor(A, V), ancestor(V, B), queried(A, B), not selected(A).

%: has_way(A,B): the marks and tests leave room for a causal path from A to B
has_way(A, B) :- may_lead(A, B, B).

conclude(ancestry_no_path, A, B, non_ancestor) :-
    queried(A, B), outside_selection(A), not has_way(A, B), not edge_missing(A, B).

% Where the two can be separated, the path must also pass a member of their separating set.
%: may_cross(A,B,V): such a path can reach V by way of the separating set of A and B
may_cross(A, B, V) :- may_lead(A, B, V), sepset(A, B, Set), member(Set, V).
may_cross(A, B, W) :- may_cross(A, B, V), adjacent(V, W), may_lead(A, B, W), not clear_of(V, W).

%! step: may_cross(A, B, W) :-
%!     may_cross(A, B, V), causes(V, W), ancestor(A, V), ancestor(W, B), queried(A, B),
%!     not selected(A).
%! step: may_cross(A, B, W) :-
%!     ancestor(V, W), ancestor(W, B), ancestor(A, V), may_cross(A, B, V), queried(A, B),
%!     not selected(A).
%! step: member(Set, V) : ancestor(A, V), ancestor(V, B) :-
%!     sepset(A, B, Set), ancestor(A, B), not selected(A).
%! invariant: may_cross(A, B, B) :- sepset(A, B, _), ancestor(A, B), queried(A, B), not selected(A).

%: has_way_through(A,B): the marks allow a causal path from A to B through that set
has_way_through(A, B) :- may_cross(A, B, B).

conclude(ancestry_separated, A, B, non_ancestor) :-
    queried(A, B), sepset(A, B, Set), member(Set, _), outside_selection(A),
    not has_way_through(A, B), not edge_missing(A, B).
