% Keeps the guessed graphs that have exactly the given independences.
%
% Given: for each pair X < Y and each set of the remaining vertices, separated(X,Y,Set) or not.

apart(X,Y) :- separated(X,Y,_).
:- may_link(X,Y), not edge(X,Y).

open_pair(X,Y,Set) :- separated(X,Y,_), vertices(N), Set = 0..2**N-1, Set & (2**X + 2**Y) = 0.
traced(Set,X) :- open_pair(X,_,Set).
:- separated(X,Y,Set), connected(X,Y,Set).
:- open_pair(X,Y,Set), not separated(X,Y,Set), not connected(X,Y,Set).

#show.
#show mark(X,Y,M) : may_link(X,Y), truth(X,Y,M).
