% Applying a goal to the items of lists.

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

include(Goal, List, Kept) :- partition(Goal, List, Kept, _).
exclude(Goal, List, Kept) :- partition(Goal, List, _, Kept).

partition(_, [], [], []).
partition(Goal, [X|Xs], Yes, No) :-
    ( call(Goal, X) -> Yes = [X|Ys], No = Ns ; Yes = Ys, No = [X|Ns] ),
    partition(Goal, Xs, Ys, Ns).

convlist(_, [], []).
convlist(Goal, [X|Xs], Results) :- ( call(Goal, X, Y) -> Results = [Y|Ys] ; Results = Ys ), convlist(Goal, Xs, Ys).

map_list_to_pairs(Goal, Values, Pairs) :- '$map'(Values, Keys, Goal), pairs_keys_values(Pairs, Keys, Values).

predsort(Order, List, Sorted) :-
    length(List, Length),
    (   Length < 2
    ->  Sorted = List
    ;   Half is Length // 2, length(Front, Half), append(Front, Back, List),
        predsort(Order, Front, Xs), predsort(Order, Back, Ys), '$merge'(Xs, Ys, Order, Merged)
    ->  Sorted = Merged
    ).

'$merge'([], Ys, _, Ys) :- !.
'$merge'(Xs, [], _, Xs) :- !.
'$merge'([X|Xs], [Y|Ys], Order, Merged) :-
    call(Order, Delta, X, Y),
    (   Delta = (<) -> Merged = [X|Rest], '$merge'(Xs, [Y|Ys], Order, Rest)
    ;   Delta = (>) -> Merged = [Y|Rest], '$merge'([X|Xs], Ys, Order, Rest)
    ;   Delta = (=) -> '$merge'([X|Xs], Ys, Order, Merged)
    ).

% Lambdas: [X,Y]>>Goal, and Free/[X,Y]>>Goal for variables that the calls share.

'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).

'$lambda'(Parameters, Body, Args) :-
    copy_term(Parameters-Body, Fresh-Goal),
    ( Parameters = Free/_ -> Fresh = Free/Names ; Names = Fresh ),
    append(Names, Extra, Args),
    apply(Goal, Extra).
