% A member of a separating set has to be an ancestor of something.
%
%   U o-* V,  U in Sep(X,Y),  U can reach neither X nor Y except through an ancestor of V
%                                                                              =>    U --* V
%
% From descendants.lp: undecided, between, among, escapes.

% U is an ancestor of X, Y or a selection variable, since the set is minimal. Each of the three
% makes it an ancestor of V or of a selection variable. X and Y may be far away.
orient(plus_sepset, V, U, tail) :-
    undecided(U, V), between(U, X, Y), not escapes(U, V, X), not escapes(U, V, Y).

% Likewise for U in SupSep(X,J,Y), which can reach none of X, J and Y.
orient(plus_supsep, V, U, tail) :-
    undecided(U, V), among(U, X, J, Y),
    not escapes(U, V, X), not escapes(U, V, J), not escapes(U, V, Y).
