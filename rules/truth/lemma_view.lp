% The relations that lemmas read (lemmas/definitions/graph.lp), in the guessed graph. Each has the
% prefix `real_`, and a set is a number, as in connection.lp.

real_vertex(X) :- vertex(X).
real_vertex_set(0..2**N-1) :- vertices(N).
real_inside(S,V) :- holds(S,V).
real_selected(X) :- selected(X).

real_sigma :- sigma.
real_acyclic :- not cyclic.
cyclic :- ancestor(X,Y), ancestor(Y,X).
real_no_latent :- not confounded(_,_).
real_no_selection :- not selected(_).

% Separation is the bounded prover's own, so that under `sigma` the filled graph is put to the test.
apart_from(X,Y,S) :- vertex(X), vertex(Y), X < Y, real_vertex_set(S), S & (2**X + 2**Y) = 0.
traced(S,X) :- apart_from(X,_,S).
real_separated(X,Y,S; Y,X,S) :- apart_from(X,Y,S), not connected(X,Y,S).

reducible(X,Y,Base,S) :-
    real_separated(X,Y,T), real_vertex_set(S), real_vertex_set(Base),
    Base & T = Base, T & S = T, T != S.
real_minimal(X,Y,Base,S) :-
    real_separated(X,Y,S), real_vertex_set(Base), Base & S = Base, not reducible(X,Y,Base,S).

% The filled graph of lemmas/sigma.lp. Without `sigma`, same_loop joins no two vertices.
real_causes(X,Z) :- causes(X,Y), same_loop(Y,Z), X != Z.
twins(X,Y; Y,X) :- confounded(A,B), same_loop(A,X), same_loop(B,Y), X != Y.

% enters(X,Y,C,M): a walk from X, with mark M there, that is inducing for X and Y leads into C.
enters(X,Y,C,tail) :- real_causes(X,C), vertex(Y), X != Y.
enters(X,Y,C,arrow) :- twins(X,C), vertex(Y), X != Y.
enters(X,Y,D,M) :- enters(X,Y,C,M), above(C,X,Y), twins(C,D).
real_into(X,Y) :- enters(X,Y,Y,_).
real_into_both(X,Y) :- enters(X,Y,Y,arrow).
