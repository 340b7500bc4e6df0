% Every edge is a direct effect, so it has one tail and one arrowhead.
%
%   A o-> B  or  A --o B    =>    A --> B
%
% The other rules put both marks at once. This one completes an edge that has only one.

orient(one_way_tail, B, A, tail) :- mark(A, B, arrow), mark(B, A, circle).
orient(one_way_arrow, A, B, arrow) :- mark(B, A, tail), mark(A, B, circle).

%: parent(A,B): A --> B
parent(A, B) :- mark(B, A, tail), mark(A, B, arrow).

%: undirected(A,B): A o-o B
undirected(A, B) :- mark(A, B, circle), mark(B, A, circle).
