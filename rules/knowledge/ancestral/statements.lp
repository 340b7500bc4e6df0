% Statements that one variable is, or is not, an ancestor of another.
%
%   A --* ... X known to cause Y ... --* B    =>    A --* B
%
% The pair of a statement need not be adjacent, so statements are chained with each other and with
% the marks. These rules run first, and again with the pack's last stage.
%
% From ancestry/ancestors.lp: points, descends, outside_selection.
% From ancestry/non_ancestors.lp: denied.

%: said_to_reach(A,B): by the knowledge, A is an ancestor of B or of a selection variable
said_to_reach(A, B) :- known_ancestor(A, B).
said_to_reach(A, C) :- said_to_reach(A, B), points(B, C).
said_to_reach(A, C) :- points(A, B), said_to_reach(B, C).

%! invariant: up(A, B) :- said_to_reach(A, B).

orient(knowledge_ancestor, B, A, tail) :- adjacent(A, B), said_to_reach(A, B).

%   X known to be no ancestor of Y,  X --* ... A,  B --* ... Y,  X no ancestor of selection
%                                                                              =>    B *-> A

%: said_to_miss(A,B): by the knowledge, A is an ancestor neither of B nor of a selection variable
said_to_miss(A, B) :- known_non_ancestor(A, B), outside_selection(A).

% A known cause carries an arrowhead, a tier or a context to pairs that are further apart.
said_to_miss(A, B) :- misses(X, B), known_ancestor(X, A).
said_to_miss(A, B) :- misses(A, Y), known_ancestor(B, Y).
said_to_miss(A, B) :- known_ancestor(B, A), assumed(acyclic), outside_selection(A).

said_to_miss(A, B) :- said_to_miss(X, B), points(X, A).
said_to_miss(A, B) :- said_to_miss(A, Y), points(B, Y).

%: misses(A,B): A is an ancestor neither of B nor of a selection variable
misses(A, B) :- mark(B, A, arrow), known_ancestor(_, _).
misses(A, B) :- denied(A, B), outside_selection(A), known_ancestor(_, _).

%! invariant: :- said_to_miss(A, B), up(A, B).

orient(knowledge_non_ancestor, B, A, arrow) :- adjacent(A, B), said_to_miss(A, B).
