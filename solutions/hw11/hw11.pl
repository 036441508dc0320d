% Homework 11: the staff solution.

backwards(List, Reversed) :- backwards_onto(List, [], Reversed).

backwards_onto([], Passed, Passed).
backwards_onto([First|Rest], Passed, Reversed) :- backwards_onto(Rest, [First|Passed], Reversed).

total([], 0).
total([First|Rest], Total) :- total(Rest, Subtotal), Total is First + Subtotal.

factorial(0, 1).
factorial(N, F) :- N > 0, Below is N - 1, factorial(Below, Smaller), F is N * Smaller.

larger(X, Y, Max) :- X >= Y, !, Max = X.
larger(_, Y, Y).

without(_, [], []).
without(Item, [Item|Others], Rest) :- !, without(Item, Others, Rest).
without(Item, [Other|Others], [Other|Rest]) :- without(Item, Others, Rest).

squeeze([], []).
squeeze([Item, Item|Others], Squeezed) :- !, squeeze([Item|Others], Squeezed).
squeeze([Item|Others], [Item|Squeezed]) :- squeeze(Others, Squeezed).
