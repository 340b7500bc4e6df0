% The edges that a search leaves in the guessed graph: those of its MAAG, and perhaps others.
%
% Given: run(R), for the round under test and for the end of each earlier stage.

node(R,X) :- run(R), vertex(X).

% cuts.lp and no_pdsep.lp guess spare(X,Y), with X < Y: an edge that some set would have removed.
kept(X,Y) :- edge(X,Y), may_link(X,Y).
kept(X,Y; Y,X) :- spare(X,Y).
adjacent(R,X,Y) :- run(R), kept(X,Y).
