% Rule 5: a cycle of non-colliders shows selection.
%
%   A o-o B o-o ... o-o A,  every triple round the cycle unshielded    =>    A --- B --- ... --- A
%
% Each vertex is an ancestor of a neighbour or of a selection variable. If one were no ancestor of
% a selection variable, rule 1 would run from it round the whole cycle. The same holds for a closed
% walk. Every edge of the cycle matches the pattern in its turn, so the rule orients only A o-o B.

%: circle_edge(A,B): A o-o B
circle_edge(A, B) :- mark(A, B, circle), mark(B, A, circle).

%: circle_path(A,B,U,V): an uncovered path of circles starts with A, B and ends with U, V
circle_path(A, B, A, B) :- circle_edge(A, B).
circle_path(A, B, V, W) :- circle_path(A, B, U, V), non_collider(U, V, W), circle_edge(V, W).

% Rule 1 runs back along the path from an arrowhead at U.
%! invariant: adjacent(A, B) :- circle_path(A, B, _, _).
%! invariant: ancestor(U, A) :- circle_path(A, B, U, V), not up(U, V).

orient(rule5, B, A, tail) :- circle_path(A, B, U, A), non_collider(U, A, B).
