% Simplifies expressions from the leaves up, taking them apart with functor/3 and arg/3.
simplify(Term, Term) :- atomic(Term), !.
simplify(Term, Simple) :-
    functor(Term, Name, Arity), functor(Copy, Name, Arity), arguments(Arity, Term, Copy),
    ( rule(Copy, Next) -> simplify(Next, Simple) ; Simple = Copy ).

arguments(0, _, _) :- !.
arguments(N, Term, Copy) :- arg(N, Term, Old), arg(N, Copy, New), simplify(Old, New), M is N - 1, arguments(M, Term, Copy).

rule(0 + X, X).
rule(X + 0, X).
rule(1 * X, X).
rule(0 * _, 0).
rule(X + Y, Z) :- integer(X), integer(Y), Z is X + Y.
rule((X + Y) + Z, X + (Y + Z)).

expression(0, x) :- !.
expression(N, (0 + A) * (1 * f(A, N + 1)) + y) :- M is N - 1, expression(M, A).

main :- expression(9, Term), \+ ( between(1, 60, _), \+ simplify(Term, _) ).
