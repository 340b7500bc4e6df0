% A search that a limit cut short. It may leave any edge unconfirmed, real or not.

{ unsure(X,Y) } :- vertex(X), vertex(Y), X < Y.
spare(X,Y) :- unsure(X,Y), not edge(X,Y).
unconfirmed(R,X,Y; R,Y,X) :- run(R), unsure(X,Y).

% No limit stops the tests given nothing.
traced(0,X) :- vertex(X).
:- unsure(X,Y), not connected(X,Y,0).
