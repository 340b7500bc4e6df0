% The words in which lemmas and invariants speak of the true graph.
%
% The graph is finite and directed, and may have cycles, latent and selection variables. Every
% vertex that is named is observed. These relations are given, and given/graph.lp says what they
% obey:
%
%   vertex(X), vertex_set(S)   any observed variable; any set of them
%   inside(S,V)                V is in S
%   causes(X,Y)                X is not Y, and a directed path with no observed inner vertex leads
%                              from X to Y
%   selected(X)                X is an ancestor of a selection variable
%   separated(X,Y,S)           X is not Y, S holds neither, and S and the selection variables
%                              d-separate them
%   minimal(X,Y,Base,S)        S separates X and Y and holds Base, and no part of it does both
%   into(X,Y)                  an inducing walk joins X to Y, and ends with an arrowhead at Y
%   into_both(X,Y)             one joins them with an arrowhead at each end
%   acyclic, no_latent,        the graph has no cycle, no latent variable, no selection variable
%   no_selection
%   sigma                      the data obey sigma-separation (see sigma.lp)
%
% A walk between distinct X and Y is inducing if each non-collider on it is latent, and each
% collider is an ancestor of X, Y or a selection variable. A walk is open given S if each collider
% is in S or is a selection variable, and no other vertex is. S d-separates what no open walk joins.

ancestor(X, X) :- vertex(X).
ancestor(X, Z) :- ancestor(X, Y), causes(Y, Z).

%! invariant: ancestor(X, Z) :- ancestor(Y, Z), ancestor(X, Y).

% What a tail at X says on an edge to Y, and an arrowhead denies.
up(X, Y) :- ancestor(X, Y).
up(X, Y) :- selected(X), vertex(Y).

same_loop(X, Y) :- ancestor(X, Y), ancestor(Y, X).

% The edges of the true MAAG.
inseparable(X, Y) :- vertex(X), vertex(Y), X != Y, not separated(X, Y, _).

connected(X, Y, S) :-
    vertex(X), vertex(Y), vertex_set(S), X != Y, not inside(S, X), not inside(S, Y),
    not separated(X, Y, S).

subset(S, T) :- vertex_set(S), vertex_set(T), inside(T, V) : inside(S, V).

% Z is an ancestor of X, of Y, of a member of S or of a selection variable.
relevant(Z, X, Y, S) :- up(Z, X), vertex(Y), vertex_set(S).
relevant(Z, X, Y, S) :- up(Z, Y), vertex(X), vertex_set(S).
relevant(Z, X, Y, S) :- ancestor(Z, V), inside(S, V), vertex(X), vertex(Y).
