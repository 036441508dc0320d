% Holds a submission to what the exercise forbids and allows.

guard(catch(Goal, Ball, Recovery), _, _, catch(Goal, Ball, ('$grader':pass_on(Ball), Recovery))) :-
    var(Ball), \+ subsumes_term(('$grader':_, _), Recovery), !.
guard(Qualified, _, _, Other:Goal) :-
    nonvar(Qualified), Qualified = Name:Goal, atom(Name), renamed(Name, Other), callable(Goal), !.
% A goal that is built as the program runs is checked as it is called.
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

% Part is an argument that Goal calls or asserts, with More arguments added.
called(_:Goal, Part, 0) :- in(Goal, [assert(Part), asserta(Part), assertz(Part), (_ :- Part), _^Part]), !.
called(_:apply(Closure, Arguments), Part, More) :- !,
    ( is_list(Arguments) -> Part = Closure, length(Arguments, More) ; More = 0 ).
called(_:Goal, Part, More) :-
    compound(Goal), compound_name_arguments(Goal, >>, [Head, Part|Arguments]), !,
    ( nonvar(Head), Head = _/Parameters -> true ; Parameters = Head ),
    ( is_list(Parameters) -> length(Parameters, Taken), length(Arguments, Given), More is max(0, Given - Taken) ; More = 0 ).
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

visit('$grader':_, _) :- !.
visit(Module:Goal, Author) :-
    functor(Goal, Name, Arity),
    (   is_the_programs(Module:Goal), \+ ( Author == staff, is_the_librarys(Goal) )
    ->  (   walked(Name, Arity, Author) -> true
        ;   assertz(walked(Name, Arity, Author)),
            functor(Head, Name, Arity),
            ( source(_, Home:Head, _), predicate_property(Home:Head, tabled) -> note_effects ; true ),
            forall(body(Module:Head, Writer, Body), walk(Body, 0, Writer))
        )
    ;   own(Name, Arity)
    ->  thrown(error(existence_error(procedure, Name/Arity), _), Verdict), stop(Verdict)
    ;   Author == student, is_ruled_out(Name/Arity), predicate_property(Module:Goal, visible)
    ->  stop(forbidden(Name, Arity))
    ;   % Asking whether it is defined loads its library here, and not again in each fork.
        ( predicate_property(Module:Goal, defined), is_inert(Module:Goal) -> true ; note_effects ),
        forall(called(Module:Goal, Part, More), walk(Module:Part, More, Author))
    ).

% A predicate is told by the module that defines it, and not by the name or module that it is called through.
is_the_programs(Module:Goal) :-
    predicate_property(Module:Goal, implementation_module(Home)),
    module_property(Home, class(user)),
    ( source(_, _:Goal, _) ; '$c_current_predicate'(_, Home:Goal), '$get_predicate_attribute'(Home:Goal, defined, 1) ), !.

% Clauses are read as they were written, since a library may expand a goal into ones that are forbidden.
body(_:Head, Writer, Home:Body) :- source(Writer, Home:Head, Body).
% No file shows a clause that was asserted, that imports a predicate under another name, or that the program expanded.
body(Module:Head, Writer, Home:Body) :-
    predicate_property(Module:Head, implementation_module(Home)),
    \+ predicate_property(Home:Head, number_of_rules(0)),
    catch(clause(Home:Head, Body, Clause), _, fail),
    once(( \+ source(_, _:Head, _) ; \+ clause_property(Clause, file(_)) ; expands_goals )),
    ( Home == staff -> Writer = staff ; Writer = student ).

expands_goals :- in(Hook, [goal_expansion(_, _), goal_expansion(_, _, _, _)]), source(student, _:Hook, _).

is_the_librarys(Goal) :-
    functor(Goal, Name, Arity), \+ own(Name, Arity), \+ source(staff, _:Goal, _),
    ( is_system(Goal) ; '$in_library'(Name, Arity, _) ), !.

is_ruled_out(Predicate) :-
    policy(Forbid, Allow),
    ( in(Predicate, Forbid) ; Allow \== all, \+ in(Predicate, [(',')/2, true/0, (=)/2, (:-)/2|Allow]) ), !.
