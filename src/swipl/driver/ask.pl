% Answers queries, each on the database as loading left it.

% What a query may change that is put back after each. The database is put back by `snapshot/1`.
setting(global(Key, Value)) :- nb_current(Key, Value), \+ sub_atom(Key, 0, 1, _, $).
setting(flag(Key, Value)) :- current_flag(Key), get_flag(Key, Value), Value \== 0.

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
remnant(Flag=Value) :- known_flag(Flag), current_prolog_flag(Flag, Value).

rules(Forbid, Allow, OccursCheck) :-
    ( policy(Forbid, Allow) -> true ; retractall(policy(_, _)), retractall(walked(_, _, _)), assertz(policy(Forbid, Allow)) ),
    set_prolog_flag(occurs_check, OccursCheck).

begin(World, Facts) :-
    forall(( in(Name/Arity, World), functor(Head, Name, Arity) ), retractall(staff:Head)),
    forall(in(Fact, Facts), assertz(staff:Fact)),
    findall(Remnant, remnant(Remnant), State),
    retractall(state(_)),
    set_random(seed(0)),
    assertz(state(State)).

is_clean :- findall(Remnant, remnant(Remnant), State), ( state(Before), Before \=@= State -> reply(e, false) ; reply(e, true) ).

% Order-free search: every predicate of the student's that does not cut is tabled.
table_all :-
    forall(( source(student, Module:Head, Body), Body \== true,
             \+ predicate_property(Module:Head, tabled), \+ predicate_property(Module:Head, dynamic),
             \+ ( source(_, Module:Head, Other), has_cut(Other) ), functor(Head, Name, Arity) ),
           table(Module:Name/Arity)).

has_cut(Goal) :- ( Goal == ! -> true ; compound(Goal), arg(_, Goal, Part), has_cut(Part) ).

% A query that was sent ahead is skipped once an earlier one has gone wrong.
ahead(Ask) :- ( stopped -> reply(e, skipped) ; Ask ).

% With `keep`, what the query changes stays.
ask(Goal, Values, Limit, Take, Size, Input, Changes) :-
    (   functor(Goal, Name, Arity), walked(Name, Arity, staff) -> Checked = finished
    ;   limited(walk(staff:Goal, 0, staff), 100000000, Checked, _)
    ),
    Search = limited(answers(Goal, Values, Take, Size), Limit, Ending, Spent),
    (   Checked \== finished -> retractall(walked(_, _, _)), Ending = Checked, Spent = 0, Output = ""
    ;   Changes == keep -> captured(Search, Input, Output)
    ;   captured(snapshot(Search), Input, Output), abolish_all_tables, restore
    ),
    ( Output == "" -> true ; reply(o, Output) ),
    ( in(Ending, [finished, enough]) -> retractall(stopped) ; assertz(stopped) ),
    nb_getval('$grader_place', Place),
    reply(e, end(Ending, Spent, Place)).

answers(Goal, Values, Take, Size) :-
    Count = count(0),
    answer_format(Values, Fields, Arguments),
    string_concat(a, Fields, Format),
    (   ( Size = at_most(Most) -> within(Values, left(Most)) ; true ),
        prolog_current_choice(Start),
        staff:Goal,
        prolog_current_choice(End),
        reply_answer(Format, Arguments),
        arg(1, Count, Before),
        ( Before == 0, End \== Start -> reply(c, left) ; true ),
        After is Before + 1, nb_setarg(1, Count, After),
        After >= Take
    ->  nb_setval('$grader_verdict', enough)
    ;   true
    ).

% Fails as soon as Term has grown past the symbols that are left. The cells of a list are not symbols.
within(Term, Left) :- var(Term), !, freeze(Term, within(Term, Left)).
within([], _) :- !.
within([First|Rest], Left) :- !, within(First, Left), within(Rest, Left).
within(Term, Left) :-
    arg(1, Left, Before), Before > 0, After is Before - 1, setarg(1, Left, After),
    ( compound(Term) -> compound_name_arguments(Term, _, Parts), within(Parts, Left) ; true ).
