% Breadth-first search, with a list of the states that were seen.
move(_-B, 59-B).
move(A-_, A-83).
move(_-B, 0-B).
move(A-_, A-0).
move(A-B, C-D) :- Poured is min(A, 83 - B), C is A - Poured, D is B + Poured.
move(A-B, C-D) :- Poured is min(B, 59 - A), C is A + Poured, D is B - Poured.

search([], Seen, Seen).
search([State|Queue], Seen, All) :-
    findall(Next, ( move(State, Next), \+ memberchk(Next, Seen) ), Found), sort(Found, New),
    append(Queue, New, Later), append(New, Seen, Known), search(Later, Known, All).

main :- \+ ( between(1, 40, _), \+ search([0-0], [0-0], _) ).
