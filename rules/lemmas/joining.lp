% Inducing walks that meet at relevant vertices, and collide wherever they meet in S, connect their
% ends given S. definitions/walks.lp defines `reaches`.
%
% Needs: nothing.
% Proof: An inseparable pair has an inducing walk (Strobl, arXiv:1805.02087, lemma 1). Together the
% walks make one from X to Y, on which no non-collider is in S or a selection variable, and each
% collider is an ancestor of X, Y, S or selection. Where a collider is an ancestor of S or
% selection, go down a shortest directed path to them and come back. Each other collider has a
% directed path to X or Y that avoids them. Start the walk by that path from the last collider that
% has one to X, and end it by that path from the next, which has one to Y. The walk is now open
% given S.

:- reaches(X, Y, S, Y).
