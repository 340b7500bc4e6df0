% Any question about a set that matters may have been answered, truly.
%
% Given: matters(R,S), for each set that a clause could look up; nesting(Depth), for a clause that
% takes whatever set it finds, and so looks up any_set(R,S).

built(S,0) :- term(_,S), nesting(_).
built(plus(S,V),D+1) :- built(S,D), vertex(V), nesting(Depth), D < Depth.
any_set(R,S) :- run(R), built(S,_).

% The members of such a set, as bits.
within(S) :- matters(_,S).
within(S) :- within(plus(S,_)).
bits(S,N) :- within(S), term(N,S).
bits(plus(S,V),N ? 2**V) :- within(plus(S,V)), bits(S,N), vertex(V).

question(X,Y,S,N) :- matters(_,S), bits(S,N), vertex(X), vertex(Y), X < Y, N & (2**X + 2**Y) = 0.
traced(N,X) :- question(X,_,_,N).
{ answered(R,X,Y,S) } :- run(R), question(X,Y,S,_).
dependent(R,X,Y,S; R,Y,X,S) :- answered(R,X,Y,S), question(X,Y,S,N), connected(X,Y,N).
independent(R,X,Y,S; R,Y,X,S) :- answered(R,X,Y,S), question(X,Y,S,N), not connected(X,Y,N).
