% These predicates apply a goal to the items of lists.

maplist(Goal, As) :- '$map'(As, Goal).
maplist(Goal, As, Bs) :- '$map'(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- '$map'(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- '$map'(As, Bs, Cs, Ds, Goal).

'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).
'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

foldl(_, [], Value, Value).
foldl(Goal, [A|As], Before, Value) :- call(Goal, A, Before, After), foldl(Goal, As, After, Value).
foldl(_, [], [], Value, Value).
foldl(Goal, [A|As], [B|Bs], Before, Value) :- call(Goal, A, B, Before, After), foldl(Goal, As, Bs, After, Value).
foldl(_, [], [], [], Value, Value).
foldl(Goal, [A|As], [B|Bs], [C|Cs], Before, Value) :-
    call(Goal, A, B, C, Before, After), foldl(Goal, As, Bs, Cs, After, Value).

scanl(_, [], Value, [Value]).
scanl(Goal, [A|As], Before, [Before|Values]) :- call(Goal, A, Before, After), scanl(Goal, As, After, Values).

checklist(Goal, As) :- '$map'(As, Goal).

include(Goal, List, Kept) :- partition(Goal, List, Kept, _).
exclude(Goal, List, Kept) :- partition(Goal, List, _, Kept).

partition(_, [], [], []).
partition(Goal, [X|Xs], Yes, No) :-
    ( call(Goal, X) -> Yes = [X|Ys], No = Ns ; Yes = Ys, No = [X|Ns] ),
    partition(Goal, Xs, Ys, Ns).

partition(_, [], [], [], []).
partition(Goal, [X|Xs], Less, Equal, Greater) :-
    call(Goal, X, Order),
    (   Order == (<) -> Less = [X|Ls], Equal = Es, Greater = Gs
    ;   Order == (=) -> Less = Ls, Equal = [X|Es], Greater = Gs
    ;   Order == (>) -> Less = Ls, Equal = Es, Greater = [X|Gs]
    ;   '$unsupported'('`partition/5` by anything but `<`, `=` and `>`', [])
    ),
    partition(Goal, Xs, Ls, Es, Gs).

convlist(_, [], []).
convlist(Goal, [X|Xs], Results) :- ( call(Goal, X, Y) -> Results = [Y|Ys] ; Results = Ys ), convlist(Goal, Xs, Ys).

map_list_to_pairs(Goal, Values, Pairs) :- '$map'(Values, Keys, Goal), pairs_keys_values(Pairs, Keys, Values).

predsort(Order, List, Sorted) :-
    must_be(list, List), length(List, Length), '$sort_front'(Length, Order, List, _, Result), Sorted = Result.

% Sorts the first Length items of a list, and leaves the rest.
'$sort_front'(0, _, Rest, Rest, Sorted) :- !, Sorted = [].
'$sort_front'(1, _, [X|Rest], Rest, Sorted) :- !, Sorted = [X].
'$sort_front'(Length, Order, List, Rest, Sorted) :-
    Half is Length // 2, Other is Length - Half,
    '$sort_front'(Half, Order, List, Middle, Xs),
    '$sort_front'(Other, Order, Middle, Rest, Ys),
    '$merge'(Xs, Ys, Order, Sorted).

'$merge'([], Ys, _, Merged) :- !, Merged = Ys.
'$merge'(Xs, [], _, Merged) :- !, Merged = Xs.
'$merge'([X|Xs], [Y|Ys], Order, Merged) :- call(Order, Delta, X, Y), '$merge'(Delta, X, Xs, Y, Ys, Order, Merged).

'$merge'(<, X, Xs, Y, Ys, Order, [X|Rest]) :- '$merge'(Xs, [Y|Ys], Order, Rest).
'$merge'(=, X, Xs, _, Ys, Order, [X|Rest]) :- '$merge'(Xs, Ys, Order, Rest).
'$merge'(>, X, Xs, Y, Ys, Order, [Y|Rest]) :- '$merge'([X|Xs], Ys, Order, Rest).

% A lambda is [X,Y]>>Goal, or {Free}/[X,Y]>>Goal if its calls share variables.

'>>'(Parameters, Body) :- '$lambda'(Parameters>>Body, args, Goal), call(Goal).
'>>'(Parameters, Body, A) :- '$lambda'(Parameters>>Body, args(A), Goal), call(Goal).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters>>Body, args(A, B), Goal), call(Goal).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters>>Body, args(A, B, C), Goal), call(Goal).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters>>Body, args(A, B, C, D), Goal), call(Goal).
'>>'(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters>>Body, args(A, B, C, D, E), Goal), call(Goal).
'>>'(Parameters, Body, A, B, C, D, E, F) :- '$lambda'(Parameters>>Body, args(A, B, C, D, E, F), Goal), call(Goal).
