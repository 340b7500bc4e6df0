% A loop has only so many ways in.
%
%   A *-> J --o K,  A and B have different entries, which can only be J and L,
%   and no path without arrowheads leads from K to A, B or a neighbour of theirs, avoiding J and L
%                                                                              =>    J --> K
%
% The arrowhead rules out selection. An entry of A is a vertex of J's loop that an inducing path
% from A is into.
%
% From lib/triangulation.lp: corner. From lib/paths.lp: open_edge. From lib/triples.lp: unshielded.

% If A *-> J, then A has an entry: J, or else the first collider on the path, which is a corner.
% So each corner besides L could be a further entry.
%: other_corner(A,J,L): A could enter a loop through J at a vertex other than J and L
other_corner(A, J, L) :- mark(A, J, arrow), corner(A, J, L), corner(A, J, Other), Other != L.

% Where L is the only corner, A's entry is J or L.
%: enters(A,J,L): A enters the loop of J at J or at L
enters(A, J, L) :- mark(A, J, arrow), corner(A, J, L), not other_corner(A, J, L).

%! invariant: into(A, J); into(A, L) : same_loop(J, L) :- enters(A, J, L).

% A vertex on the loop has an entry too: its child there. The edge to that child has no arrowhead.
%: other_child(B,J,L): B could have a child on its loop other than J and L
other_child(B, J, L) :-
    enters(_, J, L), open_edge(B, J), open_edge(B, Child), Child != J, Child != L.

%! step: causes(B, Child) : ancestor(Child, J) :- ancestor(B, J), B != J.
%! invariant: into(B, J); into(B, L) : same_loop(J, L) :-
%!     enters(_, J, L), mark(B, J, tail), mark(J, B, tail), not other_child(B, J, L).

% Two paths into one vertex join into an inducing path if that vertex is an ancestor of either end.
% So a vertex on the loop is adjacent to every vertex that shares its entry. Here B --- J puts B on
% the loop, with J or L for its child, and B is not adjacent to A. So their entries differ.
%: both_taken(A,B,J,L): A and B enter the loop at J and at L, one each
both_taken(A, B, J, L) :-
    enters(A, J, L), mark(B, J, tail), mark(J, B, tail), unshielded(A, J, B),
    not other_child(B, J, L).

% No set that holds a shared entry separates the two vertices that share it. SupSep(A,J,B) holds J,
% and here L too, so again the entries differ.
%: apart(A,B,J,L): a set that holds J and L separates A and B, which enter their loop
apart(A, B, J, L) :- enters(A, J, L), enters(B, J, L), supsep(A, J, B, Set), member(Set, L).

%! invariant: :- apart(A, B, J, _), into(A, J), into(B, J).
%! invariant: :- apart(A, B, _, L), into(A, L), into(B, L).

both_taken(A, B, J, L) :- apart(A, B, J, L).

%! invariant: :- both_taken(_, _, J, _), selected(J).
%! invariant: same_loop(J, L) :- both_taken(_, _, J, L).
%! invariant: into(A, J); into(B, J) :- both_taken(A, B, J, _).
%! invariant: into(A, L); into(B, L) :- both_taken(A, B, _, L).

% With only two entries, two vertices that differ from a third have the same one. discriminating.lp
% makes use of that.
%: share(A,C,J,L): A and C enter a loop at the same vertex, which is J or L
share(A, C, J, L) :- apart(A, B, J, L), apart(C, B, J, L), A != C.

%! invariant: into(A, J) : into(C, J); into(A, L) : into(C, L), same_loop(J, L) :-
%!     share(A, C, J, L).

% A tail at K would put K on the loop, so a directed path would lead from K back to J or L.
%: beyond(J,L,K,X): edges without arrowheads lead from K to X, avoiding J and L
beyond(J, L, K, K) :- both_taken(_, _, J, L), mark(J, K, circle), K != L.

% That path stays on the loop, where no edge has an arrowhead. Follow it until just before J or L.
beyond(J, L, K, Y) :- beyond(J, L, K, X), open_edge(X, Y), Y != J, Y != L.

% A true directed path from K towards J is followed, until it comes to a parent of J or L.
%! step: :- beyond(J, _, _, J).
%! step: beyond(J, L, K, Y);
%!     causes(X, J) : beyond(J, L, K, X), same_loop(J, X);
%!     causes(X, L) : beyond(J, L, K, X), same_loop(J, X) :-
%!     ancestor(K, Y), ancestor(Y, J), ancestor(J, K), beyond(J, L, K, K), not selected(J).
%! invariant:
%!     into(X, J) : beyond(J, L, K, X), same_loop(J, X);
%!     into(X, L) : beyond(J, L, K, X), same_loop(J, X) :-
%!     same_loop(J, K), both_taken(_, _, J, L), mark(J, K, circle), K != L.

% The vertex from which it reaches J or L shares that entry with A or B. So it is that very vertex,
%: comes_near(J,L,K,A): edges without arrowheads lead from K to A or next to it, avoiding J and L
comes_near(J, L, K, A) :- beyond(J, L, K, A).

% or else, being on the loop, it is adjacent to it.
comes_near(J, L, K, A) :- beyond(J, L, K, X), adjacent(X, A).

% If no path from K comes near A or B, K is not on the loop, and its end is an arrowhead.
orient(plus_full_loop, J, K, arrow) :-
    both_taken(A, B, J, L), mark(K, J, tail), mark(J, K, circle), K != L,
    not comes_near(J, L, K, A), not comes_near(J, L, K, B).
