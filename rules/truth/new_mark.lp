% The goal that shows a proof not to be vacuous: the rule under test orients a circle.

found(X,Y,M) :- claim(now,X,Y,M), mark(now,X,Y,circle).
:- not found(_,_,_).
