app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).

nrev([], []).
nrev([H|T], R) :- nrev(T, RT), app(RT, [H], R).

range(N, N, [N]) :- !.
range(I, N, [I|T]) :- J is I + 1, range(J, N, T).

main :- range(1, 30, L), \+ ( between(1, 40000, _), nrev(L, _), fail ).
