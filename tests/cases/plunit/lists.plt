% Every option of plunit's that the grader takes.
:- use_module(library(plunit)).
:- consult(lists).

:- begin_tests(size).

sample([a,b,c]).
has_size(List, N) :- size(List, M), M == N.

test(empty) :- size([], 0).
test(three, N == 3) :- sample(L), size(L, N).
test('in words', true(N =:= 1.0)) :- size([a], N).
test(three) :- sample(L), has_size(L, 3).
test(wrong, fail) :- size([a], 2).
test(each, forall(member(L-N, [[]-0, [x,y]-2]))) :- size(L, N).
test(asserted) :- size([a,b], N), assertion(N > 1).
test(later, blocked(not_yet)) :- size(_, _), fail.
test(never, condition(fail)) :- fail.
test(counted, [setup(assertz(user:seen(a))), cleanup(retractall(user:seen(_))), true(N == 1)]) :- count_seen(N).

:- end_tests(size).

:- begin_tests(item).

test(every, all(X == [b,a,b])) :- item(X, [b,a,b]).
test(distinct, set(X == [a,b])) :- item(X, [b,a,b]).
test(some, nondet) :- item(a, [a,b]).
test(first, X == a) :- item(X, [a,b]).

:- end_tests(item).

:- begin_tests(secret_half).

test(swordfish, error(type_error(integer, a))) :- half(a, _).
test(ball, throws(error(instantiation_error, _))) :- half(_, _).

:- end_tests(secret_half).

:- run_tests.
