order([], []).
order([Pivot|Rest], Sorted) :-
    split(Pivot, Rest, Low, High), order(Low, Front), order(High, Back), glue(Front, [Pivot|Back], Sorted).

split(_, [], [], []).
split(Pivot, [X|Xs], [X|Low], High) :- X =< Pivot, split(Pivot, Xs, Low, High).
split(Pivot, [X|Xs], Low, [X|High]) :- X > Pivot, split(Pivot, Xs, Low, High).

glue([], List, List).
glue([X|Xs], List, [X|Rest]) :- glue(Xs, List, Rest).
