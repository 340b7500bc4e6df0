% Keeps the graphs of which some given knowledge is true: knowledge.lp must guess just that.
%
% Given: stated(Input,X,Y) and stated(context,X).

#defined stated/2.
#defined stated/3.

guessed(tier,X,N) :- in_tier(X,N).
guessed(required,X,Y) :- is_required(X,Y).
guessed(forbidden,X,Y) :- is_forbidden(X,Y).
guessed(known_ancestor,X,Y) :- is_ancestor(X,Y).
guessed(known_non_ancestor,X,Y) :- is_non_ancestor(X,Y).

% A pair that can be separated has no direct effect in any of the graphs.
moot(forbidden,X,Y) :- stated(forbidden,X,Y), not may_link(X,Y).

:- stated(Input,X,Y), not guessed(Input,X,Y), not moot(Input,X,Y).
:- guessed(Input,X,Y), not stated(Input,X,Y).
:- stated(context,X), not is_context(X).
:- is_context(X), not stated(context,X).
