% The goal of a refutation: the rule under test claims a mark that is false, or on no edge.

found(X,Y,M) :- claim(now,X,Y,M), not truth(X,Y,M).
found(X,Y,M) :- claim(now,X,Y,M), not edge(X,Y).
:- not found(_,_,_).
