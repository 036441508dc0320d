% Pairs, ordered sets and association lists.

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$same_key'(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

'$same_key'([Other-Value|Pairs], Key, [Value|Values], Rest) :- Key == Other, !, '$same_key'(Pairs, Key, Values, Rest).
'$same_key'(Rest, _, [], Rest).

list_to_ord_set(List, Set) :- sort(List, Set).
ord_memberchk(X, Set) :- member(Y, Set), X == Y, !.
ord_add_element(Set, X, Larger) :- sort([X|Set], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_union(Xs, Ys, Union) :- append(Xs, Ys, All), sort(All, Union).
ord_intersection(Xs, Ys, Both) :- ord_subtract(Xs, Ys, Own), ord_subtract(Xs, Own, Both).
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).

ord_subtract([], _, []) :- !.
ord_subtract(Xs, [], Xs) :- !.
ord_subtract([X|Xs], [Y|Ys], Kept) :-
    (   X == Y -> ord_subtract(Xs, Ys, Kept)
    ;   X @< Y -> Kept = [X|Rest], ord_subtract(Xs, [Y|Ys], Rest)
    ;   ord_subtract([X|Xs], Ys, Kept)
    ).

% An association list is an AA tree: t, or t(Key, Value, Level, Left, Right).

empty_assoc(t).

get_assoc(Key, t(Own, Stored, _, Left, Right), Value) :-
    (   Key == Own -> Value = Stored
    ;   Key @< Own -> get_assoc(Key, Left, Value)
    ;   get_assoc(Key, Right, Value)
    ).

put_assoc(Key, t, Value, t(Key, Value, 1, t, t)).
put_assoc(Key, t(K, V, Level, Left, Right), Value, Tree) :-
    (   Key == K -> Grown = t(K, Value, Level, Left, Right)
    ;   Key @< K -> put_assoc(Key, Left, Value, New), Grown = t(K, V, Level, New, Right)
    ;   put_assoc(Key, Right, Value, New), Grown = t(K, V, Level, Left, New)
    ),
    '$skew'(Grown, Skewed),
    '$promote'(Skewed, Tree).

'$skew'(t(K, V, Level, t(J, U, Level, A, B), C), Tree) :- !, Tree = t(J, U, Level, A, t(K, V, Level, B, C)).
'$skew'(Tree, Tree).

'$promote'(t(K, V, Level, A, t(J, U, Level, B, C)), Tree) :-
    C = t(_, _, Level, _, _), !,
    Higher is Level + 1,
    Tree = t(J, U, Higher, t(K, V, Level, A, B), C).
'$promote'(Tree, Tree).

list_to_assoc(Pairs, Tree) :- '$put_all'(Pairs, t, Tree).

'$put_all'([], Tree, Tree).
'$put_all'([Key-Value|Pairs], Before, Tree) :- put_assoc(Key, Before, Value, After), '$put_all'(Pairs, After, Tree).

assoc_to_list(Tree, Pairs) :- '$in_order'(Tree, Pairs, []).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

'$in_order'(t, Pairs, Pairs).
'$in_order'(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    '$in_order'(Left, Pairs, [Key-Value|Middle]),
    '$in_order'(Right, Middle, Tail).
