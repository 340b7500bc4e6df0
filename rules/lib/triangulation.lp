% Potential 2-triangulation: could J and K share a feedback loop that I enters at J?
%
% The paper's central lemma: if I *-> J --- K with I and K not adjacent, then there is an L with
%
%     I *-> L,    J --- L,    and    L --- ... --- K  avoiding J.
%
% So where no such L is possible, J --- K is not either.

%: corner(I,J,L): L could be on a loop with J, and entered from I
corner(I, J, L) :- adjacent(I, J), open_edge(J, L), adjacent(I, L), not mark(I, L, tail).

%: bypass(J,L,K): edges without arrowheads lead from L to K, avoiding J
bypass(J, L, L) :- corner(_, J, L).
bypass(J, L, B) :- bypass(J, L, A), open_edge(A, B), B != J.

% It finds every true way round J.
%! invariant: bypass(J, L, K) :- round(J, L, K), corner(_, J, L).

%: triangulated(I,J,K): the edge from I to J is potentially 2-triangulated with respect to K
triangulated(I, J, K) :- corner(I, J, L), bypass(J, L, K), K != L, K != I.
