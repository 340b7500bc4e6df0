% Paths, as reachability.

% A --* ... --* B, by one edge or more: A is an ancestor of B or of a selection variable.
%: tail_path(A,B): a path of tails leads from A to B
tail_path(A, B) :- mark(B, A, tail).
tail_path(A, C) :- tail_path(A, B), mark(C, B, tail).

%! invariant: up(A, B) :- tail_path(A, B).

% An edge of the paper's "potentially undirected" paths.
%: open_edge(X,Y): the edge between X and Y has no arrowhead
open_edge(X, Y) :- adjacent(X, Y), not mark(X, Y, arrow), not mark(Y, X, arrow).
