% Background knowledge is true of the real graph. What it leaves unsaid may be either way.

:- tier(X, Earlier), tier(Y, Later), Earlier < Later, ancestor(Y, X).

causes(X, Y) :- required(X, Y).
into(X, Y) :- required(X, Y).

% Only where no variable is hidden, and no edge is added for sigma-separation, is `causes` an edge.
:- forbidden(X, Y), causes(X, Y), no_latent, no_selection, not sigma.
:- forbidden(X, Y), causes(X, Y), no_latent, no_selection, acyclic.
