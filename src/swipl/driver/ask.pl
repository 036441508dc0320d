% Answers queries, each on the database as loading left it.

% What a query may change that is put back after each. The database is put back by `snapshot/1`.
setting(global(Key, Value)) :- nb_current(Key, Value), Key \== '$grader', \+ sub_atom(Key, 0, 1, _, $).
setting(flag(Key, Value)) :- current_flag(Key), get_flag(Key, Value), Value \== 0.

restore :- saved([]), \+ setting(_), !.
restore :-
    saved(Saved),
    findall(Setting, setting(Setting), Now),
    (   Now =@= Saved -> true
    ;   forall(in(Setting, Now), ( Setting = global(Key, _) -> nb_delete(Key) ; Setting = flag(Key, _), set_flag(Key, 0) )),
        forall(in(Setting, Saved),
               ( Setting = global(Key, Value) -> nb_setval(Key, Value) ; Setting = flag(Key, Value), set_flag(Key, Value) ))
    ).

% What cannot be put back. If a test changes it, the next gets another process.
remnant(Generation) :- in(Module, [user, staff]), module_property(Module, last_modified_generation(Generation)).
remnant(op(Priority, Type, Name)) :- in(Module, [user, staff]), '$local_op'(Priority, Type, Module:Name).
remnant(Name/Arity) :-
    '$c_current_predicate'(_, user:Head), '$get_predicate_attribute'(user:Head, dynamic, 1), functor(Head, Name, Arity).
remnant(Count) :- source(_, Head, _), '$get_predicate_attribute'(Head, number_of_clauses, Count).
remnant(Key-Value) :- recorded(Key, Value).

rules(Forbid, Allow, OccursCheck) :-
    ( policy(Forbid, Allow) -> true ; retractall(policy(_, _)), retractall(walked(_, _, _)), assertz(policy(Forbid, Allow)) ),
    set_prolog_flag(occurs_check, OccursCheck).

begin(_) :- \+ is_clean, !, reply(e, dirty).
begin(Facts) :-
    world(World),
    forall(( in(Name/Arity, World), functor(Head, Name, Arity) ), retractall(staff:Head)),
    forall(in(Fact, Facts), assertz(staff:Fact)),
    dice(Dice),
    set_random(state(Dice)),
    ( state(_) -> true ; forall(( current_prolog_flag(Flag, Value), Flag \== occurs_check ), assertz(flag_was(Flag, Value))) ),
    (   World == [], state(_) -> true
    ;   findall(Remnant, remnant(Remnant), State), retractall(state(_)), assertz(state(State))
    ),
    reply(e, clean).

is_clean :-
    forall(flag_was(Flag, Value), current_prolog_flag(Flag, Value)),
    forall(state(Before), ( findall(Remnant, remnant(Remnant), Now), Now =@= Before )).

% Order-free search: every predicate of the student's that does not cut is tabled.
table_all :-
    forall(( source(student, Module:Head, Body), Body \== true,
             \+ predicate_property(Module:Head, tabled), \+ predicate_property(Module:Head, dynamic),
             \+ ( source(_, Module:Head, Other), has_cut(Other) ), functor(Head, Name, Arity) ),
           table(Module:Name/Arity)).

has_cut(Goal) :- ( Goal == ! -> true ; compound(Goal), arg(_, Goal, Part), has_cut(Part) ).

% Answers each `[Goal|Values]` of Queries. With `keep`, what a query changes stays.
%
% They are sent ahead and share their streams, since most take less time than a round trip or a new stream would.
% So after one that reads, writes, goes wrong or takes long, all that follows is dropped until `resume`.
ask(Limit, Take, Size, Input, Changes, Queries) :-
    captured(ignore(first_unusual(Queries, manner(Limit, Take, Size, Changes), Input, End)), Input, Output),
    ( Output == "" -> true ; reply(o, Output) ),
    ( var(End) -> true ; reply(e, End), pause ).

pause :- channel(Replies), flush_output(Replies), requests(Requests), repeat, request(Requests, Request),
    in(Request, [resume, end_of_file]), !.

first_unusual(Queries, Manner, Input, end(Ending, Spent, Place)) :-
    channel(Replies),
    current_output(Out),
    arg(_, Queries, [Goal|Values]),
    query(Manner, Goal, Values, Ending, Spent),
    (   usual(Ending, Format), Spent < 20000, Input == "", current_output(Now), Now == Out, character_count(Out, 0)
    ->  format(Replies, Format, Spent), fail
    ;   nb_getval('$grader', notes(_, Place))
    ).

usual(finished, 'f~d~n').
usual(enough, 'n~d~n').

query(manner(Limit, Take, Size, Changes), Goal, Values, Ending, Spent) :-
    (   functor(Goal, Name, Arity), walked(Name, Arity, staff) -> Checked = finished
    ;   limited(loading_libraries(walk(staff:Goal, 0, staff)), 100000000, Checked, _)
    ),
    (   Checked \== finished -> retractall(walked(_, _, _)), Ending = Checked, Spent = 0
    ;   Changes == keep -> limited(answers(Goal, Values, Take, Size), Limit, Ending, Spent)
    ;   snapshot(limited(answers(Goal, Values, Take, Size), Limit, Ending, Spent)), abolish_all_tables, restore
    ).

answers(Goal, Values, Take, Size) :-
    Count = count(0),
    (   ( Size = at_most(Most) -> within(Values, left(Most)) ; true ),
        prolog_current_choice(Start),
        staff:Goal,
        prolog_current_choice(End),
        reply_answer(Values),
        arg(1, Count, Before),
        ( Before == 0, End \== Start -> channel(Replies), write(Replies, 'c\n') ; true ),
        After is Before + 1, nb_setarg(1, Count, After),
        After >= Take
    ->  conclude(enough)
    ;   true
    ).

% Fails as soon as Term has grown past the symbols that are left. The cells of a list are not symbols.
within(Term, Left) :- var(Term), !, freeze(Term, within(Term, Left)).
within([], _) :- !.
within([First|Rest], Left) :- !, within(First, Left), within(Rest, Left).
within(Term, Left) :-
    arg(1, Left, Before), Before > 0, After is Before - 1, setarg(1, Left, After),
    ( compound(Term) -> compound_name_arguments(Term, _, Parts), within(Parts, Left) ; true ).
