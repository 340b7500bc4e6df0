% A search without PD-SEP. It confirms an edge that no subset of either end's neighbours removes.

{ overlooked(X,Y) } :- vertex(X), vertex(Y), X < Y, not edge(X,Y), not unsure(X,Y).
spare(X,Y) :- overlooked(X,Y).

% Some subset of a pool separates a pair exactly when the pool's members among their ancestors do.
% So a walk from one end must reach the other, whichever end's neighbours are the pool.
upstream(X,Y,V) :- may_link(X,Y), X < Y, above(V,X,Y).
upstream(X,Y,V) :- may_link(X,Y), X < Y, selected(V).
upstream(X,Y,Y) :- may_link(X,Y), X < Y.
side(X,Y,X; X,Y,Y) :- overlooked(X,Y).
slips(X,Y,E,V,M) :- side(X,Y,E), link(X,V,_,M), upstream(X,Y,V).
slips(X,Y,E,W,M) :- slips(X,Y,E,V,arrow), link(V,W,arrow,M), upstream(X,Y,W), W != X.
slips(X,Y,E,W,M) :- slips(X,Y,E,V,_), not kept(E,V), link(V,W,_,M), upstream(X,Y,W), W != X.
:- side(X,Y,E), not slips(X,Y,E,Y,_).
