% Calling goals, counting, and collecting answers.

once(Goal) :- call(Goal), !.

ignore(Goal) :- ( call(Goal) -> true ; true ).

forall(Condition, Action) :- \+ ( Condition, \+ Action ).

apply(Goal, Extra) :- Call =.. [call, Goal|Extra], call(Call).

repeat.
repeat :- repeat.

':'(Module, Goal) :- call(Module:Goal).

'^'(_, Goal) :- call(Goal).

assertion(Goal) :- ( \+ \+ Goal -> true ; '$raise'(assertion_failed(user:Goal)) ).

phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :-
    '$must_be_open_list'(List),
    '$grammar_goal'(Body, List, Rest, Goal),
    call(Goal).

'$must_be_open_list'(List) :-
    ( \+ List \= [] -> true ; List = [_|_] -> true ; type_error(list, List) ).

% Errors

'$raise'(Error) :- throw(error(Error, _)).

type_error(Type, Culprit) :- '$raise'(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- '$raise'(domain_error(Domain, Culprit)).
instantiation_error(_) :- '$raise'(instantiation_error).

must_be(Type, Term) :-
    (   '$has_type'(Type, Term) -> true
    ;   var(Term) -> instantiation_error(Term)
    ;   Type == list, '$skip_list'(Term, _, Tail), var(Tail) -> instantiation_error(Tail)
    ;   ( Type == nonneg ; Type == positive_integer ), \+ integer(Term) -> type_error(integer, Term)
    ;   type_error(Type, Term)
    ).

'$has_type'(integer, X) :- integer(X).
'$has_type'(nonneg, X) :- integer(X), X >= 0.
'$has_type'(positive_integer, X) :- integer(X), X > 0.
'$has_type'(number, X) :- number(X).
'$has_type'(atom, X) :- atom(X).
'$has_type'(atomic, X) :- atomic(X).
'$has_type'(compound, X) :- compound(X).
'$has_type'(callable, X) :- callable(X).
'$has_type'(list, X) :- is_list(X).
'$has_type'(boolean, X) :- ( X == true ; X == false ).
'$has_type'(var, X) :- var(X).
'$has_type'(nonvar, X) :- nonvar(X).
'$has_type'(ground, X) :- ground(X).

% Integers

between(Low, High, X) :-
    must_be(integer, Low),
    ( ( High == inf ; High == infinite ) -> true ; must_be(integer, High) ),
    ( var(X) -> Low =< High, '$count'(Low, High, X) ; must_be(integer, X), Low =< X, X =< High ).

'$count'(Low, High, X) :- Low =:= High, !, X = Low.
'$count'(Low, _, Low).
'$count'(Low, High, X) :- Next is Low + 1, '$count'(Next, High, X).

succ(X, Y) :- nonvar(X), !, '$natural'(X), ( var(Y) -> true ; '$natural'(Y) ), Y is X + 1.
succ(X, Y) :- '$natural'(Y), Y > 0, X is Y - 1.

'$natural'(X) :- must_be(integer, X), ( X >= 0 -> true ; domain_error(not_less_than_zero, X) ).

plus(X, Y, Z) :- ( var(X) -> X is Z - Y ; var(Y) -> Y is Z - X ; Z is X + Y ).

abs(X, Y) :- Y is abs(X).

divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.

% Terms

arg(N, Term, Arg) :-
    must_be(compound, Term),
    ( var(N) -> functor(Term, _, Arity), between(1, Arity, N) ; true ),
    '$arg'(N, Term, Arg).

compound_name_arguments(Term, Name, Args) :- Term =.. [Name|Args].
compound_name_arity(Term, Name, Arity) :- functor(Term, Name, Arity).

subsumes_term(General, Special) :-
    \+ \+ ( term_variables(Special, Before), General = Special, term_variables(Before, After), Before == After ).

numbervars(Term, Start, End) :- term_variables(Term, Variables), '$number'(Variables, Start, End).

'$number'([], N, N).
'$number'(['$VAR'(N)|Rest], N, End) :- Next is N + 1, '$number'(Rest, Next, End).

% All answers

findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), append(Found, Tail, List).

bagof(Template, Quantified, Bag) :-
    '$unquantify'(Quantified, Goal, Template, Bound),
    term_variables(Bound, BoundVariables),
    term_variables(BoundVariables-Goal, All),
    append(BoundVariables, Free, All),
    findall(Free-Template, Goal, Pairs),
    '$share_variables'(Pairs, _),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    member(Free-Bag, Groups).

setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

'$unquantify'(Term, Goal, Bound0, Bound) :-
    (   nonvar(Term), Term = Variable^Inner
    ->  '$unquantify'(Inner, Goal, Variable-Bound0, Bound)
    ;   Goal = Term, Bound = Bound0
    ).

% Keys that differ only in their variables become the same key.
'$share_variables'([], _).
'$share_variables'([Key-_|Pairs], Shared) :-
    term_variables(Key, Variables),
    append(Variables, _, Shared),
    '$share_variables'(Pairs, Shared).

aggregate_all(Spec, _, _) :- var(Spec), !, instantiation_error(Spec).
aggregate_all(count, Goal, Count) :- findall(x, Goal, Xs), length(Xs, Count).
aggregate_all(sum(X), Goal, Sum) :- findall(X, Goal, Xs), sum_list(Xs, Sum).
aggregate_all(bag(X), Goal, Bag) :- findall(X, Goal, Bag).
aggregate_all(set(X), Goal, Set) :- findall(X, Goal, Xs), sort(Xs, Set).
aggregate_all(max(X), Goal, Max) :- findall(X, Goal, Xs), ( '$all_evaluate'(Xs, Ns) -> max_list(Ns, Max) ; max_member(Max, Xs) ).
aggregate_all(min(X), Goal, Min) :- findall(X, Goal, Xs), ( '$all_evaluate'(Xs, Ns) -> min_list(Ns, Min) ; min_member(Min, Xs) ).
aggregate_all(max(X, Witness), Goal, max(Max, Best)) :- findall(X-Witness, Goal, Pairs), sort(1, @>=, Pairs, [Max-Best|_]).
aggregate_all(min(X, Witness), Goal, min(Min, Best)) :- findall(X-Witness, Goal, Pairs), keysort(Pairs, [Min-Best|_]).

'$all_evaluate'(Terms, Values) :- catch(findall(Value, ( member(Term, Terms), Value is Term ), Values), error(_, _), fail).
