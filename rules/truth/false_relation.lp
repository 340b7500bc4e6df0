% A conclusion on ancestry is false if the real paths say otherwise, or if it is malformed.

true_relation(X,X,(ancestor; non_ancestor; ancestor_or_selected)) :- vertex(X).
true_relation(X,Y,ancestor) :- real_ancestor(X,Y).
true_relation(X,Y,non_ancestor) :- vertex(X), vertex(Y), not real_ancestor(X,Y).
true_relation(X,Y,ancestor_or_selected) :- truth(Y,X,tail).
refuted :- related(now,X,Y,Relation), not true_relation(X,Y,Relation).
