% Where could U's descendants be, if the circle at U on its edge to V were an arrowhead?
%
% Call a vertex "above V" if it is an ancestor of V or of a selection variable. The supposed
% arrowhead says that U is not above V. Then no descendant of U is above V either, and U is an
% ancestor of no selection variable, so it depends on each of its descendants given nothing.
%
% From loops.lp: forces. From lib/triples.lp: associated.

% An arrowhead is supposed at each circle in turn.
%: undecided(U,V): the end at U of its edge to V is a circle
undecided(U, V) :- mark(V, U, circle).

% A member of a minimal separating set is an ancestor of one of the pair, or of selection.
%: between(Z,X,Y): Z is an ancestor of X or of Y, or of a selection variable
between(Z, X, Y) :- sepset(X, Y, Set), member(Set, Z).

% SupSep(X,J,Y) is minimal among the separating sets that hold J and Sep(X,Y), so its members are
% ancestors of X, J, Y or selection. The last place takes each of the three in turn.
%: among(Z,A,B,C): Z is an ancestor of A, of B or of C, or of a selection variable
among(Z, X, J, Y; Z, X, Y, J) :- supsep(X, J, Y, Set), member(Set, Z), Z != J.

%! invariant: up(Z, A); up(Z, B); up(Z, C) :- among(Z, A, B, C).

% V is its own ancestor.
%: above(A,V): A is an ancestor of V or of a selection variable
above(V, V) :- undecided(_, V).

% A tail at A, towards a vertex above V, puts A above V.
above(A, V) :- above(B, V), mark(B, A, tail).

% If both of a pair are above V, so is each member of their separating set.
above(Z, V) :- above(X, V), between(Z, X, Y), above(Y, V).

%! invariant: up(A, V) :- above(A, V).

% A vertex above V is no descendant of U, so it has an arrowhead at each neighbour C that is one.
% Where that forces C --> B, no path from U goes from B to C. On samples, one lost edge makes a
% chain of such steps contradict any supposition, so they stay away from doubtful variables.
%: turned_back(V,B,C): a vertex above V would force C --> B, if C were not above V
turned_back(V, B, C) :- above(A, V), forces(A, C, B), not doubtful(C).

%! invariant: up(C, V) :- turned_back(V, B, C), up(B, C).

% A path of tails from U to a descendant starts with no arrowhead at U, and not to a vertex above V.
%: may_descend(U,V,A,B): a directed path from U that avoids the ancestors of V could go from A to B
may_descend(U, V, U, B) :-
    undecided(U, V), adjacent(U, B), not mark(B, U, arrow), not above(B, V),
    not turned_back(V, U, B).

% It goes on in the same way, to vertices that depend on U. A shortest such path has no chord: a
% chord would have a tail at its earlier end too, and shorten the path. So a step is not taken if it
% makes a chord from U or from the vertex before.
may_descend(U, V, B, C) :-
    may_descend(U, V, A, B), adjacent(B, C), not mark(C, B, arrow), not above(C, V),
    not turned_back(V, B, C), not adjacent(A, C), not adjacent(U, C), associated(U, C).

% U is its own descendant.
%: escapes(U,V,X): U could be an ancestor of X without being one of V
escapes(U, V, U) :- undecided(U, V).

% Any other descendant ends one of those paths.
escapes(U, V, X) :- may_descend(U, V, _, X).

% If the supposed arrowhead is true, no such path is missed, and so no descendant.
%! step: may_descend(U, V, A, B) :- descent(U, A, B), undecided(U, V), not up(U, V).
%! invariant: escapes(U, V, X) :- undecided(U, V), not up(U, V), ancestor(U, X).
