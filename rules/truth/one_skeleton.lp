% Confines the guessed graph to one skeleton.
%
% Given: apart(X,Y) with X < Y, for each pair without an edge.

:- apart(X,Y), edge(X,Y).
:- may_link(X,Y), not edge(X,Y).

% That follows anyway. As facts, the edges let the grounder work out much of a rule.
kept(X,Y) :- may_link(X,Y).
