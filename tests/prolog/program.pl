% The program that the queries of queries.txt run against.

:- dynamic counter/1, item/2, empty/1.
:- op(700, xfx, likes).
:- op(200, xfy, ::).
:- op(100, xf, factorial).

counter(0).
item(a, 1).
item(b, 2).
item(c, 1).

ann likes bob.

colour(red).
colour(green).
colour(blue).

age(tom, 7).
age(ann, 11).
age(pat, 8).
age(sue, 11).

first_colour(C) :- colour(C), !.
cut_in_branch(X) :- ( colour(X), ! ; X = none ).
cut_in_condition(X) :- ( colour(X), ! -> true ; X = none ).
cut_in_condition(last).
cut_in_call(X) :- colour(X), call(!).
cut_in_negation(X) :- colour(X), \+ ( !, fail ).
cut_in_then(X) :- colour(X), ( X == green -> ! ; true ).
cut_in_catch(X) :- colour(X), catch(( true ; true ), _, !), catch(throw(a), a, !).

factorial(0, 1) :- !.
factorial(N, F) :- M is N - 1, factorial(M, G), F is N * G.

double(X, Y) :- Y is 2 * X.
add(X, Y, Z) :- Z is X + Y.
add3(X, Y, Z, S) :- S is X + Y + Z.
small(X) :- X < 3.
by_length(Order, A, B) :- length(A, M), length(B, N), compare(Order, M, N).

% The program's own definition wins, and the library goes on using its own.
selectchk(mine, mine, mine).
same_length(mine, mine).

greeting --> [hello], who.
who --> [world].
who --> [prolog].
digits([D|Ds]) --> digit(D), digits(Ds).
digits([D]) --> digit(D).
digit(D) --> [D], { code_type(D, digit) }.
ab --> "a", !, ( "b" | [] ).
peek(X), [X] --> [X].
not_a --> \+ [a], [_].
choose(X) --> ( [a] -> { X = yes } ; { X = no } ).
twice(G) --> call(G), call(G).
