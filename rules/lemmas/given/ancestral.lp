% Statements of ancestry, and contexts, are true of the real graph.

ancestor(X, Y) :- known_ancestor(X, Y).
:- known_ancestor(X, X).
:- known_non_ancestor(X, Y), ancestor(X, Y).

% Only contexts cause a context.
context(X) :- ancestor(X, K), context(K).

% An inducing walk from the system into a context has a last system variable. Hidden variables alone
% lead from there into a context, and that is what a context rules out.
context(X) :- into(X, K), context(K).
