% Under sigma-separation, what enters a loop enters it at every vertex.
%
% Needs: sigma-separation.
% Proof: Fill the graph: copy each edge P -> Q to every other vertex of Q's loop. That changes no
% ancestry. The acyclic graph of cci_asp/graphs/separation.py has the same edges between loops, and
% a shared latent parent for each loop in place of its inner edges. A stretch of an open walk within
% a loop of either graph can be replaced in the other: by a member of the set, if the walk has
% arrowheads into the stretch at both ends; by the vertex that it leaves from, if at one; and else
% by a link between the two that it leaves from. So sigma-separation is d-separation in the filled
% graph. Under `sigma` all relations are read in that graph, and so every other lemma holds. In it,
% the last edge of an inducing walk into E has a copy into K, and E and K have the same ancestors.

into(A, K) :- sigma, into(A, E), same_loop(E, K), A != K.
