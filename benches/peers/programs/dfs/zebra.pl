has(X, [X|_]).
has(X, [_|T]) :- has(X, T).

left_of(A, B, [A, B|_]).
left_of(A, B, [_|T]) :- left_of(A, B, T).

beside(A, B, L) :- left_of(A, B, L).
beside(A, B, L) :- left_of(B, A, L).

% h(Colour, Nation, Pet, Drink, Smoke)
street(S) :-
    S = [_, _, _, _, _],
    has(h(red, english, _, _, _), S),
    has(h(_, spanish, dog, _, _), S),
    has(h(green, _, _, coffee, _), S),
    has(h(_, ukrainian, _, tea, _), S),
    left_of(h(ivory, _, _, _, _), h(green, _, _, _, _), S),
    has(h(_, _, snails, _, old_gold), S),
    has(h(yellow, _, _, _, kools), S),
    S = [_, _, h(_, _, _, milk, _), _, _],
    S = [h(_, norwegian, _, _, _)|_],
    beside(h(_, _, _, _, chesterfield), h(_, _, fox, _, _), S),
    beside(h(_, _, _, _, kools), h(_, _, horse, _, _), S),
    has(h(_, _, _, juice, lucky_strike), S),
    has(h(_, japanese, _, _, parliament), S),
    beside(h(_, norwegian, _, _, _), h(blue, _, _, _, _), S),
    has(h(_, _, zebra, _, _), S),
    has(h(_, _, _, water, _), S).

main :- \+ ( between(1, 150, _), street(_), fail ).
