% Holds a submission to what the exercise forbids and allows.

% `halt` ends only the query. A goal that is built as the program runs is checked as it is called.
guard(Goal, _, _, '$grader':stop(halted)) :- ( Goal == halt ; subsumes_term(halt(_), Goal) ), !.
% SWI-Prolog takes a shell that could not start for one that succeeded.
guard(Goal, _, _, ( '$grader':source(_, _:Goal, _) -> Goal ; '$grader':stop(confined) )) :-
    compound(Goal), compound_name_arity(Goal, shell, Arity), Arity =< 2, !.
guard(Goal, student, guarded, Called) :-
    in(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _]), !,
    Goal =.. [Connective|Parts],
    spelt_out(Parts, Calls),
    Calls \== Parts,
    Called =.. [Connective|Calls].
guard(Goal, student, guarded, ('$grader':check_later(Module:Held), Goal)) :-
    prolog_load_context(module, Module),
    called(Module:Goal, Part, _),
    \+ ground(Part), !,
    Goal =.. Held.

% SWI-Prolog does not offer a variable for expansion, so it is written as the call that it stands for.
spelt_out([], []).
spelt_out([Goal|Goals], [Call|Calls]) :- ( var(Goal) -> Call = call(Goal) ; Call = Goal ), spelt_out(Goals, Calls).

check_later(Module:Held) :- ( policy([], all) -> true ; Goal =.. Held, check(Module:Goal) ).

check(Goal) :- walk(Goal, 0, student).

% Part is an argument that Goal calls or asserts, with so many more arguments.
called(_:Goal, Part, 0) :- in(Goal, [assert(Part), asserta(Part), assertz(Part), (_ :- Part), _^Part]), !.
called(_:Goal, Part, 0) :- compound(Goal), compound_name_arguments(Goal, >>, [_, Part|_]), !.
called(Goal, Part, More) :-
    Goal = _:Plain,
    ( is_system(Plain) -> true ; functor(Plain, Name, Arity), '$in_library'(Name, Arity, _), \+ source(_, _:Plain, _) ),
    predicate_property(system:Plain, meta_predicate(Kinds)),
    arg(At, Kinds, Kind),
    ( integer(Kind) -> More = Kind ; Kind == (^) -> More = 0 ; Kind == (//) -> More = 2 ),
    arg(At, Plain, Part).

% Visits all that a goal can reach, run or not, and notes whether any of it may have effects.
walk(Qualified, More, Author) :-
    strip_module(Qualified, Module, Closure),
    (   callable(Closure), Closure \= _:_, Closure \= [_|_]
    ->  Closure =.. [Name|Given], length(Added, More), '$append'(Given, Added, Arguments), Goal =.. [Name|Arguments],
        visit(Module:Goal, Author)
    ;   note_effects
    ).

visit(Module:Goal, Author) :-
    functor(Goal, Name, Arity),
    (   source(_, _:Goal, _), \+ module_property(Module, class(library)), \+ ( Author == staff, is_the_librarys(Goal) )
    ->  (   walked(Name, Arity, Author) -> true
        ;   assertz(walked(Name, Arity, Author)),
            ( is_static(Goal) -> true ; note_effects ),
            forall(source(Writer, Home:Goal, Body), walk(Home:Body, 0, Writer))
        )
    ;   own(Name, Arity)
    ->  thrown(error(existence_error(procedure, Name/Arity), _), Verdict), stop(Verdict)
    ;   Author == student, is_ruled_out(Name/Arity),
        predicate_property(Module:Goal, visible), \+ predicate_property(Module:Goal, dynamic)
    ->  stop(forbidden(Name, Arity))
    ;   ( is_inert(Module:Goal) -> true ; note_effects ),
        forall(called(Module:Goal, Part, More), walk(Module:Part, More, Author))
    ).

is_the_librarys(Goal) :-
    functor(Goal, Name, Arity), \+ own(Name, Arity), \+ source(staff, _:Goal, _),
    ( is_system(Goal) ; '$in_library'(Name, Arity, _) ), !.

is_ruled_out(Predicate) :-
    policy(Forbid, Allow),
    ( in(Predicate, Forbid) ; Allow \== all, \+ in(Predicate, [(',')/2, true/0, (=)/2, (:-)/2|Allow]) ), !.
