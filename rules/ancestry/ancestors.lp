% Chains of tails and of known causes.
%
%   A --* ... --* B,  A no ancestor of selection    =>    A is an ancestor of B
%
% A tail may point to a selection variable instead of the other end, so it takes both.
%
% From lib/paths.lp: tail_path.

% Known causes are real ones, whatever is selected.
%: known_cause(X,Y): X is known to cause Y
known_cause(X, Y) :- required(X, Y).
known_cause(X, Y) :- known_ancestor(X, Y).

%: points(X,Y): X is an ancestor of Y or of a selection variable
points(X, Y) :- mark(Y, X, tail).
points(X, Y) :- known_cause(X, Y).

% An assumption or an arrowhead rules selection out.
%: outside_selection(X): X is not an ancestor of a selection variable
outside_selection(X) :- node(X), assumed(no_selection).
outside_selection(X) :- mark(_, X, arrow).
outside_selection(X) :- unconfirmed_arrow(_, X).

% What such a variable points to is its descendant, and so is outside selection too.
outside_selection(Y) :- outside_selection(X), points(X, Y).

%! invariant: :- outside_selection(X), selected(X).

% Real steps make real paths.
%: descends(A,B): a directed path leads from A to B
descends(A, A) :- node(A).
descends(A, C) :- descends(A, B), known_cause(B, C).
descends(A, C) :- descends(A, B), mark(C, B, tail), outside_selection(B).

%! invariant: ancestor(A, B) :- descends(A, B).

conclude(ancestry_tails, A, B, ancestor) :- queried(A, B), tail_path(A, B), outside_selection(A).

conclude(ancestry_known_cause, A, B, ancestor) :-
    queried(A, B), descends(A, X), known_cause(X, Y), descends(Y, B).

% Where selection is not ruled out, tails say less.
conclude(ancestry_or_selection, A, B, ancestor_or_selected) :-
    queried(A, B), tail_path(A, B), not outside_selection(A).
