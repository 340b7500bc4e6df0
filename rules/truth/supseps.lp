% Any v-structure may have a SupSep, from the stage that searches for them on.
%
% Given: has_supseps(R).

ends(triple(X,V,Y),X,Y) :- has_supseps(_), vertex(X), vertex(V), vertex(Y), X < Y, V != X, V != Y.
base(triple(X,V,Y),V) :- ends(triple(X,V,Y),X,Y).
base(triple(X,V,Y),W) :- ends(triple(X,V,Y),X,Y), inside(pair(X,Y),W).

% The search looks only where rules have put both arrowheads, and those are true.
v_structure(triple(X,V,Y)) :-
    ends(triple(X,V,Y),X,Y), kept(X,V), kept(Y,V), not kept(X,Y), not inside(pair(X,Y),V),
    truth(X,V,arrow), truth(Y,V,arrow).
{ wanted(K) } :- v_structure(K).

supsep(R,X,V,Y,S; R,Y,V,X,S) :- has_supseps(R), named(triple(X,V,Y),S).
listed(R,S) :- has_supseps(R), named(triple(_,_,_),S).
