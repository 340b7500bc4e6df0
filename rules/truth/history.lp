% The round under test comes after the end of each earlier stage.
%
% Given: before(R,Next); searched_after(R), if a complete SupSep search followed R.

% No mark and no answer is ever forgotten.
:- before(R,Next), known(R,X,Y), not known(Next,X,Y).
:- before(R,Next), answered(R,X,Y,S), not answered(Next,X,Y,S).

% A stage ends when it has nothing left to ask, and no circle left to orient.
matters(R,S) :- ask(R,_,_,S).
:- ask(R,X,Y,S; R,Y,X,S), question(X,Y,S,_), not answered(R,X,Y,S).
:- before(R,_), claim(R,X,Y,M), truth(X,Y,M), mark(R,X,Y,circle), not disputed(R,X,Y).
disputed(R,X,Y) :- before(R,_), claim(R,X,Y,M), not truth(X,Y,M).

% The search finds a SupSep, if there is one and it saw the arrowheads in the true skeleton.
probed(triple(X,V,Y)) :-
    v_structure(triple(X,V,Y)), searched_after(R), mark(R,X,V,arrow), mark(R,Y,V,arrow),
    not spare(_,_).
:- probed(triple(X,V,Y)), not hopeless(triple(X,V,Y)), not wanted(triple(X,V,Y)).
