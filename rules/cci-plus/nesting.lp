% A supposed arrowhead forces further ones, and each of those narrows a set of descendants again.
%
%   U o-* V,  and V *-> U would leave a descendant Z of U, which is needed in a separating set,
%   nothing to be an ancestor of                                               =>    U --* V
%
% Z's descendants are among U's. If B *-> Z follows from the supposition, they are also among those
% that Z could have with that arrowhead, which are worked out anyway. Neither bound need be tight
% enough alone.
%
% From descendants.lp: undecided, between, among. From needed.lp: needed, in_reach.
% From supposition.lp: below, then_arrow, then_tail.

%: ruled_out(U,V,Z,X): supposing V *-> U, an arrowhead at Z keeps it from being an ancestor of X
ruled_out(U, V, Z, X) :-
    then_arrow(U, V, B, Z), in_reach(U, V, B), undecided(Z, B),
    in_reach(U, V, X), not in_reach(Z, B, X).

%! invariant: :- ruled_out(U, V, Z, X), not up(U, V), ancestor(Z, X).

% Within those bounds, follow the edges that could have a tail at their earlier end.
%: then_reaches(U,V,Z,X): supposing V *-> U, its descendant Z could be an ancestor of X
then_reaches(U, V, Z, Z) :- below(U, V, Z).
then_reaches(U, V, Z, Y) :-
    then_reaches(U, V, Z, X), adjacent(X, Y), not mark(Y, X, arrow), not then_arrow(U, V, Y, X),
    in_reach(U, V, Y), not ruled_out(U, V, Z, Y).

%! step: then_reaches(U, V, Z, X) :- ancestor(Z, X), below(U, V, Z), not up(U, V).
%! invariant: then_reaches(U, V, Z, X) :- below(U, V, Z), not up(U, V), up(Z, X).

% A member of Sep(X,Y) that cannot reach X is an ancestor of Y. Likewise for a SupSep.
%: then_ancestor(U,V,Z,Y): supposing V *-> U, its descendant Z is an ancestor of Y
then_ancestor(U, V, Z, Y) :- below(U, V, Z), between(Z, X, Y), not then_reaches(U, V, Z, X).
then_ancestor(U, V, Z, Y) :-
    below(U, V, Z), among(Z, X, J, Y), not then_reaches(U, V, Z, X), not then_reaches(U, V, Z, J).

% A tail carries that further.
then_ancestor(U, V, Z, Y) :- then_ancestor(U, V, Z, X), then_tail(U, V, Y, X).

%! invariant: below(U, V, Z) :- then_ancestor(U, V, Z, _).
%! invariant: up(Z, Y) :- then_ancestor(U, V, Z, Y), not up(U, V).

% That is a contradiction if it cannot reach Y either.
%: stranded(U,V): supposing V *-> U, a member of a separating set leads to nothing that it must
stranded(U, V) :- then_ancestor(U, V, Z, Y), not then_reaches(U, V, Z, Y).

% By needed.lp, a needed member that descends from one end leads to the other, or to another member.
%: descends(U,V,Y,S,Z): supposing V *-> U, Z is needed in S, which separates Y from an ancestor of Z
descends(U, V, Y, S, Z) :- then_ancestor(U, V, X, Z), below(U, V, Z), needed(X, Y, S, Z).

%: has_work(U,V,Y,S,Z): supposing V *-> U, Z could be an ancestor of Y or of another member of S
has_work(U, V, Y, S, Z) :- descends(U, V, Y, S, Z), then_reaches(U, V, Z, Y).
has_work(U, V, Y, S, Z) :-
    descends(U, V, Y, S, Z), member(S, W), W != Z, then_reaches(U, V, Z, W).

%! step: ancestor(X, Z) : not selected(Z) :- then_ancestor(U, V, X, Z), not up(U, V).
%! step: ancestor(Z, Y); ancestor(Z, W) : member(S, W), W != Z :-
%!     needed(X, Y, S, Z), then_ancestor(U, V, X, Z), not up(U, V).
%! step: has_work(U, V, Y, S, Z) :- descends(U, V, Y, S, Z), not up(U, V), ancestor(Z, Y).
%! step: has_work(U, V, Y, S, Z) :-
%!     descends(U, V, Y, S, Z), not up(U, V), ancestor(Z, W), member(S, W), W != Z.
%! invariant: has_work(U, V, Y, S, Z) :- descends(U, V, Y, S, Z), not up(U, V).

% So it is a contradiction too if Z can reach none of them.
stranded(U, V) :- descends(U, V, Y, S, Z), not has_work(U, V, Y, S, Z).

% Either way the supposed arrowhead is a tail. On samples, so long an argument often rests on some
% wrong test, so it stays away from doubtful variables, as step 6 does.
orient(plus_nested, V, U, tail) :- stranded(U, V), not doubtful(U).
