% Has the solver settle the skeleton before all else. That changes no answer. What it learns about a
% sum seldom holds for another skeleton, so it does best to finish one at a time.

#heuristic edge(X,Y) : may_link(X,Y), X < Y. [1,level]
