% Any pair of different variables may be asked about.

:- queried(X, X).
