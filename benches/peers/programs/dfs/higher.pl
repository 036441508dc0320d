% maplist/3 and findall/3.
scale(Factor, X, Y) :- Y is Factor * X.
pair(X, X-Parity) :- Parity is X mod 2.

round(Ns) :-
    maplist(scale(3), Ns, Scaled), maplist(pair, Scaled, Pairs),
    findall(X, member(X-0, Pairs), Even), length(Even, 500), sum_list(Even, _).

main :- findall(N, between(1, 1000, N), Ns), \+ ( between(1, 600, _), \+ round(Ns) ).
