% Any knowledge that is true of a real graph for which the guessed one stands.
%
% Given: reads(Input); tiers(Count). real_ancestry.lp says who causes whom.

% A required effect is a real edge. Into an ancestor of selection, it shows as a tie.
{ is_required(X,Y) } :- reads(required), causes(X,Y).
{ is_required(X,Y; Y,X) } :- reads(required), tied(X,Y).

% There every collider is open, so it also ties the causes to each other. Under sigma-separation,
% whatever causes one member of a loop causes them all.
feeds(X,Y) :- is_required(X,Y), selected(Y).
feeds(X,Z) :- sigma, feeds(X,Y), real_ancestor(Y,Z), real_ancestor(Z,Y), X != Z.
:- feeds(X,Y), not tied(X,Y), not tied(Y,X).
:- feeds(X,Y), feeds(Z,Y), X < Z, not tied(X,Z).

% No variable is an ancestor of one in an earlier tier.
{ in_tier(X,1..Count) } 1 :- reads(tier), tiers(Count), vertex(X).
:- in_tier(X,Later), in_tier(Y,Earlier), Earlier < Later, real_ancestor(X,Y).

% A forbidden effect may still pass through a latent variable.
{ is_forbidden(X,Y) } :- reads(forbidden), may_link(X,Y), not is_required(X,Y).
:- is_forbidden(X,Y), causes(X,Y), not may_hide.
mediated(X,Y) :- is_forbidden(X,Y), causes(X,Y), not apparent(X,Y).

% Statements of ancestry are about real paths.
{ is_ancestor(X,Y) } :- reads(known_ancestor), real_ancestor(X,Y).
{ is_non_ancestor(X,Y) } :- reads(known_non_ancestor), vertex(X), vertex(Y), X != Y.
:- is_non_ancestor(X,Y), real_ancestor(X,Y).

% No link from the system has an arrowhead at a context, and no real path leads there.
{ is_context(X) } :- reads(context), vertex(X).
:- is_context(K), not is_context(X), causes(X,K).
:- is_context(K), not is_context(X), real_cause(X,K).
:- is_context(K), not is_context(X), confounded(X,K).
:- is_context(K), not is_context(X), confounded(K,X).

tier(R,X,N) :- run(R), in_tier(X,N).
required(R,X,Y) :- run(R), is_required(X,Y).
forbidden(R,X,Y) :- run(R), is_forbidden(X,Y).
known_ancestor(R,X,Y) :- run(R), is_ancestor(X,Y).
known_non_ancestor(R,X,Y) :- run(R), is_non_ancestor(X,Y).
context(R,X) :- run(R), is_context(X).
