% A member of a minimal separating set is an ancestor of one of the pair, or of selection.
%
%   A in Sep(X,Y),  X and Y both ancestors of B,  A no ancestor of selection
%                                                                   =>    A is an ancestor of B
%
% No edge need show which of the two it is.
%
% From ancestors.lp: points, outside_selection. From non_ancestors.lp: clear_of.
% From paths.lp: may_depend, has_way.

% On a sample a set may have a member that can reach neither of the pair, from which anything would
% follow. That one is passed over. So, as in CCI's step 3, is one around which tests contradict
% each other.
%: separates(A,X,Y): A is an ancestor of X or of Y, or of a selection variable
separates(A, X, Y) :- sepset(X, Y, Set), member(Set, A), not doubtful(A), not kept_from(A, X).
separates(A, X, Y) :- sepset(X, Y, Set), member(Set, A), not doubtful(A), not kept_from(A, Y).

%: kept_from(A,X): the marks keep A from X
kept_from(A, X) :- sepset(X, _, Set), member(Set, A), not may_reach(A, X).

may_reach(A, A) :- sepset(_, _, Set), member(Set, A).
may_reach(A, W) :- may_reach(A, V), adjacent(V, W), may_depend(A, W), not clear_of(V, W).

%: upstream(A,B): A is an ancestor of B or of a selection variable
upstream(B, B) :- queried(_, B).
upstream(A, B) :- upstream(X, B), points(A, X).

% Either way, the member is upstream of B.
upstream(A, B) :- upstream(X, B), separates(A, X, Y), upstream(Y, B).

%! invariant: up(A, B) :- upstream(A, B).

conclude(ancestry_separator, A, B, ancestor) :-
    queried(A, B), upstream(A, B), outside_selection(A), not no_way(A, B).

% These rules rest on more tests than those that find no path, and so give way to them.
%: no_way(A,B): every path from A to B is ruled out
no_way(A, B) :- queried(A, B), not has_way(A, B).

% More generally, A may be unable to reach X or Y except through an ancestor of B. Were A no
% ancestor of B, the paths to its descendants would avoid all of those.
%: evades(A,B,X): A could be an ancestor of X without being one of B
evades(A, B, A) :- queried(A, B), outside_selection(A), separates(A, _, _).
evades(A, B, W) :-
    evades(A, B, V), adjacent(V, W), may_depend(A, W), not clear_of(V, W), not upstream(W, B).

%! invariant: evades(A, B, X) :- ancestor(A, X), evades(A, B, A), not up(A, B).

conclude(ancestry_bottleneck, A, B, ancestor) :-
    queried(A, B), outside_selection(A), separates(A, X, Y),
    not evades(A, B, X), not evades(A, B, Y), not no_way(A, B).
