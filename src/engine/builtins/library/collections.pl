% These predicates work on pairs, ordered sets and association lists.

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
is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Set == Sorted.
ord_empty([]).
ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_selectchk(X, Set, Smaller) :-
    ( ground(X), is_ordset(Set) -> selectchk(X, Set, Smaller) ; '$unsupported'('`ord_selectchk/3` in this mode', []) ).
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).
ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).
ord_intersect(Xs, Ys) :- \+ ord_disjoint(Xs, Ys).
ord_seteq(Xs, Ys) :- Xs == Ys.
ord_union(Sets, Union) :-
    (   is_list(Sets), \+ ( member(Set, Sets), \+ is_ordset(Set) )
    ->  append(Sets, All), sort(All, Union)
    ;   '$unsupported'('`ord_union/2` on what are not ordered sets', [])
    ).

% An association list is an AVL tree: t, or t(Key, Value, Lean, Left, Right). Lean is `<`, `>` or `-` (balanced).

empty_assoc(t).

get_assoc(Key, Tree, Value) :- '$tree'(Tree), '$find'(Tree, Key, Value).

'$tree'(Tree) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   ( Tree = t(_, _, _, _, _) ; Tree = t ) -> true
    ;   type_error(btree, Tree)
    ).

'$find'(t(Own, Stored, _, Left, Right), Key, Value) :-
    compare(Order, Key, Own),
    '$find'(Order, Key, Stored, Left, Right, Value).

'$find'(=, _, Value, _, _, Value).
'$find'(<, Key, _, Left, _, Value) :- '$find'(Left, Key, Value).
'$find'(>, Key, _, _, Right, Value) :- '$find'(Right, Key, Value).

put_assoc(Key, Old, Value, Tree) :- '$tree'(Old), '$put'(Old, Key, Value, New, _), Tree = New.

% The last argument says whether the tree has become taller.
'$put'(t, Key, Value, t(Key, Value, -, t, t), taller).
'$put'(t(K, V, Lean, Left, Right), Key, Value, Tree, Height) :-
    compare(Order, Key, K),
    (   Order == (=) -> Tree = t(K, Value, Lean, Left, Right), Height = same
    ;   Order == (<) -> '$put'(Left, Key, Value, New, Side), '$balance'(Side, <, t(K, V, Lean, New, Right), Tree, Height)
    ;   '$put'(Right, Key, Value, New, Side), '$balance'(Side, >, t(K, V, Lean, Left, New), Tree, Height)
    ).

'$balance'(same, _, Tree, Tree, same).
'$balance'(taller, Way, t(K, V, Lean, Left, Right), Tree, Height) :-
    (   Lean == (-) -> Tree = t(K, V, Way, Left, Right), Height = taller
    ;   Lean \== Way -> Tree = t(K, V, -, Left, Right), Height = same
    ;   '$rotate'(Way, K, V, Left, Right, Tree) -> Height = same
    ).

'$rotate'(<, K, V, t(J, U, <, A, B), C, t(J, U, -, A, t(K, V, -, B, C))).
'$rotate'(>, K, V, A, t(J, U, >, B, C), t(J, U, -, t(K, V, -, A, B), C)).
'$rotate'(<, K, V, t(I, T, >, A, t(J, U, Lean, B, C)), D, t(J, U, -, t(I, T, L, A, B), t(K, V, R, C, D))) :-
    '$leans'(Lean, L, R).
'$rotate'(>, I, T, A, t(K, V, <, t(J, U, Lean, B, C), D), t(J, U, -, t(I, T, L, A, B), t(K, V, R, C, D))) :-
    '$leans'(Lean, L, R).

'$leans'(<, -, >).
'$leans'(-, -, -).
'$leans'(>, <, -).

list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted),
    sort(1, @<, Sorted, Unique),
    length(Sorted, Count),
    ( length(Unique, Count) -> true ; domain_error(unique_key_pairs, Pairs) ),
    '$grow'(Count, Sorted, _, Grown, _),
    Tree = Grown.

% Builds a tree of the first Count pairs of a list, and gives its height.
'$grow'(0, Rest, Rest, t, 0) :- !.
'$grow'(Count, Pairs, Rest, t(K, V, Lean, Left, Right), Height) :-
    Before is Count // 2, After is Count - 1 - Before,
    '$grow'(Before, Pairs, [K-V|Middle], Left, LeftHeight),
    '$grow'(After, Middle, Rest, Right, RightHeight),
    ( LeftHeight =:= RightHeight -> Lean = (-) ; Lean = (<) ),
    Height is LeftHeight + 1.

assoc_to_list(Tree, Pairs) :- '$in_order'(Tree, Pairs, []).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).
gen_assoc(Key, Tree, Value) :- '$tree'(Tree), assoc_to_list(Tree, Pairs), member(Key-Value, Pairs).
min_assoc(Tree, Key, Value) :- '$tree'(Tree), '$edge'(Tree, 4, Key, Value).
max_assoc(Tree, Key, Value) :- '$tree'(Tree), '$edge'(Tree, 5, Key, Value).

'$edge'(Tree, Side, Key, Value) :-
    Tree = t(K, V, _, _, _),
    '$arg'(Side, Tree, Next),
    ( Next == t -> Key = K, Value = V ; '$edge'(Next, Side, Key, Value) ).

'$in_order'(t, Pairs, Pairs).
'$in_order'(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    '$in_order'(Left, Pairs, [Key-Value|Middle]),
    '$in_order'(Right, Middle, Tail).
