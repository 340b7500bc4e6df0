% What the search leaves: its edges, and a separating set for each pair without one.
%
% Three flags say what a verdict covers:
%   complete   no limit cut a search
%   pdsep      the pack's search has the PD-SEP phase
%   rechecked  the pack's search ends with RFCI's check of unshielded triples
%
% After a cut, the engine draws only conclusions that hold whichever unconfirmed edges are real. So
% they hold when the false ones are left out, and that is how `adjacent` and `mark` are read here.

node(X) :- vertex(X).

adjacent(Y, X) :- adjacent(X, Y).
:- adjacent(X, X).
adjacent(X, Y) :- inseparable(X, Y).

% The PD-SEP phase removes every edge that is not true (Strobl, arXiv:1805.02087, on step 1).
inseparable(X, Y) :- adjacent(X, Y), pdsep.

% Without latent variables the first phase does, for a part of one end's neighbours separates. Name
% the ends so that X is an ancestor of Y only if they share a loop, and take X's neighbours that are
% ancestors of X, Y or selection. An open walk from X would have to start X -> V <- P, with V an
% ancestor of X or of selection. Then P is such a neighbour too, and blocks it.
inseparable(X, Y) :- adjacent(X, Y), no_latent.

unconfirmed(Y, X) :- unconfirmed(X, Y).
:- unconfirmed(X, X).
:- unconfirmed(_, _), complete.
inseparable(X, Y) :- adjacent(X, Y), unconfirmed(X, Y).
