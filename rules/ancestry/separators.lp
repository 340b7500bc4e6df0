% A member of a minimal separating set is an ancestor of one of the pair, or of selection.
%
%   A in Sep(X,Y),  X and Y both ancestors of B,  A no ancestor of selection
%                                                                   =>    A is an ancestor of B
%
% No edge need show which of the two it is. But X and Y may be far from A, so like CCI's step 3 these
% rules stay away from variables around which tests contradict one another.
%
% From ancestors.lp: points, outside_selection. From non_ancestors.lp: clear_of.
% From paths.lp: may_depend.

%: upstream(A,B): A is an ancestor of B or of a selection variable
upstream(B, B) :- queried(_, B).
upstream(A, B) :- upstream(X, B), points(A, X).

% Either way, the member is upstream of B.
upstream(A, B) :- upstream(X, B), sepset(X, Y, Set), member(Set, A), upstream(Y, B),
    not doubtful(A).

%! invariant: up(A, B) :- upstream(A, B).

conclude(ancestry_separator, A, B, ancestor) :- queried(A, B), upstream(A, B), outside_selection(A).

% More generally, A may be unable to reach X or Y except through an ancestor of B. Were A no
% ancestor of B, the paths to its descendants would avoid all of those.
%: evades(A,B,X): A could be an ancestor of X without being one of B
evades(A, B, A) :- queried(A, B), outside_selection(A), sepset(_, _, Set), member(Set, A).
evades(A, B, W) :-
    evades(A, B, V), adjacent(V, W), may_depend(A, W), not clear_of(V, W), not upstream(W, B).

%! invariant: evades(A, B, X) :- ancestor(A, X), evades(A, B, A), not up(A, B).

conclude(ancestry_bottleneck, A, B, ancestor) :-
    queried(A, B), outside_selection(A), sepset(X, Y, Set), member(Set, A), not doubtful(A),
    not evades(A, B, X), not evades(A, B, Y).
