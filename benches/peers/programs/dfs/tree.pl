% A binary search tree, filled and then read in order.
insert(nil, Key, node(nil, Key, nil)).
insert(node(L, K, R), Key, Tree) :-
    (   Key < K -> Tree = node(New, K, R), insert(L, Key, New)
    ;   Key > K -> insert(R, Key, New), Tree = node(L, K, New)
    ;   Tree = node(L, K, R)
    ).

fill(0, _, Tree, Tree) :- !.
fill(N, Seed, Old, Tree) :- Key is (Seed * 75 + 74) mod 65537, insert(Old, Key, New), M is N - 1, fill(M, Key, New, Tree).

keys(nil, Keys, Keys).
keys(node(L, K, R), Keys, Rest) :- keys(L, Keys, [K|Later]), keys(R, Later, Rest).

main :- \+ ( between(1, 20, _), \+ ( fill(4000, 1, nil, Tree), keys(Tree, _, []) ) ).
