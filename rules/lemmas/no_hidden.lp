% Where no variable is hidden, two inseparable vertices are parent and child, or have a common child
% that is an ancestor of one of them.
%
% Needs: no latent variables, no selection.
% Proof: They have an inducing walk (Strobl, arXiv:1805.02087, lemma 1). It can have no
% non-collider, and two colliders cannot be neighbours on it. So it is one edge, or two that
% collide.

causes(X, Y); causes(Y, X); causes(X, C) : causes(Y, C), ancestor(C, X);
causes(X, C) : causes(Y, C), ancestor(C, Y) :-
    inseparable(X, Y), no_latent, no_selection.
