% Answers queries, each on the database as loading left it.

rules(Forbid, Allow, OccursCheck, AreAssertionsFatal) :-
    ( policy(Forbid, Allow) -> true ; forget_walks, retractall(policy(_, _)), assertz(policy(Forbid, Allow)) ),
    retractall(prolog:assertion_failed(_, _)),
    ( AreAssertionsFatal == true -> asserta(( prolog:assertion_failed(Why, Goal) :- '$grader':fatal(Why, Goal) )) ; true ),
    set_prolog_flag(occurs_check, OccursCheck).

fatal(inference_limit_exceeded, _) :- !, stop(steps).
fatal(Why, Goal) :- \+ loading(_), thrown(error(assertion_error(Why, Goal), _), Verdict), stop(Verdict).

facts(Facts) :-
    world(World),
    forall(( in(Name/Arity, World), functor(Head, Name, Arity) ), retractall(staff:Head)),
    forall(in(Fact, Facts), assertz(staff:Fact)).

% Order-free search: every predicate of the student's that does not cut is tabled.
table_all :-
    forall(( source(student, Module:Head, Body), Body \== true,
             \+ predicate_property(Module:Head, tabled), \+ predicate_property(Module:Head, dynamic),
             \+ ( source(_, Module:Head, Other), has_cut(Other) ), functor(Head, Name, Arity) ),
           table(Module:Name/Arity)).

has_cut(Goal) :- ( Goal == ! -> true ; compound(Goal), arg(_, Goal, Part), has_cut(Part) ).

% Answers each `[Goal|Values]` of Queries, with these flags set. With `keep`, what a query changes stays.
%
% The grader may have no use for later queries, so the batch stops once one goes wrong or much has been done.
ask(Limit, Take, Size, Input, Changes, Flags, Queries) :-
    feed(Input),
    statistics(inferences, Start),
    arg(At, Queries, [Goal|Values]),
    inspect(Goal, Allowed, Effects),
    Answer = answer(( Allowed, answers(Goal, Values, Take, Size, count(0), Ending) ), Ending, Flags, Limit, Batch),
    ( Effects == true, Changes == undo -> apart(Answer, Batch), Forks = At ; call(Answer), Forks = 0 ),
    statistics(inferences, Now),
    ( Batch == next, ( Now - Start > 500000 ; Forks >= 16 ) -> Fate = stop ; Fate = Batch ),
    reply(d, Fate),
    flush_replies,
    Fate \== next, !.

% Allowed stops a query that could reach what it may not, even by a way that it never takes.
% What has been walked is remembered only as long as none of it has effects.
inspect(Goal, true, Effects) :-
    functor(Goal, Name, Arity), ( walked(Name, Arity, staff) -> Effects = false ; has_effects(Name, Arity), Effects = true ), !.
inspect(Goal, Allowed, Effects) :-
    loading_libraries(limited(walk(staff:Goal, 0, staff), 100000000, Ending, _)),
    ( Ending == finished -> Allowed = true ; Allowed = stop(Ending) ),
    ( retract(has_effects) -> Effects = true ; Effects = false ),
    functor(Goal, Name, Arity),
    ( Allowed-Effects == true-true, walked(Name, Arity, staff) -> assertz(has_effects(Name, Arity)) ; true ),
    ( Allowed-Effects == true-false -> true ; retractall(walked(_, _, _)) ).

answer(Goal, Found, Flags, Limit, Batch) :-
    with_flags(Flags, limited(Goal, Limit, Ending, Spent)),
    nb_getval('$grader', notes(_, Place, _)),
    flush_program_output,
    ( Ending == finished -> reply(e, end(Found, Spent, none)), Batch = next ; reply(e, end(Ending, Spent, Place)), Batch = stop ).

with_flags([], Goal) :- call(Goal).
with_flags([Flag-Value|Flags], Goal) :-
    current_prolog_flag(Flag, Before),
    setup_call_cleanup(set_prolog_flag(Flag, Value), once(with_flags(Flags, Goal)), set_prolog_flag(Flag, Before)).

answers(Goal, Values, Take, Size, Count, enough) :-
    ( Size == any -> true ; within(Values, left(Size)) ),
    prolog_current_choice(Start),
    staff:Goal,
    prolog_current_choice(End),
    arg(1, Count, Before),
    ( Before == 0, End \== Start -> reply(c, open) ; true ),
    reply_answer(Values),
    After is Before + 1,
    nb_setarg(1, Count, After),
    After >= Take,
    !.
answers(_, _, _, _, _, finished).

% Fails as soon as Term has grown past the symbols that are left. The cells of a list are not symbols.
within(Term, Left) :- var(Term), !, freeze(Term, within(Term, Left)).
within([], _) :- !.
within([First|Rest], Left) :- !, within(First, Left), within(Rest, Left).
within(Term, Left) :-
    arg(1, Left, Before), Before > 0, After is Before - 1, setarg(1, Left, After),
    ( compound(Term) -> compound_name_arguments(Term, _, Parts), within(Parts, Left) ; true ).
