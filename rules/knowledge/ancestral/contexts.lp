% Contexts: variables that are set from outside (Mooij, Magliacane and Claassen, 2020).
%
%   K a context,  X not    =>    K --* X
%
% Nothing in the system causes K or shares a latent cause with it. So the inducing path behind the
% edge leaves K by a tail, and leads to X or to an ancestor of X or of selection.
%
% From ancestry/ancestors.lp: outside_selection.

orient(knowledge_context_tail, X, K, tail) :- adjacent(K, X), context(K), not context(X).

%   K a context,  X not,  X no ancestor of selection    =>    K *-> X

orient(knowledge_context_arrow, K, X, arrow) :-
    adjacent(K, X), context(K), not context(X), outside_selection(X).
