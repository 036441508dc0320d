% Answers queries, each on the database as loading left it.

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
    ( World == [], state(_) -> true ; note_state ),
    reply(e, clean).

% Order-free search: every predicate of the student's that does not cut is tabled.
table_all :-
    forall(( source(student, Module:Head, Body), Body \== true,
             \+ predicate_property(Module:Head, tabled), \+ predicate_property(Module:Head, dynamic),
             \+ ( source(_, Module:Head, Other), has_cut(Other) ), functor(Head, Name, Arity) ),
           table(Module:Name/Arity)).

has_cut(Goal) :- ( Goal == ! -> true ; compound(Goal), arg(_, Goal, Part), has_cut(Part) ).

% Answers each `[Goal|Values]` of Queries. With `keep`, what a query changes stays.
%
% The queries share their streams and one guard on inferences, since most take less time than those would.
% So after one that reads, writes, goes wrong or uses up the slack, the rest of the batch is dropped.
ask(Limit, Take, Size, Input, Asked, Queries) :-
    ignore(first_refused(Queries, Refused)),
    ( has_effects -> Changes = Asked ; Changes = keep ),
    Slack = 500000,
    Run = run(Queries, Refused, manner(Limit, Take, Size, Input, Changes), Slack),
    captured(limited(Run, Limit, Slack, Ending, Spent), Input, Output),
    (   Ending == all_usual -> true
    ;   ( Changes == keep -> true ; restore ),
        ( Output == "" -> true ; reply(o, Output) ),
        nb_getval('$grader', notes(_, Place, _)),
        reply(e, end(Ending, Spent, Place))
    ).

first_refused(Queries, At-Ending) :-
    arg(At, Queries, [Goal|_]),
    \+ ( functor(Goal, Name, Arity), walked(Name, Arity, staff) ),
    limited(loading_libraries(walk(staff:Goal, 0, staff)), 100000000, 0, Ending, _),
    Ending \== finished,
    retractall(walked(_, _, _)).

% Under the occurs check each `=` is a call, which is why this loop has none.
run(Queries, Refused, manner(Limit, Take, Size, Input, Changes), Slack) :-
    channel(Replies),
    current_output(Out),
    nb_getval('$grader', Notes),
    arg(3, Notes, Start),
    arg(At, Queries, [Goal|Values]),
    statistics(inferences, Before),
    nb_setarg(3, Notes, Before),
    (   nonvar(Refused), arg(1, Refused, At) -> arg(2, Refused, Why), stop(Why)
    ;   Changes == keep -> answers(Goal, Values, Take, Size, count(0), Ending)
    ;   snapshot(answers(Goal, Values, Take, Size, count(0), Ending))
    ),
    statistics(inferences, After),
    Spent is After - Before,
    arg(1, Notes, Verdict),
    arg(2, Notes, Place),
    (   Verdict == none, Spent < Limit, After - Start < Slack,
        Input == "", current_output(Now), Now == Out, character_count(Out, 0)
    ->  ( Ending == finished -> format(Replies, '\x1e\f~d~n', Spent) ; format(Replies, '\x1e\n~d~n', Spent) ),
        flush_output(Replies),
        ( Place == none -> true ; note(2, none) ),
        Changes == undo, restore, fail
    ;   Ending == enough, Spent < Limit -> conclude(enough)
    ;   true
    ).
run(_, _, _, _) :- conclude(all_usual).

answers(Goal, Values, Take, Size, Count, enough) :-
    ( Size == any -> true ; within(Values, left(Size)) ),
    prolog_current_choice(Start),
    staff:Goal,
    prolog_current_choice(End),
    reply_answer(Values),
    arg(1, Count, Before),
    ( Before == 0, End \== Start -> channel(Replies), write(Replies, '\x1e\c\n') ; true ),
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
