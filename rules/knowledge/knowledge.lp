% Background knowledge, turned into ancestral marks. It runs before every other rule.
%
%   X in an earlier tier than Y,  no selection    =>    X *-> Y
%
% Y is no ancestor of X. An arrowhead also says that Y is no ancestor of a selection variable,
% which time order cannot tell.

orient(knowledge_tier, X, Y, arrow) :-
    adjacent(X, Y), tier(X, Earlier), tier(Y, Later), Earlier < Later, assumed(no_selection).

%   X in an earlier tier than Y,  every edge is a direct effect    =>    X --* Y
%
% With both ends set here, no later rule can make the edge one that such a graph cannot have.

orient(knowledge_tier, Y, X, tail) :-
    adjacent(X, Y), tier(X, Earlier), tier(Y, Later), Earlier < Later,
    assumed(acyclic), assumed(no_latent), assumed(no_selection).

%   X is a direct cause of Y    =>    X --* Y

orient(knowledge_required, Y, X, tail) :- adjacent(X, Y), required(X, Y).

%   X is a direct cause of Y,  no cycles,  no selection    =>    X *-> Y
%
% Otherwise Y's end stays open: Y may cause X too, or a selection variable.

orient(knowledge_required, X, Y, arrow) :-
    adjacent(X, Y), required(X, Y), assumed(acyclic), assumed(no_selection).

%   X is not a direct cause of Y,  every edge is a direct effect    =>    X <-- Y
%
% Otherwise a forbidden edge orients nothing: X may still act on Y through other variables.

orient(knowledge_forbidden, Y, X, arrow) :-
    adjacent(X, Y), forbidden(X, Y), assumed(acyclic), assumed(no_latent), assumed(no_selection).
orient(knowledge_forbidden, X, Y, tail) :-
    adjacent(X, Y), forbidden(X, Y), assumed(acyclic), assumed(no_latent), assumed(no_selection).
