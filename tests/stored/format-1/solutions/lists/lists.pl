last([X], X).
last([_|T], X) :- last(T, X).
show(N) :- small(N), write(N), nl.
