% Non-potentially 2-triangulated paths: those along which rule 1 would run, were it started.
% Walks stand in for paths, since each step is an application of rule 1 either way.

%: passes(A,B,C): an arrowhead at B from A would force B --> C
passes(A, B, C) :- non_collider(A, B, C), not triangulated(A, B, C).

% Chains are followed only from a vertex I that still has a circle.
%: carries(I,J,B,C): rule 1 would lead from I --> J to B --> C
carries(I, J, I, J) :- adjacent(I, J), mark(_, I, circle).
carries(I, J, B, C) :- carries(I, J, A, B), passes(A, B, C).

%! invariant: adjacent(I, J) :- carries(I, J, _, _).
%! invariant: adjacent(B, C) :- carries(_, _, B, C).
%! invariant: up(I, C) :- carries(I, J, _, C), up(I, J), not up(J, I).
%! invariant: :- carries(I, J, B, C), up(I, J), not up(J, I), up(C, B).

% The last edge needs only its tail, so it may be potentially 2-triangulated.
%: leads_to(I,J,C): I --> J would make I an ancestor of C
leads_to(I, J, J) :- carries(I, J, I, J).
leads_to(I, J, C) :- carries(I, J, A, B), non_collider(A, B, C).
