% A run may assume whatever is true of the graph.
%
% Given: assuming(A), for what every run assumes; may_assume(A), for what some do.

{ assuming(A) } :- may_assume(A).
assumed(R,A) :- run(R), assuming(A).

:- assuming(acyclic), ancestor(X,Y), ancestor(Y,X).
:- assuming(no_latent), confounded(_,_).
:- assuming(no_selection), selected(_).
