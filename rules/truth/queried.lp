% Any pairs may be asked about.

{ is_queried(X,Y) } :- vertex(X), vertex(Y), X != Y.
queried(R,X,Y) :- run(R), is_queried(X,Y).
