% An inducing walk that ends at a non-ancestor B can be made to end with an arrowhead: at B, or at a
% child of B on its loop. The mark at its other end stays.
%
% Needs: nothing.
% Proof: An inseparable pair has an inducing walk (Strobl, arXiv:1805.02087, lemma 1). If it has a
% tail at B, follow its arrows from B. They do not lead to A, so they lead through latent variables
% to a collider C. Like B, C is an ancestor of neither A nor selection, so it is one of B. Follow a
% directed path from C to B as far as its first observed vertex E, which may be C or B. The walk
% from A to C and on to E has an arrowhead at E, and is inducing, since B is an ancestor of E.

into(A, B); into(A, E) : causes(B, E), ancestor(E, B) :- inseparable(A, B), not up(B, A).
into_both(A, B); into(A, E) : causes(B, E), ancestor(E, B) :- into(B, A), not up(B, A).
