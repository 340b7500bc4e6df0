% Any true marks may be known.

{ known(R,X,Y) } :- adjacent(R,X,Y).
mark(R,X,Y,M) :- known(R,X,Y), truth(X,Y,M).
mark(R,X,Y,circle) :- adjacent(R,X,Y), not known(R,X,Y).

% Rules that read `mark` see an unconfirmed edge cautiously, but can change its circles all the same.
circle_at(R,X,Y) :- mark(R,X,Y,circle).
