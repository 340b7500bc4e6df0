% What rules can see of the guessed graph: any true facts that a complete search could give them.
%
% Given: run(R), one for the round under test (R = now) and one for the end of each earlier stage;
% before(R,Next); reads(Input); term(N,S), the term for the set with bits N; nesting(Depth), how
% deep `plus` can nest in a question; has_supseps(R); searched_after(R).

node(R,X) :- run(R), vertex(X).
adjacent(R,X,Y) :- run(R), edge(X,Y).

% Any true marks may be known, and none is ever forgotten.
{ known(R,X,Y) } :- adjacent(R,X,Y).
:- before(R,Next), known(R,X,Y), not known(Next,X,Y).
mark(R,X,Y,M) :- known(R,X,Y), truth(X,Y,M).
mark(R,X,Y,circle) :- adjacent(R,X,Y), not known(R,X,Y).

% Each non-adjacent pair has some minimal separating set.
ends(pair(X,Y),X,Y) :- reads(sepset), vertex(X), vertex(Y), X < Y.
wanted(pair(X,Y)) :- ends(pair(X,Y),X,Y), not edge(X,Y).
sepset(R,X,Y,S) :- run(R), named(pair(X,Y),S).
sepset(R,Y,X,S) :- run(R), named(pair(X,Y),S).
member(R,S,V) :- run(R), in_use(S), term(N,S), vertex(V), N & 2**V != 0.

% A v-structure may have a SupSep. It must, if there is one and the search saw the arrowheads.
ends(triple(X,V,Y),X,Y) :- reads(supsep), vertex(X), vertex(V), vertex(Y), X < Y, V != X, V != Y.
base(triple(X,V,Y),V) :- ends(triple(X,V,Y),X,Y).
base(triple(X,V,Y),W) :- ends(triple(X,V,Y),X,Y), inside(pair(X,Y),W).
v_structure(triple(X,V,Y)) :-
    ends(triple(X,V,Y),X,Y), edge(X,V), edge(Y,V), not edge(X,Y), not inside(pair(X,Y),V).
{ wanted(K) } :- v_structure(K).
searched(triple(X,V,Y)) :-
    v_structure(triple(X,V,Y)), searched_after(R), mark(R,X,V,arrow), mark(R,Y,V,arrow).
collides(K,C) :- searched(K), ends(K,X,_), link(X,C,_,arrow), relevant(K,C).
collides(K,D) :- collides(K,C), bidirected(C,D), relevant(K,D).
hopeless(K) :- collides(K,C), ends(K,_,Y), link(Y,C,_,arrow).
:- searched(K), not hopeless(K), not wanted(K).
supsep(R,X,V,Y,S) :- has_supseps(R), named(triple(X,V,Y),S).
supsep(R,Y,V,X,S) :- has_supseps(R), named(triple(X,V,Y),S).

% Any question may have been answered, and every question of an earlier stage has been.
askable(S,N,0) :- term(N,S), nesting(_).
askable(plus(S,V),N ? 2**V,D+1) :- askable(S,N,D), vertex(V), nesting(Depth), D < Depth.
question(X,Y,S,N) :- askable(S,N,_), vertex(X), vertex(Y), X < Y, N & (2**X + 2**Y) = 0.
traced(N,X) :- question(X,_,_,N).
{ answered(R,X,Y,S) } :- run(R), question(X,Y,S,_).
:- before(R,Next), answered(R,X,Y,S), not answered(Next,X,Y,S).
:- ask(R,X,Y,S), question(X,Y,S,_), not answered(R,X,Y,S).
:- ask(R,Y,X,S), question(X,Y,S,_), not answered(R,X,Y,S).
dependent(R,X,Y,S; R,Y,X,S) :- answered(R,X,Y,S), question(X,Y,S,N), connected(X,Y,N).
independent(R,X,Y,S; R,Y,X,S) :- answered(R,X,Y,S), question(X,Y,S,N), not connected(X,Y,N).

% An earlier stage ended because it had nothing left to orient.
:- claim(R,X,Y,_), R != now, mark(R,X,Y,circle).

% Background knowledge is true. Among the ancestors of selection, any may be an ancestor of any.
{ in_tier(X,N+1) : vertex(N) } 1 :- reads(tier), vertex(X).
:- in_tier(X,Later), in_tier(Y,Earlier), Earlier < Later, ancestor(X,Y).
{ is_required(X,Y) } :- reads(required), edge(X,Y), truth(Y,X,tail).
{ is_forbidden(X,Y) } :- reads(forbidden), may_link(X,Y).
:- is_forbidden(X,Y), causes(X,Y), not allowed(latent).
tier(R,X,N) :- run(R), in_tier(X,N).
required(R,X,Y) :- run(R), is_required(X,Y).
forbidden(R,X,Y) :- run(R), is_forbidden(X,Y).
