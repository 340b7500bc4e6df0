% Two facts about the shape of a feedback loop. The first sharpens rule 1.
%
%   I *-> J --o K,  I and K not adjacent,  no corner of I *-> J reaches K avoiding both I and J
%                                                                              =>    J --> K
%
% From lib/triangulation.lp: corner, and the triangle lemma. From lib/paths.lp: open_edge.
% From lib/triples.lp: non_collider.

% By the triangle lemma, I *-> J --- K needs a path L --- ... --- K that starts at a corner L.
%: loop_mate(I,J,K): a loop that I enters at J could hold K
loop_mate(I, J, L) :- corner(I, J, L).

% That path lies on J's loop, and I does not, since J is no ancestor of I. So the path avoids I as
% well as J.
loop_mate(I, J, B) :- loop_mate(I, J, A), open_edge(A, B), B != I, B != J.

%! invariant: loop_mate(I, J, K) :- round(J, L, K), corner(I, J, L), not up(J, I).

% An arrowhead at a non-collider B gives B a tail towards C. If no such path reaches C, the end at
% C cannot be a tail as well.
%: forces(A,B,C): an arrowhead at B from A would force B --> C
forces(A, B, C) :- non_collider(A, B, C), not loop_mate(A, B, C).

%! invariant: up(B, A) :- forces(A, B, C), up(C, B).

% Where that arrowhead is known, so is the one that it forces.
orient(plus_entry, J, K, arrow) :- mark(I, J, arrow), mark(J, K, circle), forces(I, J, K).

% The second fact is that no single vertex holds a loop together.
%
%   M --* J --o K,  J no ancestor of selection,  every path without arrowheads from M to K passes J,
%   and M *-> J would force J --> K                                            =>    J --> K

% An arrowhead at J rules out selection.
%: unselected(J): J is not an ancestor of a selection variable
unselected(J) :- mark(_, J, arrow).

% A tail at such a vertex makes it an ancestor of J, so J is no ancestor of selection either.
unselected(J) :- unselected(A), mark(J, A, tail).

%! invariant: :- unselected(J), selected(J).

% A way round J starts at the M of a hinge (below).
%: around(J,M,K): edges without arrowheads lead from M to K, avoiding J
around(J, M, M) :- hinge(M, J, _).

% It stays within the loop, where no edge has an arrowhead.
around(J, M, B) :- around(J, M, A), open_edge(A, B), B != J.

%! invariant: around(J, M, K) :- round(J, M, K), hinge(M, J, _).

% With J unselected, a tail at K would put J and K on a loop. M cannot enter that loop from outside,
% by the first fact, so it would be on the loop too.
%: hinge(M,J,K): M --* J --o K, and M cannot enter a loop of J and K
hinge(M, J, K) :- mark(K, J, tail), mark(J, K, circle), mark(J, M, tail), forces(M, J, K).

% Directed paths from M and from K would then lead back to J. Their last vertices before J are the
% same, or else adjacent, since J is their common child and their ancestor. That joins M to K within
% the loop, avoiding J. So where there is no way round J, the end at K is an arrowhead.
orient(plus_cut_vertex, J, K, arrow) :- hinge(M, J, K), unselected(J), not around(J, M, K).
