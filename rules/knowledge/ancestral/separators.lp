% Contexts and statements of ancestry, together with separating sets.
%
%   Z in Sep(X,Y),  Z known to be no ancestor of X,  Z o-* Y    =>    Z --* Y
%
% A member of a minimal separating set is an ancestor of one of the pair, or of selection. Since
% this rule rests on tests, it waits for the pack's last stage. X may be far from Z, so like
% CCI's step 3 it stays away from variables around which tests contradict one another.
%
% From ancestry/: points, denied. From statements.lp: said_to_reach.

%: must_reach(Z,Y): Z is an ancestor of Y or of a selection variable
must_reach(Z, Y) :- sepset(X, Y, Set), member(Set, Z), denied(Z, X), not doubtful(Z).

% If X is an ancestor of Y, it makes no difference which of the two it is.
must_reach(Z, Y) :- sepset(X, Y, Set), member(Set, Z), said_to_reach(X, Y), not doubtful(Z).

must_reach(Z, B) :- must_reach(Z, Y), points(Y, B).
must_reach(A, Y) :- points(A, Z), must_reach(Z, Y).

%! invariant: up(Z, Y) :- must_reach(Z, Y).

orient(knowledge_separator, Y, Z, tail) :- mark(Y, Z, circle), must_reach(Z, Y).
