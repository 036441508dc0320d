last([X], X).
show(N) :- small(N), write(N), nl.
