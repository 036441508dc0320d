% An interpreter of a small language, with an environment as a list.
value(N, _, N) :- integer(N), !.
value(Name, Env, Value) :- atom(Name), !, lookup(Env, Name, Value).
value(Term, Env, Value) :- Term =.. [Op, A, B], value(A, Env, X), value(B, Env, Y), Plain =.. [Op, X, Y], Value is Plain.

lookup([Key-Found|Env], Name, Value) :- ( Key == Name -> Value = Found ; lookup(Env, Name, Value) ).
update([Key-Old|Env], Name, Value, New) :-
    ( Key == Name -> New = [Key-Value|Env] ; New = [Key-Old|Rest], update(Env, Name, Value, Rest) ).

run([], Env, Env).
run([set(Name, Term)|Rest], Env, Last) :- value(Term, Env, Value), update(Env, Name, Value, New), run(Rest, New, Last).
run([while(Name, Body)|Rest], Env, Last) :-
    ( value(Name, Env, 0) -> run(Rest, Env, Last) ; run(Body, Env, New), run([while(Name, Body)|Rest], New, Last) ).

main :-
    Program = [while(n, [set(sum, (sum + n * n) mod 1009), set(n, n - 1)])],
    \+ ( between(1, 50, _), \+ run(Program, [sum-0, n-1000], _) ).
