% A vertex that depends on both of a separated pair is no ancestor of them, of the set or of
% selection.
%
% Needs: nothing.
% Source: Strobl (arXiv:1805.02087), the lemmas behind steps 2, 3 and 5.
% Proof: Were it one, the set would still separate with it (adding_ancestors.lp), against
% weak_transitivity.lp.

:- separated(X, Y, S), connected(X, Z, S), connected(Y, Z, S), relevant(Z, X, Y, S).
