% Counts the paths through a grid, with a table of asserted results.
:- dynamic(known/3).

paths(0, _, 1) :- !.
paths(_, 0, 1) :- !.
paths(X, Y, N) :- Key is X * 1000 + Y, known(Key, paths, N), !.
paths(X, Y, N) :-
    Left is X - 1, Up is Y - 1, paths(Left, Y, A), paths(X, Up, B),
    N is (A + B) mod 1000003, Key is X * 1000 + Y, assertz(known(Key, paths, N)).

main :- \+ ( between(1, 12, _), retractall(known(_, _, _)), \+ paths(90, 90, _) ).
