% If Z depends on both of a separated pair, then conditioning on Z as well joins them.
%
% Needs: nothing.
% Proof: Take open walks from X and from Y, each as far as it first meets Z. If Z were a
% non-collider of the two together, they would be open given S. So it is a collider, and they are
% open given S and Z.

:- separated(X, Y, S), connected(X, Z, S), connected(Y, Z, S), separated(X, Y, plus(S, Z)).
