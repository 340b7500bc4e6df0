% Ways round a vertex, within its feedback loop.

% J is no ancestor of selection, and true edges among the other vertices of its loop lead from L to
% K.
round(J, L, L) :- same_loop(J, L), L != J, not selected(J).
round(J, L, B) :- round(J, L, A), inseparable(A, B), same_loop(J, B), B != J.

%! invariant: same_loop(J, K) :- round(J, _, K).
%! invariant: :- round(J, _, J).
%! invariant: :- round(J, _, _), selected(J).

% No single vertex holds a loop together. Ways round can be joined, and reversed.
%! step: round(J, L, K) :- round(J, M, K), round(J, L, M).
%! step: round(J, K, L) :- round(J, L, K).

% A directed path from L to J has a last vertex before it first meets J.
%! step: round(J, L, B); causes(P, J) : round(J, L, P) :-
%!     ancestor(L, B), round(J, L, L), ancestor(B, J).

% Two such parents of J are adjacent, since J is their common child and their ancestor.
%! step: round(J, P, Q) :- causes(P, J), causes(Q, J), round(J, _, P), round(J, _, Q).
%! invariant: round(J, L, K) :- same_loop(J, L), same_loop(J, K), L != J, K != J, not selected(J).
