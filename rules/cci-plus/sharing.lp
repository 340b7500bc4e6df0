% Vertices that enter a loop at the same place. discriminating.lp makes use of them.
%
% An entry of A is a vertex of J's loop that an inducing path from A is into.
%
% From lib/triangulation.lp: corner.

% If A *-> J, then A has an entry: J, or else the first collider on the path, which is a corner.
% So each corner besides L could be a further entry.
%: other_corner(A,J,L): A could enter a loop through J at a vertex other than J and L
other_corner(A, J, L) :- mark(A, J, arrow), corner(A, J, L), corner(A, J, Other), Other != L.

% Where L is the only corner, A's entry is J or L.
%: enters(A,J,L): A enters the loop of J at J or at L
enters(A, J, L) :- mark(A, J, arrow), corner(A, J, L), not other_corner(A, J, L).

%! invariant: into(A, J); into(A, L) : same_loop(J, L) :- enters(A, J, L).

% No set that holds a shared entry separates the two vertices that share it. SupSep(A,J,B) holds J,
% and here L too, so the entries differ.
%: apart(A,B,J,L): a set that holds J and L separates A and B, which enter their loop
apart(A, B, J, L) :- enters(A, J, L), enters(B, J, L), supsep(A, J, B, Set), member(Set, L).

%! invariant: :- apart(A, B, J, _), into(A, J), into(B, J).
%! invariant: :- apart(A, B, _, L), into(A, L), into(B, L).

% With only two entries, two vertices that differ from a third have the same one.
%: share(A,C,J,L): A and C enter a loop at the same vertex, which is J or L
share(A, C, J, L) :- apart(A, B, J, L), apart(C, B, J, L), A != C.

%! invariant: into(A, J) : into(C, J); into(A, L) : into(C, L), same_loop(J, L) :-
%!     share(A, C, J, L).
