% A member of a minimal separating set must have work to do.
%
%   X o-* Z,  Z needed in a separating set S of X and Y,  Z no ancestor of Y, of another member of S
%   or of selection                                                            =>    X <-* Z
%
% Z blocks some walk from Y. That walk can only arrive at Z with an arrowhead, since a tail would
% lead to Y or to another member. Z is an ancestor of X, so a directed path from X to Z would lie on
% their loop, and avoid the rest of S. It would collide with the walk at Z, and join X to Y.
%
% From descendants.lp: undecided, escapes. From loops.lp: unselected.
% From lib/triples.lp: associated.

% Sep(X,Y) needs each member. SupSep(X,J,Y) needs those that it was not told to hold.
%: needed(X,Y,S,Z): S separates X and Y, and would not without Z
needed(X, Y, S, Z) :- sepset(X, Y, S), member(S, Z).
needed(X, Y, S, Z) :- supsep(X, J, Y, S), member(S, Z), Z != J, sepset(X, Y, T), not member(T, Z).

%! invariant: ancestor(Z, Y); ancestor(Z, W) : member(S, W), W != Z :-
%!     needed(X, Y, S, Z), ancestor(X, Z), not selected(Z).

% The rule is about a member that is next to X.
%: at_stake(X,Y,S,Z): Z is next to X, and needed in the set S that separates X and Y
at_stake(X, Y, S, Z) :- mark(Z, X, circle), needed(X, Y, S, Z), unselected(Z).

% Z depends on each of its descendants given nothing, and has no arrowhead from one.
%: leads_on(X,Y,S,Z): Z could be an ancestor of Y or of another member of S
leads_on(X, Y, S, Z) :- at_stake(X, Y, S, Z), associated(Z, Y), not mark(Y, Z, arrow).
leads_on(X, Y, S, Z) :-
    at_stake(X, Y, S, Z), member(S, W), W != Z, associated(Z, W), not mark(W, Z, arrow).

% Where it leads to neither, X is no ancestor of Z.
orient(plus_needed, Z, X, arrow) :- at_stake(X, Y, S, Z), not leads_on(X, Y, S, Z).

% The same reason narrows the descendants of U under a supposed arrowhead. If Z is one of them, then
% so is Y or another member.
%: goes_on(U,V,Y,S,Z): supposing V *-> U, U could reach Y or a member of S other than Z
goes_on(U, V, Y, S, Z) :- escapes(U, V, Z), needed(U, Y, S, Z), escapes(U, V, Y).
goes_on(U, V, Y, S, Z) :-
    escapes(U, V, Z), needed(U, Y, S, Z), member(S, W), W != Z, escapes(U, V, W).

%: idle(U,V,Z): supposing V *-> U, a separating set would not need Z if U were its ancestor
idle(U, V, Z) :- escapes(U, V, Z), needed(U, Y, S, Z), not goes_on(U, V, Y, S, Z).

%: in_reach(U,V,X): supposing V *-> U, X could be a descendant of U
in_reach(U, V, X) :- escapes(U, V, X), not idle(U, V, X).

%! invariant: in_reach(U, V, X) :- undecided(U, V), not up(U, V), ancestor(U, X).
