% Triples I - J - K whose ends are not adjacent.

% On samples, the robust strategy reports where tests disagree. An oracle leaves both empty.
%   ambiguous(I,J,K): I and K are separated both without and with J
%   doubtful(X): some separation in X's part of the graph cannot be true
#defined ambiguous/3.
#defined doubtful/1.

%: unshielded(I,J,K): I and K are both adjacent to J, but not to each other
unshielded(I, J, K) :- adjacent(I, J), adjacent(J, K), I != K, not adjacent(I, K).

% A middle outside the separating set is an ancestor of neither end, nor of a selection variable.
%: collider(I,J,K): J is a collider between I and K
collider(I, J, K) :-
    unshielded(I, J, K), sepset(I, K, S), not member(S, J), not ambiguous(I, J, K).

% A middle inside it is an ancestor of an end or of a selection variable, since the set is minimal.
% This is the paper's "non-v-structure". A shielded triple is never one.
%: non_collider(I,J,K): J is a non-collider between I and K
non_collider(I, J, K) :-
    unshielded(I, J, K), sepset(I, K, S), member(S, J), not ambiguous(I, J, K).

%: v_structure(I,J,K): I *-> J <-* K is a v-structure
v_structure(I, J, K) :- collider(I, J, K), mark(I, J, arrow), mark(K, J, arrow).

%: associated(X,Y): X and Y are dependent given nothing
associated(X, Y) :- adjacent(X, Y).
associated(X, Y) :- sepset(X, Y, S), member(S, _).
%! invariant: associated(X, Y); unconfirmed(X, Y) :- ancestor(X, Y), X != Y, not selected(X).
