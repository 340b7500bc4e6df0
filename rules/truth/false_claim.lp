% The goal of a refutation: the rule under test claims something false, or a mark on no edge.

refuted :- claim(now,X,Y,M), not truth(X,Y,M).
refuted :- claim(now,X,Y,_), not kept(X,Y).
refuted :- underline(now,X,V,Y,Style), not true_underline(X,V,Y,Style).
:- not refuted.
