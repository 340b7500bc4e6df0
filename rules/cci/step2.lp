% Step 2: v-structures.
%
%   I *-* J *-* K,  I and K not adjacent,  J not in Sep(I,K)    =>    I *-> J <-* K
%
% J depends on I and on K given Sep(I,K). Were J an ancestor of I, K or a selection variable, the
% two dependences would join into one between I and K.

orient(step2, I, J, arrow) :- collider(I, J, _).

% Adjacency vouches for the two dependences. Where a cut search left an edge unconfirmed, they are
% tested instead, as RFCI does.

%: joined(X,Y): X and Y are joined by an edge, confirmed or not
joined(X, Y) :- adjacent(X, Y).
joined(X, Y) :- unconfirmed(X, Y).

%: unsure_triple(I,J,K): the triple I, J, K is unshielded, and has an unconfirmed edge
unsure_triple(I, J, K) :- unconfirmed(I, J), joined(J, K), I != K, not adjacent(I, K).
unsure_triple(K, J, I) :- unsure_triple(I, J, K).

%! invariant: joined(I, J) :- unsure_triple(I, J, _).
%! invariant: joined(K, J) :- unsure_triple(_, J, K).

ask(I, J, S) :- unsure_triple(I, J, K), sepset(I, K, S), not member(S, J).

orient(step2, I, J, arrow) :-
    unsure_triple(I, J, K), sepset(I, K, S), not member(S, J), not ambiguous(I, J, K),
    dependent(I, J, S), dependent(K, J, S).
