% Each pair that is not adjacent has some minimal separating set, which separators.lp guesses.

ends(pair(X,Y),X,Y) :- vertex(X), vertex(Y), X < Y.
wanted(pair(X,Y)) :- ends(pair(X,Y),X,Y), not kept(X,Y).
sepset(R,X,Y,S; R,Y,X,S) :- run(R), named(pair(X,Y),S).

listed(R,S) :- run(R), named(pair(_,_),S).
member(R,S,V) :- listed(R,S), term(N,S), holds(N,V).
