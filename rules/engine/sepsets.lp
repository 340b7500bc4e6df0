% The whole sepset relation, for the rare rule that cannot match it on demand. Only the sets that
% are not empty are stored.

sepset(X,Y,S) :- stored_sepset(X,Y,S).
sepset(X,Y,empty) :-
    node(X), node(Y), X != Y, not adjacent(X,Y), not barred(X,Y), not stored_sepset(X,Y,_).
