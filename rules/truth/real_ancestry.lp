% Who really causes whom, in a graph for which the guessed one stands.
%
% Given: reads(Input), and reads(ancestry) if a claim on ancestry is at stake.
%
% graph.lp keeps separations and marks, and the ancestry of each vertex that is no ancestor of
% selection. Here the ancestry of the others is put back, as far as anything asks for it.

#defined is_required/2.

may_hide :- allowed(latent), not assuming(no_latent).

% Some statements and claims need less ancestry than graph.lp has, and some need more.
less_matters :- reads(tier; known_non_ancestor; ancestry).
more_matters :- reads(known_ancestor; ancestry).

% X -> selection <- latent -> Y has the marks of X -> Y, though X is no ancestor of Y.
{ apparent(X,Y) } :- less_matters, causes(X,Y), selected(X), may_hide, not is_required(X,Y).

% X -> selection -> Y changes no separation, if X is an ancestor of selection anyway.
{ through(X,Y) } :- more_matters, selected(X), vertex(Y), X != Y.

real_cause(X,Y) :- causes(X,Y), not apparent(X,Y).
real_cause(X,Y) :- is_required(X,Y).
real_cause(X,Y) :- through(X,Y).
real_ancestor(X,Y) :- real_cause(X,Y).
real_ancestor(X,Z) :- real_ancestor(X,Y), real_cause(Y,Z), X != Z.
:- real_ancestor(X,Y), real_ancestor(Y,X), not allowed(cycles).
:- real_ancestor(X,Y), real_ancestor(Y,X), assuming(acyclic).

% Under sigma-separation nothing separates the members of a loop, so there they are tied.
:- sigma, real_ancestor(X,Y), real_ancestor(Y,X), selected(X), X < Y, not tied(X,Y).
