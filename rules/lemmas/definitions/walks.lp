% Inducing walks, laid end to end from X, that S does not block. joining.lp says what they show.
%
% They meet only at vertices that are relevant to X, Y and S, and at a member of S they collide.

reaches(X, Y, S, X) :- separated(X, Y, S).
reaches(X, Y, S, C) :-
    reaches(X, Y, S, B), not inside(S, B), inseparable(B, C), relevant(C, X, Y, S).
reaches(X, Y, S, C) :- reaches_into(X, Y, S, B), into(C, B), relevant(C, X, Y, S).
reaches(X, Y, S, B) :- reaches_into(X, Y, S, B).

% The last of them ends with an arrowhead.
reaches_into(X, Y, S, C) :- reaches(X, Y, S, B), not inside(S, B), into(B, C), relevant(C, X, Y, S).
reaches_into(X, Y, S, C) :- reaches_into(X, Y, S, B), into_both(B, C), relevant(C, X, Y, S).
