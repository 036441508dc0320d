% What a grader built on SWI-Prolog would do at the least: load the homework and print a few answers.
:- set_prolog_flag(occurs_check, true).

append_to_form([], Y, Y).
append_to_form([F|R], Y, [F|J]) :- append_to_form(R, Y, J).
insert(I, L, [I|L]).
insert(I, [F|R], [F|L]) :- insert(I, R, L).
anagram([], []).
anagram([F|R], B) :- insert(F, S, B), anagram(R, S).
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
num(0).
num(s(N)) :- num(N).
lt(N, s(N)).
lt(X, s(Y)) :- lt(X, Y).

show(Goal) :- \+ ( Goal, writeq(Goal), nl, fail ).

main :- show(append_to_form(_, [c,d], [e,b,c,d])), show(anagram(_, [a,r,t])), show(add(_, _, s(s(0)))).
