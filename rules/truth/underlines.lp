% What an underline of the triple X, V, Y says.

% Solid: V is an ancestor of an end, or of selection.
above_an_end(X,V,Y) :- truth(X,V,tail), vertex(Y).
above_an_end(X,V,Y) :- truth(Y,V,tail), vertex(X).
above_an_end(V,V,Y; Y,V,V) :- vertex(V), vertex(Y).
true_underline(X,V,Y,solid) :- above_an_end(X,V,Y).

% Dotted: it is not, and yet some set that holds V separates the ends.
ends(lone(X,V,Y),X,Y) :- vertex(X), vertex(V), vertex(Y), X < Y, V != X, V != Y.
base(lone(X,V,Y),V) :- ends(lone(X,V,Y),X,Y).
probed(lone(X,V,Y)) :- ends(lone(X,V,Y),X,Y), not edge(X,Y), not above_an_end(X,V,Y).
true_underline(X,V,Y,dotted; Y,V,X,dotted) :- probed(lone(X,V,Y)), not hopeless(lone(X,V,Y)).
