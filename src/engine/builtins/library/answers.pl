% These predicates collect, aggregate and choose among the answers of a goal.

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
    ;   nonvar(Term), Term = Module:Inner
    ->  Goal = Module:Plain, '$unquantify'(Inner, Plain, Bound0, Bound)
    ;   Goal = Term, Bound = Bound0
    ).

% Keys that differ only in their variables become the same key.
'$share_variables'([], _).
'$share_variables'([Key-_|Pairs], Shared) :-
    term_variables(Key, Variables),
    append(Variables, _, Shared),
    '$share_variables'(Pairs, Shared).

aggregate_all(Spec, Goal, Count) :- Spec == count, !, findall(x, Goal, Xs), '$sum_up'(count, Xs, Count).
aggregate_all(Spec, Goal, Result) :-
    '$aggregated'(Spec, Template),
    ( ( Spec = bag(_) ; Spec = set(_) ) -> '$unquantify'(Goal, Plain, [], _) ; Plain = Goal ),
    findall(Template, Plain, Items),
    '$sum_up'(Spec, Items, Result).

aggregate(Spec, Goal, Result) :-
    '$aggregated'(Spec, Template),
    bagof(Template, Goal, Items),
    (   functor(Spec, Name, Arity), memberchk(Name, [max, min]),
        member(Item, Items), ( Arity =:= 2 -> Item = Key-_ ; Item = Key ), \+ number(Key)
    ->  '$unsupported'('`aggregate/3` with the `~w` of what is not a number', [Name])
    ;   '$sum_up'(Spec, Items, Result)
    ).

'$aggregated'(Spec, Template) :-
    (   var(Spec) -> instantiation_error(Spec)
    ;   '$template'(Spec, Template) -> true
    ;   '$unsupported'('the aggregate `~q`', [Spec])
    ).

'$template'(count, x).
'$template'(sum(X), X).
'$template'(bag(X), X).
'$template'(set(X), X).
'$template'(max(X), X).
'$template'(min(X), X).
'$template'(max(X, Witness), X-Witness).
'$template'(min(X, Witness), X-Witness).

'$sum_up'(count, Xs, Count) :- '$skip_list'(Xs, Count, _).
'$sum_up'(sum(_), Xs, Sum) :- sum_list(Xs, Sum).
'$sum_up'(bag(_), Xs, Xs).
'$sum_up'(set(_), Xs, Set) :- sort(Xs, Set).
'$sum_up'(max(_), [X|Xs], Max) :- max_list([X, X|Xs], Max).
'$sum_up'(min(_), [X|Xs], Min) :- min_list([X, X|Xs], Min).
'$sum_up'(max(X), [], _) :- nonvar(X), '$unsupported'('the greatest `~q` of no answers', [X]).
'$sum_up'(min(X), [], _) :- nonvar(X), '$unsupported'('the least `~q` of no answers', [X]).
'$sum_up'(max(_, _), [X-W|Pairs], max(Max, Witness)) :- '$best'([X-W|Pairs], 1, X-W, Max-Witness).
'$sum_up'(min(_, _), [X-W|Pairs], min(Min, Witness)) :- '$best'([X-W|Pairs], -1, X-W, Min-Witness).

% Finds the first pair whose key, times Sign, is greatest.
'$best'([], _, Best, Best).
'$best'([X-W|Pairs], Sign, Y-V, Best) :-
    (   \+ number(X) -> must_be(number, X)
    ;   Sign * X > Sign * Y -> '$best'(Pairs, Sign, X-W, Best)
    ;   '$best'(Pairs, Sign, Y-V, Best)
    ).

% A counter has to outlast backtracking, so it is a global variable with a name of its own.
call_nth(Goal, Nth) :-
    ( var(Nth) -> true ; must_be(integer, Nth), Nth < 1 -> domain_error(not_less_than_one, Nth) ; true ),
    gensym('$nth ', Counter),
    nb_setval(Counter, 0),
    call(Goal),
    nb_getval(Counter, Before),
    Count is Before + 1,
    nb_setval(Counter, Count),
    ( var(Nth) -> Nth = Count ; Nth =:= Count, ! ).

limit(Most, Goal) :-
    ( Most == infinite -> call(Goal) ; Most > 0, call_nth(Goal, Nth), ( Nth =:= Most -> ! ; true ) ).

offset(Count, Goal) :- ( Count < 0 -> domain_error(not_less_than_zero, Count) ; call_nth(Goal, Nth), Nth > Count ).

distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :-
    gensym('$seen ', Name),
    call(Goal),
    '$is_new'(Name, Witness).
