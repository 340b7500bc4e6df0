% An arrowhead that would contradict itself is a tail.
%
%   U o-* V,  and V *-> U leads to a contradiction    =>    U --* V
%
% supposition.lp follows the arrowhead's consequences by sound steps. Rules 6 and 7 are special
% cases of this reasoning, which follow rule 1 alone.
%
% From supposition.lp: then_descendant, then_tail, then_arrow. From needed.lp: in_reach.

% The consequences cannot hold if they give U a descendant that it cannot reach.
%: impossible(U,V): V *-> U is impossible
impossible(U, V) :- then_descendant(U, V, X), not in_reach(U, V, X).

% Nor if they put both marks at one end.
impossible(U, V) :- then_tail(U, V, A, B), then_arrow(U, V, A, B).

% Nor if they put a tail where an arrowhead is known.
impossible(U, V) :- then_tail(U, V, A, B), mark(A, B, arrow).

% Nor if they put an arrowhead where a tail is known.
impossible(U, V) :- then_arrow(U, V, A, B), mark(A, B, tail).

% An end that cannot be an arrowhead is a tail.
orient(plus_contradiction, V, U, tail) :- impossible(U, V).
