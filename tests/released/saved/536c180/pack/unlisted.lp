% No stage lists this file, so it joins the last. It reads a helper of listed.lp.
orient(unlisted, X, Y, arrow) :- mark(X, Y, circle), not leaf(Y), mark(Y, X, circle), X < Y.
