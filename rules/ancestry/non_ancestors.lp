% Denials spread: down from the variable that is no ancestor, and up from the other.
%
%   X --* ... --* A,  B --* ... --* Y,  Y *-> X    =>    A is no ancestor of B
%
% Otherwise X would be an ancestor of Y or of a selection variable.
%
% From ancestors.lp: points, descends, outside_selection.

% The knowledge speaks of real paths alone, and so only real paths carry its denials.
%: denied(X,Y): X is known to be no ancestor of Y
denied(X, Y) :- known_non_ancestor(X, Y).
denied(X, Y) :- tier(X, Later), tier(Y, Earlier), Earlier < Later.
denied(X, K) :- context(K), node(X), not context(X).

conclude(ancestry_denied, A, B, non_ancestor) :-
    queried(A, B), descends(X, A), denied(X, Y), descends(B, Y).

% Without loops, an effect is no cause.
conclude(ancestry_acyclic, A, B, non_ancestor) :- queried(A, B), descends(B, A), assumed(acyclic).

% An arrowhead denies selection too. So do the other denials, where selection is ruled out.
%: clear_of(A,B): A is an ancestor neither of B nor of a selection variable
clear_of(A, B) :- mark(B, A, arrow).
clear_of(A, B) :- unconfirmed_arrow(B, A).
clear_of(A, B) :- denied(A, B), outside_selection(A).
clear_of(A, B) :- assumed(acyclic), points(B, A), outside_selection(A), A != B.

% Any tail carries such a denial.
clear_of(A, B) :- clear_of(X, B), points(X, A).
clear_of(A, B) :- clear_of(A, Y), points(B, Y).

%! invariant: :- clear_of(A, B), up(A, B).

conclude(ancestry_arrowhead, A, B, non_ancestor) :- queried(A, B), clear_of(A, B).
