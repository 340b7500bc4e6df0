% Two rules that ask further questions, since some marks do not follow from the sets found so far.
% Both rest on this: adding ancestors of X, Y, S or selection to a set S that separates X and Y
% keeps it separating. On samples they stay away from doubtful variables, as step 6 does.
%
% From lib/paths.lp: open_edge.

% The first is step 6 for the ends of a SupSep. For those of Sep(X,Y), step 3 does as much.
%
%   S = SupSep(X,J,Y),  S plus L does not separate X and Y,  X *-o L           =>    X *-> L

ask(X, Y, plus(S, L)) :- supsep(X, _, Y, S), mark(X, L, circle), not member(S, L), not doubtful(X).

orient(plus_spoiler, X, L, arrow) :-
    supsep(X, _, Y, S), dependent(X, Y, plus(S, L)), mark(X, L, circle), not doubtful(X).

% The second finds a loop that no v-structure enters, so that the SupSep search passes it by.
%
%   S separates X and Y,  S plus V does not,  nor S plus W,  but S plus both does,  V *-o W
%                                                                              =>    V *-- W

%: separator(S,X,Y): S is a separating set of X and Y
separator(S, X, Y) :- sepset(X, Y, S), member(S, _).
separator(S, X, Y) :- supsep(X, _, Y, S).

% To keep the questions few, they are asked only where a loop of V and W could be entered twice.
%: faces(J,V,W): J has arrowheads at both V and W, whose edge has none
faces(J, V, W) :- open_edge(V, W), mark(J, V, arrow), mark(J, W, arrow), not doubtful(V).

%: beside(X,Y,S,J,V,W): J is in S, which separates X and Y, and has arrowheads at V and W
beside(X, Y, S, J, V, W) :-
    faces(J, V, W), member(S, J), separator(S, X, Y), not member(S, V), not member(S, W).

% One way in is from a member of S. The other is from an end, or from a second member.
%: suspect(X,Y,S,V,W): a loop of V and W could lie between X and Y, beside their separating set S
suspect(X, Y, S, V, W) :- beside(X, Y, S, _, V, W), faces(X, V, W).
suspect(X, Y, S, V, W) :- beside(X, Y, S, J, V, W), beside(X, Y, S, K, V, W), J != K.

ask(X, Y, plus(S, V)) :- suspect(X, Y, S, V, _).

% Each of the two spoils the separation, so neither is an ancestor of X, Y, S or selection.
%: spoilers(X,Y,S,V,W): S separates X and Y, but not with V added, nor with W
spoilers(X, Y, S, V, W) :-
    suspect(X, Y, S, V, W), dependent(X, Y, plus(S, V)), dependent(X, Y, plus(S, W)).

ask(X, Y, plus(plus(S, V), W)) :- spoilers(X, Y, S, V, W), mark(V, W, circle).

% W blocks a walk that is open given S and V, so it is an ancestor of X, Y, S, V or selection. Only
% V is left.
orient(plus_hidden_loop, V, W, tail) :-
    spoilers(X, Y, S, V, W), independent(X, Y, plus(plus(S, V), W)), mark(V, W, circle).
