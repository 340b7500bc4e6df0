% A separating set still separates with further ancestors of the ends, of itself or of selection.
%
% Needs: nothing.
% Source: Strobl (arXiv:1805.02087), the lemma behind step 6.
% Proof: On a walk that is open given T, no non-collider is in S, and every collider is relevant to
% X, Y and S. By the argument of joining.lp, some walk is then open given S.

separated(X, Y, T) :-
    separated(X, Y, S), subset(S, T), not inside(T, X), not inside(T, Y),
    relevant(Z, X, Y, S) : inside(T, Z).
