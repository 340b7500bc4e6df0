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
%   M --* J --o K,  J no ancestor of selection,  M and K not adjacent,
%   and no loop could lead from M to K but through J                           =>    J --> K

% An arrowhead at J rules out selection.
%: unselected(J): J is not an ancestor of a selection variable
unselected(J) :- mark(_, J, arrow).

% A tail at such a vertex makes it an ancestor of J, so J is no ancestor of selection either.
unselected(J) :- unselected(A), mark(J, A, tail).

%! invariant: :- unselected(J), selected(J).

% Suppose that K is on J's loop. If M enters that loop from outside, a path within it leads from a
% corner to K, by the first fact. If M is on the loop too, directed paths from M and from K lead
% back to J. Their last vertices before J are the same, or else adjacent, since J is their common
% child and their ancestor. Either way M is joined to K within the loop, avoiding J.
%
% supposition.lp may know that some neighbour W of M is off the loop, so the way round is sought
% without each in turn. With J itself for W, nothing further is left out.
%: sought(W,M,J): a way from M round J is sought, which also avoids W
sought(J, M, J) :- non_collider(M, J, _).
sought(W, M, J) :- circuit(J, M, J, W), adjacent(W, M).

% Its first step is to a corner, or along the loop.
%: circuit(W,M,J,K): a loop through J could lead from M to K, avoiding J and W
circuit(W, M, J, L) :- sought(W, M, J), corner(M, J, L), L != W.
circuit(W, M, J, L) :- sought(W, M, J), open_edge(M, J), open_edge(M, L), L != J, L != W.

% It stays within the loop, where no edge has an arrowhead.
circuit(W, M, J, B) :- circuit(W, M, J, A), open_edge(A, B), B != M, B != J, B != W.

%! invariant: circuit(W, M, J, K); K = M; same_loop(W, J) : W != J :-
%!     round(J, M, K), sought(W, M, J), adjacent(M, J).
%! invariant: circuit(W, M, J, K); same_loop(W, J) : W != J :-
%!     round(J, L, K), circuit(W, M, J, L), not up(J, M).

%: cut_off(W,M,J,K): J is a non-collider between M and K, and every way round it passes W
cut_off(W, M, J, K) :- sought(W, M, J), non_collider(M, J, K), not circuit(W, M, J, K).

% If K is on J's loop all the same, then so is W, or else M is a descendant of J off that loop.
%! step: corner(M, J, L) : round(J, L, K), same_loop(J, L) :-
%!     cut_off(W, M, J, K), same_loop(J, K), not up(J, M).
%! step: up(J, M); same_loop(W, J) : W != J :-
%!     cut_off(W, M, J, K), corner(M, J, L), same_loop(J, L), round(J, L, K).
%! invariant: up(J, M); same_loop(W, J) : W != J :- cut_off(W, M, J, K), same_loop(J, K).
%! step: same_loop(W, J) : W != J :- cut_off(W, M, J, K), round(J, M, K).
%! invariant: selected(J); same_loop(W, J) : W != J :-
%!     cut_off(W, M, J, K), same_loop(J, K), same_loop(J, M).

% So where there is no way round J, the end at K is an arrowhead.
orient(plus_cut_vertex, J, K, arrow) :-
    mark(K, J, tail), mark(J, K, circle), mark(J, M, tail), unselected(J), cut_off(J, M, J, K).

% With no way round in either direction, J must be a plain cause of M or of K. For let M be on J's
% loop, or no descendant of J. Then K is not on that loop. Nor does K enter it: J would have to be
% an ancestor of M, which puts M on the loop that K enters.
%: narrow(W,M,J,K): J is a non-collider between M and K, and no loop leads round it but through W
narrow(W, M, J, K) :- cut_off(W, M, J, K), cut_off(W, K, J, M).
narrow(W, M, J, K; W, K, J, M) :- cut_off(W, M, J, K), cut_off(J, K, J, M).

%! invariant: non_collider(M, J, K) :- narrow(_, M, J, K).
%! step: up(J, M); same_loop(W, J) : W != J :- narrow(W, M, J, K), same_loop(J, K).
%! step: up(J, K); same_loop(W, J) : W != J :- narrow(W, M, J, K), same_loop(J, M).
%! step: selected(J); same_loop(W, J) : W != J :-
%!     narrow(W, M, J, K), same_loop(J, K), same_loop(J, M).
%! invariant: selected(J); same_loop(W, J) : W != J; ancestor(J, K) : not ancestor(K, J);
%!     ancestor(J, M) : not ancestor(M, J) :- narrow(W, M, J, K).
