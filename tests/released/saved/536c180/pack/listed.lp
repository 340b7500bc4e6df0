% For show, and unsound: a variable with one neighbour causes it.
%: leaf(X): X has one neighbour
leaf(X) :- node(X), #count { Y : adjacent(X, Y) } = 1.

orient(listed, Y, X, tail) :- leaf(X), mark(Y, X, circle).
