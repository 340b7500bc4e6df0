% No set separates the ends of an inducing walk.
%
% Needs: nothing.
% Source: Strobl (arXiv:1805.02087), lemma 1.
% Proof: For any set, the walk's non-colliders are latent and its colliders are relevant. The
% argument of joining.lp makes an open walk of it.

inseparable(X, Y) :- into(X, Y).
