% Directed paths without shortcuts.

% True edges lead from U to A and on to B, each to a descendant. None of the vertices has an edge to
% the next but one, and only the first after U has one to U.
descent(U, U, B) :- inseparable(U, B), ancestor(U, B).
descent(U, B, C) :-
    descent(U, A, B), inseparable(B, C), ancestor(B, C), C != U,
    not inseparable(A, C), not inseparable(U, C).

%! invariant: ancestor(U, A) :- descent(U, A, _).
%! invariant: ancestor(A, B) :- descent(_, A, B).

% A further edge either extends such a path, or extends a part of it.
%! step: descent(U, _, C) :- descent(U, _, B), inseparable(B, C), ancestor(B, C), C != U.

% So one leads to every descendant.
%! invariant: descent(U, _, X) :- ancestor(U, X), X != U, not selected(U).
