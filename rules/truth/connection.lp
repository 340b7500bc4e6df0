% d-connection in the guessed graph. A set is a number whose bit V says whether V is in it.
%
% Given: traced(Set,X), for each source X whose connections are wanted.

holds(Set,V) :- vertices(N), Set = 0..2**N-1, vertex(V), Set & 2**V != 0.

% arrives(Set,X,Y,M): an open walk from X ends at Y with mark M.
arrives(Set,X,Y,M) :- traced(Set,X), link(X,Y,_,M).
arrives(Set,X,Z,M) :- arrives(Set,X,Y,arrow), holds(Set,Y), link(Y,Z,arrow,M), Z != X.
arrives(Set,X,Z,M) :- arrives(Set,X,Y,_), not holds(Set,Y), link(Y,Z,tail,M), Z != X.
arrives(Set,X,Z,M) :- arrives(Set,X,Y,tail), not holds(Set,Y), link(Y,Z,arrow,M), Z != X.

connected(X,Y,Set) :- arrives(Set,X,Y,_), X < Y, not holds(Set,Y).
