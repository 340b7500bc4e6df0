% SupSep(X,V,Y) is minimal among the separating sets that hold Sep(X,Y) and V, the middle of a
% v-structure. That none was found says nothing.

minimal(X, Y, plus(T, V), S) : sepset(X, Y, T) :- supsep(X, V, Y, S).
supsep(Y, V, X, S) :- supsep(X, V, Y, S).
S = T :- supsep(X, V, Y, S), supsep(X, V, Y, T).

:- supsep(X, V, Y, _), sepset(X, Y, T), inside(T, V).
adjacent(X, V); unconfirmed(X, V) :- supsep(X, V, _, _).
:- supsep(X, V, _, _), up(V, X).

member(S, V) :- supsep(_, _, _, S), inside(S, V).
