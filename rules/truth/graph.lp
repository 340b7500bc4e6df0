% Guesses the true graph over the observed vertices, and derives its MAAG.
%
% Given: vertices(N); apart(X,Y) with X < Y, for pairs that are known to have no edge;
% allowed(cycles|latent|selection); sigma or not.
%
% Three kinds of link and one flag stand for any number of latent and selection variables. A
% stretch of a walk between two observed vertices matters only by the marks at its ends. And an
% ancestor of selection lets every collider through, so its parents can be linked directly and its
% arrowheads dropped. Every directed graph thus has one here with the same separations and marks.

vertex(0..N-1) :- vertices(N).
may_link(X,Y; Y,X) :- vertex(X), vertex(Y), X < Y, not apart(X,Y).

% X is an ancestor of a selection variable.
{ selected(X) } :- vertex(X), allowed(selection).

% X -> Y, perhaps through latent variables.
{ causes(X,Y) } :- may_link(X,Y), not selected(Y).

% X <- latent -> Y
{ confounded(X,Y) } :- may_link(X,Y), X < Y, not selected(X), not selected(Y), allowed(latent).

% X -> selection <- Y
{ tied(X,Y) } :- may_link(X,Y), X < Y, selected(X), selected(Y).

ancestor(X,Y) :- causes(X,Y).
ancestor(X,Z) :- ancestor(X,Y), causes(Y,Z), X != Z.
:- ancestor(X,Y), ancestor(Y,X), not allowed(cycles).

% The edges that walks use. Sigma-separation is d-separation once the members of each loop share
% a latent parent, and all their other parents, in place of their edges to each other.
same_loop(X,X) :- vertex(X).
same_loop(X,Y) :- sigma, ancestor(X,Y), ancestor(Y,X).
directed(X,Y) :- causes(X,Z), same_loop(Z,Y), not same_loop(X,Y).
bidirected(X,Y) :- confounded(A,B), same_loop(A,X), same_loop(B,Y), X != Y.
bidirected(Y,X) :- confounded(A,B), same_loop(A,X), same_loop(B,Y), X != Y.
bidirected(X,Y) :- same_loop(X,Y), X != Y.

% link(X,Y,A,B): an edge with mark A at X and mark B at Y.
link(X,Y,tail,arrow) :- directed(X,Y).
link(Y,X,arrow,tail) :- directed(X,Y).
link(X,Y,arrow,arrow) :- bidirected(X,Y).
link(X,Y,tail,tail) :- tied(X,Y).
link(Y,X,tail,tail) :- tied(X,Y).

% An inducing path: colliders only, each an ancestor of an end.
above(C,X,Y) :- ancestor(C,X), vertex(Y), X != Y, C != Y.
above(C,X,Y) :- ancestor(C,Y), vertex(X), X != Y, C != X.
inducing(X,Y,C) :- X < Y, link(X,C,_,arrow), above(C,X,Y).
inducing(X,Y,D) :- inducing(X,Y,C), bidirected(C,D), above(D,X,Y).
inseparable(X,Y) :- inducing(X,Y,C), link(Y,C,_,arrow).
inseparable(X,Y) :- link(X,Y,_,_), X < Y.
edge(X,Y) :- inseparable(X,Y).
edge(Y,X) :- inseparable(X,Y).

% truth(X,Y,M): the mark that is true at Y's end, were there an edge between X and Y.
truth(X,Y,tail) :- ancestor(Y,X).
truth(X,Y,tail) :- selected(Y), vertex(X), X != Y.
truth(X,Y,arrow) :- vertex(X), vertex(Y), X != Y, not truth(X,Y,tail).
