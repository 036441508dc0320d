add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

times(0, _, 0).
times(s(X), Y, Z) :- times(X, Y, W), add(Y, W, Z).

numeral(0, 0) :- !.
numeral(N, s(P)) :- M is N - 1, numeral(M, P).

main :- numeral(30, N), \+ ( between(1, 3000, _), times(N, N, _), fail ).
