% A loop has only so many ways in.
%
%   A *-> J --o K,  B enters J's loop or is on it,  and the ways from A, from B and from K
%   to J or L keep clear of each other                                         =>    J --> K
%
% The arrowhead rules out selection. A vertex "takes" J or L if an inducing path from it is into
% that vertex, on J's loop. Were K on the loop, three vertices would have to take two entries.
%
% From lib/triangulation.lp: corner. From lib/paths.lp: open_edge.

% The rule is about a circle beside a loop that could be entered at two places.
%: hub(J,L): a loop through J could be entered at J and at L
hub(J, L) :- mark(K, J, tail), mark(J, K, circle), mark(A, J, arrow), corner(A, J, L), L != K.

% From any vertex K of the loop, a directed path leads back to J.
%: beyond(J,L,K,X): edges without arrowheads lead from K to X, avoiding J and L
beyond(J, L, K, K) :- hub(J, L), open_edge(J, K), K != L.

% That path stays on the loop, where no edge has an arrowhead. Follow it until just before J or L.
beyond(J, L, K, Y) :- beyond(J, L, K, X), open_edge(X, Y), Y != J, Y != L.

% It is followed until it comes to a parent of J or L, which takes that child.
%! step: :- beyond(J, _, _, J).
%! step: beyond(J, L, K, Y);
%!     causes(X, J) : beyond(J, L, K, X), same_loop(J, X);
%!     causes(X, L) : beyond(J, L, K, X), same_loop(J, X), same_loop(J, L) :-
%!     ancestor(K, Y), ancestor(Y, J), ancestor(J, K), beyond(J, L, K, K), not selected(J).
%! invariant:
%!     into(X, J) : beyond(J, L, K, X), same_loop(J, X);
%!     into(X, L) : beyond(J, L, K, X), same_loop(J, X), same_loop(J, L) :-
%!     same_loop(J, K), hub(J, L), adjacent(J, K), K != L.

% So a neighbour on the loop has a proxy there, which takes J or L.
%: proxy(J,L,A,X): X could be the vertex of the loop by which the way from A arrives at J or L
proxy(J, L, A, X) :- beyond(J, L, A, X).

% A neighbour A outside enters the loop at J or at a corner. Either it takes J or L itself, or the
% proxy of that corner does.
proxy(J, L, A, X) :- mark(A, J, arrow), corner(A, J, E), beyond(J, L, E, X).

%! invariant:
%!     into(X, J) : proxy(J, L, A, X), same_loop(J, X);
%!     into(X, L) : proxy(J, L, A, X), same_loop(J, X), same_loop(J, L);
%!     into(A, J); into(A, L) : same_loop(J, L) :- hub(J, L), mark(A, J, arrow).

% Two paths into one vertex join into an inducing path if that vertex is an ancestor of either end.
% So a proxy is equal or adjacent to every vertex that takes the same entry.
%: comes_near(J,L,A,Y): the way from A to J or L could pass Y, or a neighbour of Y
comes_near(J, L, A, Y) :- proxy(J, L, A, Y).
comes_near(J, L, A, Y) :- proxy(J, L, A, X), adjacent(X, Y).

%: may_merge(J,L,A,B): the ways from A and from B could arrive at J or L together
may_merge(J, L, A, B) :- comes_near(J, L, A, Y), proxy(J, L, B, Y).
may_merge(J, L, A, B; J, L, B, A) :- comes_near(J, L, A, B), mark(B, J, arrow).

%! invariant: may_merge(J, L, A, B) :-
%!     proxy(J, L, A, X), proxy(J, L, B, Y), into(X, E), into(Y, E), same_loop(J, X), same_loop(J, E).
%! invariant: may_merge(J, L, A, B) : may_merge(J, L, B, A) :-
%!     proxy(J, L, A, X), mark(B, J, arrow), into(X, E), into(B, E), same_loop(J, X), same_loop(J, E).

% B --- J puts B on the loop. If its way keeps clear of A's, they take different entries.
%: both_taken(A,B,J,L): the ways from A and from B arrive at J and at L, one each
both_taken(A, B, J, L) :-
    hub(J, L), mark(A, J, arrow), mark(B, J, tail), mark(J, B, tail), B != L,
    not may_merge(J, L, A, B).

% No set that holds an entry separates two vertices that take it. SupSep(A,J,B) holds J, and here L
% too, so again the entries differ.
both_taken(A, B, J, L) :-
    hub(J, L), mark(A, J, arrow), mark(B, J, arrow), supsep(A, J, B, Set), member(Set, L),
    not may_merge(J, L, A, B).

% A tail at K would put K on the loop. If its way keeps clear of both, no entry is left for it.
orient(plus_full_loop, J, K, arrow) :-
    both_taken(A, B, J, L), mark(K, J, tail), mark(J, K, circle), K != L,
    not may_merge(J, L, K, A), not may_merge(J, L, K, B).
