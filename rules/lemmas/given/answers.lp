% An answer is true. Any question may still be open, so the lack of an answer says nothing.

separated(X, Y, S) :- independent(X, Y, S).
connected(X, Y, S) :- dependent(X, Y, S).
independent(Y, X, S) :- independent(X, Y, S).
dependent(Y, X, S) :- dependent(X, Y, S).
