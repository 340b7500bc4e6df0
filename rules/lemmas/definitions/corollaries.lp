% Consequences of the lemmas that most proofs want. They are proved before they are used.

%! corollary: inseparable(Y, X) :- inseparable(X, Y).
%! corollary: up(X, Z) :- up(X, Y), up(Y, Z).

% The members of Sep(X,Y), and those of SupSep(X,V,Y).
%! corollary: up(Z, X); up(Z, Y) :- minimal(X, Y, empty, S), inside(S, Z).
%! corollary: up(Z, X); up(Z, Y); up(Z, V) :-
%!     minimal(X, Y, empty, T), minimal(X, Y, plus(T, V), S), inside(S, Z).

% A minimal set has members only if every separating set has.
%! corollary: inside(T, _) :- minimal(X, Y, empty, S), inside(S, _), separated(X, Y, T).

% One further vertex that spoils a separation is no ancestor, and one that brings it about is.
%! corollary: :- separated(X, Y, S), connected(X, Y, plus(S, Z)), relevant(Z, X, Y, S).
%! corollary: relevant(Z, X, Y, S) :- separated(X, Y, plus(S, Z)), connected(X, Y, S).

% Inducing walks that collide at an ancestor of an end, or of a set, join the ends given that set.
%! corollary: :- separated(X, Y, S), into(X, Z), into(Y, Z), relevant(Z, X, Y, S).
%! corollary: inseparable(X, Y) :- into(X, Z), into(Y, Z), up(Z, X), X != Y.

% A set that separates X from a descendant blocks the directed path.
%! step: reaches(X, Y, S, B); inside(S, Z) : ancestor(X, Z), ancestor(Z, Y) :-
%!     ancestor(X, B), ancestor(B, Y), separated(X, Y, S), not selected(X).
%! corollary: selected(X); inside(S, Z) : ancestor(X, Z), ancestor(Z, Y) :-
%!     separated(X, Y, S), ancestor(X, Y).

% An edge that enters a loop at J lies in a triangle with an edge of the loop. With loops.lp, this
% is Strobl's central lemma.
%! corollary: same_loop(J, L) : inseparable(I, L), inseparable(J, L) :-
%!     inseparable(I, J), not up(J, I), same_loop(J, K), K != J.
