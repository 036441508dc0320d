% Homework 13: the staff solution.

:- use_module(library(clpfd)).

celsius(C, F) :- 9 * C #= 5 * (F - 32).

change(Coins, Total, Counts) :-
    same_length(Coins, Counts), Counts ins 0..Total, scalar_product(Coins, Counts, #=, Total), label(Counts).

queens(N, Rows) :- length(Rows, N), Rows ins 1..N, peaceful(Rows), label(Rows).

peaceful([]).
peaceful([Row|Later]) :- spares(Later, Row, 1), peaceful(Later).

spares([], _, _).
spares([Other|Later], Row, Apart) :-
    Other #\= Row, Other #\= Row + Apart, Other #\= Row - Apart, Further is Apart + 1, spares(Later, Row, Further).
