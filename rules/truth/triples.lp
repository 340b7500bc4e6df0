% RFCI's check. In an unshielded triple, no confirmed edge is separated by the set that separates
% the triple's ends, less its middle.

checked(I,J,N & ~(2**J)) :-
    kept(I,J), kept(J,K), I != K, vertices(Size), counted(pair(I,K; K,I),Size,N).
must_hold(X,Y,N) :- overlooked(X,Y), checked(X,Y,N; Y,X,N).
traced(N,X) :- must_hold(X,_,N).
:- must_hold(X,Y,N), not connected(X,Y,N).
