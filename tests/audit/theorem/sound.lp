% Sound rules that a user might write. None has an annotation, and each needs only the pack `cci`.

% The paper's own wording of rule 1, which is sound once step 2 has run.
orient(after_step2, K, J, tail) :- mark(I, J, arrow), mark(K, J, circle), unshielded(I, J, K).
orient(no_v_structure, K, J, tail) :-
    mark(I, J, arrow), unshielded(I, J, K), not collider(I, J, K).
orient(spelt_out, K, J, tail) :-
    mark(I, J, arrow), adjacent(J, K), sepset(I, K, S), member(S, J).

% Ancestry.
orient(two_tails, C, A, tail) :- mark(B, A, tail), mark(C, B, tail), adjacent(A, C).
orient(against_path, A, C, arrow) :- mark(A, B, arrow), tail_path(B, C), mark(A, C, circle).
orient(by_elimination, A, C, arrow) :-
    adjacent(A, B), not mark(A, B, circle), not mark(A, B, tail), tail_path(B, C), adjacent(A, C).

% Members of separating sets.
orient(diamond, D, B, arrow) :-
    non_collider(A, D, C), mark(A, B, arrow), mark(C, B, arrow), adjacent(D, B).
orient(both_below, V, Z, tail) :-
    sepset(X, Y, S), member(S, Z), tail_path(X, V), tail_path(Y, V), adjacent(V, Z).
orient(far_arrow, Y, Z, tail) :-
    sepset(X, Y, S), member(S, Z), mark(X, W, arrow), tail_path(W, Z), adjacent(Y, Z).
orient(sup_member, J, L, tail) :-
    supsep(I, J, K, S), member(S, L), mark(I, L, arrow), mark(K, L, arrow), adjacent(J, L).

% Answers.
ask(X, Y, plus(empty, Z)) :- adjacent(X, Z), adjacent(Y, Z), X != Y.
ask(X, Y, empty) :- node(X), node(Y), X != Y.
orient(spoils, X, Z, arrow) :-
    independent(X, Y, empty), dependent(X, Y, plus(empty, Z)), adjacent(X, Z).
orient(explains, Y, Z, tail) :-
    dependent(X, Y, empty), independent(X, Y, plus(empty, Z)), mark(X, Z, arrow), adjacent(Y, Z).
orient(spoils_twice, A, Z, arrow) :-
    independent(X, Y, S), dependent(X, Y, plus(plus(S, A), Z)), independent(X, Y, plus(S, A)),
    adjacent(A, Z).
orient(marginal, X, Z, arrow) :- sepset(X, Y, empty), adjacent(X, Z), associated(Y, Z).
orient(unassociated, X, Z, arrow) :- adjacent(X, Z), associated(Z, Y), X != Y, not associated(X, Y).
orient(any_separator, I, J, arrow) :-
    independent(I, K, S), adjacent(I, J), adjacent(K, J), sepset(_, _, S), not member(S, J).

% Loops.
orient(no_corner, J, K, arrow) :- mark(I, J, arrow), non_collider(I, J, K), not corner(I, J, _).
orient(passing, J, K, arrow) :- mark(I, J, arrow), passes(I, J, K).
orient(no_triangle, J, K, arrow) :-
    mark(I, J, arrow), non_collider(I, J, K), not adjacent(I, L) : adjacent(J, L).
orient(loop_mate, I, K, arrow) :-
    mark(I, J, arrow), mark(K, J, tail), mark(J, K, tail), adjacent(I, K).
orient(carried, B, C, arrow) :- mark(J, I, tail), mark(I, J, arrow), carries(I, J, B, C).
orient(led, C, I, tail) :- mark(J, I, tail), mark(I, J, arrow), leads_to(I, J, C), adjacent(I, C).
orient(no_bypass, J, K, arrow) :-
    mark(I, J, arrow), mark(K, J, tail), not bypass(J, L, K) : corner(I, J, L).

% Knowledge and assumptions.
orient(acyclic_rule1, J, K, arrow) :- mark(I, J, arrow), non_collider(I, J, K), assumed(acyclic).
orient(early_member, Y, Z, tail) :-
    non_collider(X, Z, Y), tier(X, 1), tier(Z, 2).
orient(two_causes, X, Y, arrow) :-
    required(X, Y), required(Z, Y), X != Z, adjacent(X, Y), not adjacent(X, Z).
orient(one_way, Y, X, tail) :- mark(X, Y, arrow), assumed(no_latent), assumed(no_selection).

% Helpers over constants and tuples, and conditions that have no translation and are not needed.
end((X, Y), M) :- mark(X, Y, M).
end(X, lone) :- node(X), not adjacent(X, _).
opposite(arrow, tail).
orient(shapes, K, J, M) :- end((I, J), N), opposite(N, M), non_collider(I, J, K).
orient(ordered, I, J, arrow) :- collider(I, J, K), I < K, #count { X : adjacent(J, X) } >= 2.
underline(A, B, C, solid) :- mark(A, B, tail), adjacent(B, C).
