% Many features of the language at once. These rules are for show, and are not all sound.
%* A block comment, with a clause inside: orient(never, X, Y, tail) :- adjacent(X, Y). *%
#const few = 2.
#defined tier/2.
#show orient/4.

size(1..few).
decided(X, Y) :- mark(X, Y, (tail; arrow)).

%: degree(X,N): X has N neighbours
degree(X, N) :- node(X), N = #count { Y : adjacent(X, Y) }.

%: downstream(X,Y): tails lead from X to Y
downstream(X, Y) :- mark(Y, X, tail).
downstream(X, Z) :- downstream(X, Y), mark(Z, Y, tail).

% An aggregate, arithmetic, an interval, a constant and an anonymous variable.
orient(leaf, Y, X, tail) :-
    mark(Y, X, circle), degree(X, N), size(N + 1), mark(_, Y, arrow).

% A conditional literal, and a recursive helper under negation.
orient(last_circle, X, Y, arrow) :-
    mark(X, Y, circle), not downstream(Y, X), decided(Z, Y) : adjacent(Z, Y), Z != X.

% A question, and both of its answers.
ask(I, K, plus(S, J)) :- collider(I, J, K), sepset(I, K, S), I < K.
underline(I, J, K, solid) :- collider(I, J, K), sepset(I, K, S), dependent(I, K, plus(S, J)).
underline(I, J, K, dotted) :- supsep(I, J, K, S), member(S, J), not assumed(acyclic).
orient(still_apart, I, J, arrow) :-
    collider(I, J, K), sepset(I, K, S), independent(I, K, plus(S, J)).
