% Any knowledge that is true of a real graph for which the guessed one stands.
%
% Given: reads(Input); tiers(Count).
%
% graph.lp keeps separations and marks, but not who causes whom among the ancestors of selection.
% Here that is put back, with no more real ancestry than is needed: less only makes more knowledge
% true.

may_hide :- allowed(latent), not assuming(no_latent).

% A required effect is a real edge. Into an ancestor of selection, it shows as a tie.
{ is_required(X,Y) } :- reads(required), causes(X,Y).
{ is_required(X,Y; Y,X) } :- reads(required), tied(X,Y).

% There every collider is open, so it also ties the causes to each other. Under sigma-separation,
% whatever causes one member of a loop causes them all.
feeds(X,Y) :- is_required(X,Y), selected(Y).
feeds(X,Z) :- sigma, feeds(X,Y), real_ancestor(Y,Z), real_ancestor(Z,Y), X != Z.
:- feeds(X,Y), not tied(X,Y), not tied(Y,X).
:- feeds(X,Y), feeds(Z,Y), X < Z, not tied(X,Z).

% X -> selection <- latent -> Y has the marks of X -> Y, though X is no ancestor of Y.
{ apparent(X,Y) } :- reads(tier), causes(X,Y), selected(X), may_hide, not is_required(X,Y).

real_cause(X,Y) :- causes(X,Y), not apparent(X,Y).
real_cause(X,Y) :- is_required(X,Y).
real_ancestor(X,Y) :- real_cause(X,Y).
real_ancestor(X,Z) :- real_ancestor(X,Y), real_cause(Y,Z), X != Z.
:- real_ancestor(X,Y), real_ancestor(Y,X), not allowed(cycles).
:- real_ancestor(X,Y), real_ancestor(Y,X), assuming(acyclic).

% No variable is an ancestor of one in an earlier tier.
{ in_tier(X,1..Count) } 1 :- reads(tier), tiers(Count), vertex(X).
:- in_tier(X,Later), in_tier(Y,Earlier), Earlier < Later, real_ancestor(X,Y).

% A forbidden effect may still pass through a latent variable.
{ is_forbidden(X,Y) } :- reads(forbidden), may_link(X,Y), not is_required(X,Y).
:- is_forbidden(X,Y), causes(X,Y), not may_hide.
mediated(X,Y) :- is_forbidden(X,Y), real_cause(X,Y).

tier(R,X,N) :- run(R), in_tier(X,N).
required(R,X,Y) :- run(R), is_required(X,Y).
forbidden(R,X,Y) :- run(R), is_forbidden(X,Y).
