% If a set does not separate and a larger one does, then one of the added vertices is an ancestor of
% an end, of the smaller set or of selection.
%
% Needs: nothing.
% Proof: Take a walk that is open given S. T holds all of S, so it can block the walk only at a
% non-collider, which is not in S. From that vertex the walk's arrows lead to an end or a collider,
% and the colliders are in S or are selection variables.

relevant(Z, X, Y, S) : inside(T, Z), not inside(S, Z) :-
    connected(X, Y, S), separated(X, Y, T), subset(S, T).
