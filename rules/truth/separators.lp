% Guesses minimal separating sets in the guessed graph: any that a search could return.
%
% Given: wanted(K), ends(K,X,Y) with X < Y, and base(K,V) for the members that set K must have.
% The set separates X and Y, and stops doing so without any member beyond its base.
%
% Such members are ancestors of X, Y, the base or selection. Among those ancestors every collider
% is open, and a member is needed exactly when walks from both ends run into it.

relevant(K,X) :- ends(K,X,_).
relevant(K,Y) :- ends(K,_,Y).
relevant(K,V) :- base(K,V).
relevant(K,V) :- ends(K,_,_), selected(V).
relevant(K,V) :- ends(K,X,Y), above(V,X,Y).
relevant(K,V) :- base(K,B), ancestor(V,B).

{ inside(K,V) } :- wanted(K), relevant(K,V), ends(K,X,Y), V != X, V != Y.
:- wanted(K), base(K,V), not inside(K,V).

start(K,X) :- wanted(K), ends(K,X,_).
start(K,Y) :- wanted(K), ends(K,_,Y).
meets(K,E,V,M) :- start(K,E), link(E,V,_,M), relevant(K,V).
meets(K,E,W,M) :- meets(K,E,V,arrow), link(V,W,arrow,M), relevant(K,W), W != E.
meets(K,E,W,M) :- meets(K,E,V,_), not inside(K,V), link(V,W,_,M), relevant(K,W), W != E.

:- ends(K,X,Y), meets(K,X,Y,_).
:- ends(K,X,Y), meets(K,Y,X,_).
:- inside(K,V), not base(K,V), start(K,E), not meets(K,E,V,_).

% The set as a number, one bit a member, so that equal sets have equal terms.
counted(K,0,0) :- wanted(K).
counted(K,V+1,N) :- counted(K,V,N), vertex(V), not inside(K,V).
counted(K,V+1,N+2**V) :- counted(K,V,N), inside(K,V).
named(K,S) :- counted(K,V,N), not vertex(V), term(N,S).

% Given probed(K): no set that holds K's base separates its ends, if a walk of colliders joins them.
collides(K,C) :- probed(K), ends(K,X,_), link(X,C,_,arrow), relevant(K,C).
collides(K,D) :- collides(K,C), bidirected(C,D), relevant(K,D).
hopeless(K) :- collides(K,C), ends(K,_,Y), link(Y,C,_,arrow).
