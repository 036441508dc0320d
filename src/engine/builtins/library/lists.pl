% These predicates work on lists.

append([], List, List).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append(Lists, List) :- ( is_list(Lists) -> true ; must_be(list, Lists) ), '$append_all'(Lists, List).

'$append_all'([], []).
'$append_all'([List|Lists], All) :- append(List, Rest, All), '$append_all'(Lists, Rest).

prefix(Part, Whole) :- append(Part, _, Whole).

% Looking one item ahead leaves no choice point after the last.
member(X, [Y|Ys]) :- '$member'(Ys, X, Y).

'$member'(_, X, X).
'$member'([Y|Ys], X, _) :- '$member'(Ys, X, Y).

length(List, Length) :-
    ( var(Length) -> true ; '$natural'(Length) ),
    '$skip_list'(List, Known, Tail),
    (   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> type_error(list, List)
    ;   var(Length) -> Tail \== Length, '$longer'(Tail, Known, Length)
    ;   Missing is Length - Known, Missing >= 0, '$fill'(Missing, Tail)
    ).

'$longer'([], N, N).
'$longer'([_|Tail], N, Length) :- Next is N + 1, '$longer'(Tail, Next, Length).

'$fill'(0, []) :- !.
'$fill'(N, [_|Tail]) :- Left is N - 1, '$fill'(Left, Tail).

proper_length(List, Length) :- '$skip_list'(List, Known, Tail), Tail == [], Length = Known.

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The last argument shrinks in step, so that reverse/2 ends when either list is known.
reverse(List, Reversed) :- '$reverse'(List, [], Reversed, Reversed).

'$reverse'([], Reversed, Reversed, []).
'$reverse'([X|Xs], Done, Reversed, [_|Bound]) :- '$reverse'(Xs, [X|Done], Reversed, Bound).

nth0(Index, List, X) :- '$nth'(Index, 0, List, X, _).
nth1(Index, List, X) :- '$nth'(Index, 1, List, X, _).
nth0(Index, List, X, Rest) :-
    ( var(Index) -> true ; integer(Index), Index >= 0 -> true ; must_be(nonneg, Index) ),
    '$nth'(Index, 0, List, X, Rest).
nth1(Index, List, X, Rest) :-
    ( var(Index) -> true ; integer(Index), Index > 0 -> true ; must_be(positive_integer, Index) ),
    '$nth'(Index, 1, List, X, Rest).

'$nth'(Index, Base, List, X, Rest) :- var(Index), !, '$each_place'(List, Base, Index, X, Rest).
'$nth'(Index, Base, List, X, Rest) :-
    '$integers'(f(Index)), Skip is Index - Base, Skip >= 0, '$at'(Skip, List, X, Rest).

'$each_place'([X|Rest], N, N, X, Rest).
'$each_place'([Y|Ys], N, Index, X, [Y|Rest]) :- Next is N + 1, '$each_place'(Ys, Next, Index, X, Rest).

'$at'(0, List, X, Rest) :- !, List = [X|Rest].
'$at'(N, [Y|Ys], X, [Y|Rest]) :- Left is N - 1, '$at'(Left, Ys, X, Rest).

last([X|Xs], Last) :- '$last'(Xs, X, Last).

'$last'([], Last, Last).
'$last'([X|Xs], _, Last) :- '$last'(Xs, X, Last).

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

select(X, [X|Rest], Rest).
select(X, [Y|Ys], [Y|Rest]) :- select(X, Ys, Rest).

selectchk(X, List, Rest) :- select(X, List, Others), !, Rest = Others.

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.

permutation(Xs, Ys) :- '$open_list'(Xs), '$open_list'(Ys), same_length(Xs, Ys), '$permute'(Xs, Ys).

'$permute'([], []).
'$permute'([X|Xs], [Y|Ys]) :- select(Y, [X|Xs], Rest), '$permute'(Rest, Ys).

delete([], _, []).
delete([X|Xs], Unwanted, Kept) :- ( X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Unwanted, Rest).

flatten(Nested, Flat) :- '$flatten'(Nested, Items, []), Flat = Items.

'$flatten'(X, Items, Tail) :-
    (   var(X) -> Items = [X|Tail]
    ;   X == [] -> Items = Tail
    ;   X = [First|Rest] -> '$flatten'(First, Items, Middle), '$flatten'(Rest, Middle, Tail)
    ;   Items = [X|Tail]
    ).

clumped([], []).
clumped([X|Xs], [X-Count|Counts]) :- '$run'(Xs, X, 1, Count, Rest), clumped(Rest, Counts).

'$run'([Y|Ys], X, N, Count, Rest) :- X == Y, !, Next is N + 1, '$run'(Ys, X, Next, Count, Rest).
'$run'(Rest, _, Count, Count, Rest).


numlist(Low, High, List) :-
    must_be(integer, Low), must_be(integer, High), findall(X, between(Low, High, X), Xs), Xs \== [], List = Xs.

max_member(Max, List) :- '$proper'(List, max_member(Max, List)), sort(0, @>=, List, [Max|_]).
min_member(Min, List) :- '$proper'(List, min_member(Min, List)), msort(List, [Min|_]).

max_member(Order, Max, List) :-
    '$proper'(List, max_member(Order, Max, List)), List = [X|Xs], '$extreme'(Xs, max, Order, X, Max).
min_member(Order, Min, List) :-
    '$proper'(List, min_member(Order, Min, List)), List = [X|Xs], '$extreme'(Xs, min, Order, X, Min).

'$extreme'([], _, _, Best, Best).
'$extreme'([X|Xs], End, Order, SoFar, Best) :-
    ( ( End == max -> call(Order, X, SoFar) ; call(Order, SoFar, X) ) -> Next = SoFar ; Next = X ),
    '$extreme'(Xs, End, Order, Next, Best).


subtract(Xs, Ys, Kept) :- '$proper'(Xs, subtract(Xs, Ys, Kept)), '$subtract'(Xs, Ys, Kept, []).
union(Xs, Ys, All) :- '$proper'(Xs, union(Xs, Ys, All)), '$subtract'(Xs, Ys, All, Ys).

'$subtract'([], _, Tail, Tail).
'$subtract'([X|Xs], Ys, Kept, Tail) :-
    ( memberchk(X, Ys) -> Kept = Rest ; Kept = [X|Rest] ), '$subtract'(Xs, Ys, Rest, Tail).

intersection(Xs, Ys, Both) :- '$proper'(Xs, intersection(Xs, Ys, Both)), '$intersect'(Xs, Ys, Both).

'$intersect'([], _, []).
'$intersect'([X|Xs], Ys, Both) :- ( memberchk(X, Ys) -> Both = [X|Rest] ; Both = Rest ), '$intersect'(Xs, Ys, Rest).

subset(Xs, Ys) :- '$proper'(Xs, subset(Xs, Ys)), '$subset'(Xs, Ys).

'$subset'([], _).
'$subset'([X|Xs], Ys) :- memberchk(X, Ys), '$subset'(Xs, Ys).

is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

list_to_set(List, Set) :-
    must_be(list, List),
    length(List, Length),
    findall(Place, between(1, Length, Place), Places),
    pairs_keys_values(Pairs, List, Places),
    sort(1, @<, Pairs, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).
