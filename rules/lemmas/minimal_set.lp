% A member of a minimal separating set is an ancestor of an end, of the base or of selection.
%
% Needs: nothing.
% Source: Strobl (arXiv:1805.02087), the appendix's lemma on minimal sets that hold a given set R.
% Proof: Let T be the members of S that are such ancestors. T holds the base. Every vertex of a walk
% that is open given T is an ancestor of X, Y, T or selection, so is in S only if it is in T. The
% walk is then open given S, which is impossible. So T separates, and by minimality T is all of S.

relevant(Z, X, Y, Base) :- minimal(X, Y, Base, S), inside(S, Z).
