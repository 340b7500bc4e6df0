% A member of a minimal separating set that descends from one end is an ancestor of the other end,
% of another member or of selection.
%
% Needs: nothing.
% Proof: Suppose that Z is none of these. Some walk is open given S less Z, and S blocks it, so it
% passes Z. Take it from Y as far as it first meets Z. It arrives with an arrowhead, or else its
% arrows would lead from Z to Y or to a collider. By minimal_set.lp, Z is an ancestor of X, and so
% of every vertex on a directed path from X to Z. That path therefore meets S only at Z, where it
% collides with the walk. Together they are open given S.

ancestor(Z, Y); ancestor(Z, W) : inside(S, W), W != Z :-
    minimal(X, Y, Base, S), inside(S, Z), not inside(Base, Z), ancestor(X, Z), not selected(Z).
