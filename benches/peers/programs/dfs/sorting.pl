% Merge sort, with compare/3.
sorted([], []) :- !.
sorted([X], [X]) :- !.
sorted(List, Sorted) :- halves(List, As, Bs), sorted(As, Xs), sorted(Bs, Ys), merged(Xs, Ys, Sorted).

halves([], [], []).
halves([X|Rest], [X|As], Bs) :- halves(Rest, Bs, As).

merged([], Ys, Ys) :- !.
merged(Xs, [], Xs) :- !.
merged([X|Xs], [Y|Ys], [Z|Zs]) :-
    compare(Order, X, Y),
    ( Order == (>) -> Z = Y, merged([X|Xs], Ys, Zs) ; Z = X, merged(Xs, [Y|Ys], Zs) ).

main :- findall(K-N, ( between(1, 2000, N), K is N * 7919 mod 2003 ), Pairs), \+ ( between(1, 25, _), \+ sorted(Pairs, _) ).
