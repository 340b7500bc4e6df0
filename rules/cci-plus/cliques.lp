% Each vertex can account for only one clique.
%
%   U o-* V,  and V *-> U would leave more cliques at U's descendants than there are descendants
%                                                                              =>    U --* V
%
% Give each edge X - Y at a descendant X of U an "owner" E: each end is E, or has an inducing path
% into E. Two edges cannot have one owner if a set that holds it separates an end of the one from an
% end of the other. So the edges can outnumber their owners. Selection would spare them an owner,
% but U's descendants are no ancestors of a selection variable.
%
% From descendants.lp: undecided, between. From needed.lp: in_reach. From supposition.lp: below.
% From lib/paths.lp: open_edge. From lib/triples.lp: non_collider.

% If X is no ancestor of Y, the owner is the entry of Y: X, or a child of X on its loop. If only X
% is an ancestor of the other, they change places. If they share a loop, their inducing path is into
% one of them, or else leads from X to a collider on that loop; the first observed vertex on the way
% back from there is an owner. So the owner is an end or a common neighbour.
%: site(X,Y,E): E could own the edge between X and Y
site(X, Y, X; X, Y, Y) :- telling(X, Y).
site(X, Y, E) :- telling(X, Y), apex(X, Y, E), separating(E).

% A vertex in no separating set could as well be latent: the others would keep their edges and their
% sets. An edge has an owner even then, so such a vertex need own none but its own.
%: separating(Z): Z is in some separating set
separating(Z) :- between(Z, _, _).
separating(Z) :- supsep(_, _, _, S), member(S, Z).

%: apex(X,Y,E): X, Y and E are all adjacent
apex(X, Y, E) :- open_edge(X, _), adjacent(X, Y), adjacent(X, E), adjacent(Y, E).

% Any choice of edges would do. One that lies in two maximal cliques could go with either, and one
% in a large clique would weigh little.
%: straddles(X,Y,A,B): the edge between X and Y lies in one maximal clique with A, another with B
straddles(X, Y, A, B) :- apex(X, Y, A), apex(X, Y, B), A != B, not adjacent(A, B).

%: blurred(X,Y): the edge between X and Y lies in two maximal cliques, or in a large one
blurred(X, Y) :- straddles(X, Y, A, B), separating(A), separating(B).
blurred(X, Y) :- apex(X, Y, _), #count { A : apex(X, Y, A), separating(A) } > 2.

%: telling(X,Y): the edge between X and Y lies in only one maximal clique, which is small
telling(X, Y) :- open_edge(X, _), adjacent(X, Y), not blurred(X, Y).

% The owner is also on the loop of an end that descends from U. No edge of a loop has an arrowhead.
%: around(U,V,X): supposing V *-> U, U could reach X by edges without arrowheads
around(U, V, U) :- undecided(U, V), not doubtful(U).
around(U, V, Y) :- around(U, V, X), open_edge(X, Y), in_reach(U, V, Y).

% So it is one of those vertices, unless the edge leads further down. Such an edge is left out. One
% with only one end that is sure to descend from U is counted at that end.
%: passed_on(U,V,X,Y): supposing V *-> U, the edge from X to Y is counted at Y, if at all
passed_on(U, V, X, Y) :- around(U, V, X), telling(X, Y), in_reach(U, V, Y), not around(U, V, Y).
passed_on(U, V, X, Y) :- around(U, V, X), telling(X, Y), below(U, V, Y), not below(U, V, X).

% A vertex in no separating set could own all its edges, so if it is among those it is left out,
% together with them. If it is not, its clique stays, and an edge that lies in a second is left out.
passed_on(U, V, X, Y) :- around(U, V, X), telling(X, Y), around(U, V, Y), not separating(Y).
passed_on(U, V, X, Y) :-
    around(U, V, X), telling(X, Y), straddles(X, Y, A, B), not around(U, V, A), not separating(A).

%: due(U,V,X,Y): supposing V *-> U, the edge from X to Y needs an owner if X descends from U
due(U, V, X, Y) :- around(U, V, X), separating(X), telling(X, Y), not passed_on(U, V, X, Y).

% Two inducing paths into E are open given any set that holds E.
%: parted(P,E,Q): a set that holds E separates P and Q
parted(P, E, Q) :- non_collider(P, E, Q).
parted(P, E, Q) :- supsep(P, _, Q, S), member(S, E).

%: shuns(X,Y,E,Q): if E owns the edge between X and Y, no inducing path from Q is into E
shuns(X, Y, E, Q) :- site(X, Y, E), parted(X, E, Q).
shuns(X, Y, E, Q) :- site(X, Y, E), parted(Y, E, Q).

%: fits(X,Y,E,A,B): E could own both the edge between X and Y and that between A and B
fits(X, Y, E, A, B) :- site(X, Y, E), site(A, B, E), not shuns(X, Y, E, A), not shuns(X, Y, E, B).

% An edge that fits N of those that are due, itself included, weighs 1/N. The edges of one owner all
% fit each other, so together they weigh at most 1. Weights are in twelfths, and small ones are 0.
%: weighs(U,V,X,Y,W): supposing V *-> U, the edge from X to Y takes W twelfths of an owner
weighs(U, V, X, Y, 12 / N) :-
    due(U, V, X, Y), N = 1..4,
    #count { A, B : fits(X, Y, E, A, B), around(U, V, E), due(U, V, A, B) } = N.

% So the edges at those descendants weigh no more than their number. Not all descendants are known.
% At worst, the others are the vertices whose own edges weigh less than 1.
%: counted(U,V,X): supposing V *-> U, X descends from U, or would have room to spare if it did
counted(U, V, X) :- around(U, V, X), separating(X), below(U, V, X).
counted(U, V, X) :- around(U, V, X), separating(X), #sum { W, Y : weighs(U, V, X, Y, W) } < 12.

%: overfull(U,V): supposing V *-> U, more cliques need an owner than U has descendants to own them
overfull(U, V) :-
    around(U, V, U),
    #sum { W, X, Y : counted(U, V, X), weighs(U, V, X, Y, W); -12, X : counted(U, V, X) } > 0.

% So the supposed arrowhead is a tail. On samples, the rule stays away from doubtful variables.
orient(plus_cliques, V, U, tail) :- overfull(U, V).
