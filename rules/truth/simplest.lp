% Steers the solver to a model with nothing to spare: no selection or confounding if it can do
% without, then as few edges, assumed marks and statements as it can.

#heuristic spare(X,Y) : may_link(X,Y). [7,false]
#heuristic unsure(X,Y) : may_link(X,Y). [6,false]
#heuristic selected(X) : vertex(X). [5,false]
#heuristic confounded(X,Y) : may_link(X,Y). [4,false]
#heuristic tied(X,Y) : may_link(X,Y). [3,false]
#heuristic causes(X,Y) : may_link(X,Y). [2,false]
#heuristic known(R,X,Y) : run(R), may_link(X,Y). [1,false]
#heuristic assuming(A) : may_assume(A). [1,false]
#heuristic apparent(X,Y) : may_link(X,Y). [1,false]
#heuristic is_required(X,Y) : may_link(X,Y). [1,false]
#heuristic is_forbidden(X,Y) : may_link(X,Y). [1,false]
#heuristic in_tier(X,1..Count) : vertex(X), tiers(Count). [1,false]
#heuristic through(X,Y) : vertex(X), vertex(Y). [1,false]
#heuristic is_ancestor(X,Y) : vertex(X), vertex(Y). [1,false]
#heuristic is_non_ancestor(X,Y) : vertex(X), vertex(Y). [1,false]
#heuristic is_context(X) : vertex(X). [1,false]
