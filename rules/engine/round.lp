% Settles one round. claim(C,X,Y,M): clause C derived mark M at Y's end.

% A tail and an arrowhead for one circle leave it a circle, in later rounds too.
disputed(X,Y) :- claim(C,X,Y,tail), claim(D,X,Y,arrow), mark(X,Y,circle).
disputed(X,Y) :- left_open(X,Y).
contested(C,X,Y,M) :- claim(C,X,Y,M), disputed(X,Y).

% Otherwise a claim changes a circle, and only a circle.
put(C,X,Y,M) :- claim(C,X,Y,M), mark(X,Y,circle), not disputed(X,Y).
overruled(C,X,Y,M) :- claim(C,X,Y,M), mark(X,Y,N), N != circle, N != M.
agreed(C,X,Y,M) :- claim(C,X,Y,M), mark(X,Y,M), wants(agreements).

% A claim about no edge is a fault in the rule.
faulty(C,X,Y,M) :- claim(C,X,Y,M), not adjacent(X,Y).
