% A perfect test never contradicts itself.

:- ambiguous(_, _, _).
:- doubtful(_).
