% A perfect test never contradicts itself.

:- ambiguous(_, _, _).
:- doubtful(_).
:- torn(_, _).
:- barred(_, _).
