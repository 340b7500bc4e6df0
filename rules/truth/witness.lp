% Asks for a graph that has at least one of some marks, and as many of them as come easily.
%
% Given: sought(X,Y,M).

settles :- sought(X,Y,M), truth(X,Y,M).
:- not settles.
#heuristic truth(X,Y,M) : sought(X,Y,M). [9,true]
