:- dynamic seen/1.

size([], 0).
size([_|Rest], N) :- size(Rest, M), N is M + 1.

item(X, [X|_]).
item(X, [_|Rest]) :- item(X, Rest).

half(X, Y) :- must_be(integer, X), Y is X // 2.

count_seen(N) :- findall(X, seen(X), Xs), size(Xs, N).
