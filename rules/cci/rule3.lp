% Rule 3: the only possible triangle is a real one.
%
%   I *-> J --- K,  I and K not adjacent,  L alone potentially 2-triangulates I *-> J w.r.t. K
%                                           =>    I *-> L  and  J --- L
%
% Some vertex must complete the triangle (lib/triangulation.lp), and no other can.

%: enters_loop(I,J,K): I *-> J --- K, and I and K are not adjacent
enters_loop(I, J, K) :- mark(I, J, arrow), mark(K, J, tail), mark(J, K, tail), unshielded(I, J, K).

%: triangulates(L,I,J,K): L potentially 2-triangulates I *-> J with respect to K
triangulates(L, I, J, K) :- enters_loop(I, J, K), corner(I, J, L), bypass(J, L, K).

%: rival(L,I,J,K): a vertex other than L potentially 2-triangulates I *-> J with respect to K
rival(L, I, J, K) :- triangulates(L, I, J, K), triangulates(Other, I, J, K), Other != L.

%: sole_corner(L,I,J,K): only L can join the loop of J and K to I
sole_corner(L, I, J, K) :- triangulates(L, I, J, K), not rival(L, I, J, K).
%! invariant: round(J, L, K) :- sole_corner(L, _, J, K).

orient(rule3_arrow, I, L, arrow) :- sole_corner(L, I, _, _), mark(I, L, circle).
orient(rule3_tail, J, L, tail) :- sole_corner(L, _, J, _), mark(J, L, circle).
orient(rule3_tail, L, J, tail) :- sole_corner(L, _, J, _), mark(L, J, circle).

%   and only one path without arrowheads leads from L to K avoiding J    =>    L --- ... --- K
%
% A path is the only one exactly when each of its edges is a bridge: K is out of reach without it.

%: step(J,L,A,B): the edge from A to B can lie on a path from L that avoids J
step(J, L, A, B) :- sole_corner(L, _, J, _), bypass(J, L, A), open_edge(A, B), B != J.

%: detour(J,L,A,B,K): L reaches K avoiding J and the edge from A to B
detour(J, L, A, B, L) :- step(J, L, A, B).
detour(J, L, A, B, D) :- detour(J, L, A, B, C), open_edge(C, D), D != J, (C, D) != (A, B).

% A true way round stays on the loop, so it takes no edge that leaves it.
%! invariant: detour(J, L, A, B, K); same_loop(J, A) : same_loop(J, B) :-
%!     round(J, L, K), step(J, L, A, B).

%: bridge(J,L,K,A,B): every such path from L to K, avoiding J, goes from A to B
bridge(J, L, K, A, B) :- sole_corner(L, _, J, K), step(J, L, A, B), not detour(J, L, A, B, K).
%! invariant: same_loop(A, B) :- bridge(_, _, _, A, B).

%: by_bridges(J,L,K,B): bridges alone lead from L to B, on the way to K and avoiding J
by_bridges(J, L, K, B) :- bridge(J, L, K, L, B).
by_bridges(J, L, K, B) :- by_bridges(J, L, K, A), bridge(J, L, K, A, B).


orient(rule3_path, A, B, tail) :- by_bridges(J, L, K, K), bridge(J, L, K, A, B), mark(A, B, circle).
orient(rule3_path, B, A, tail) :- by_bridges(J, L, K, K), bridge(J, L, K, A, B), mark(B, A, circle).
