% The guessed graphs that have a given skeleton, with one labelling for each independence model.
%
% Given: one_skeleton.lp, so only the pairs without an edge need a question; question(I,X,Y,Set),
% which numbers the statements about those pairs from 0; end(I,X,Y), which goes on with the ends of
% the edges; image(P,I,J), where the skeleton's symmetry P turns question J into question I.

% A graph reads as a string of bits: first its dependences, then its tails.
traced(Set,X) :- question(_,X,_,Set).
bit(I) :- question(I,X,Y,Set), connected(X,Y,Set).
bit(I) :- end(I,X,Y), truth(X,Y,tail).

% Under symmetry P, the dependences before place I read the same.
same_before(P,0) :- image(P,0,_).
same_before(P,I+1) :- same_before(P,I), image(P,I,J), bit(I), bit(J).
same_before(P,I+1) :- same_before(P,I), image(P,I,J), not bit(I), not bit(J).

% Of a model's labellings, keep the one that reads least. All its graphs stay, in that labelling.
:- same_before(P,I), image(P,I,J), bit(I), not bit(J).

#show.
