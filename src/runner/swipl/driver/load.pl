% Loads the given files and the submission, and keeps their names apart.

load(Folders, Given, Offers, World, Own, Files, Limit, Bytes) :-
    forall(in(Author-Folder, Folders), assertz(folder(Author, Folder))),
    forall(in(Name/Arity, Own), assertz(own(Name, Arity))),
    set_prolog_flag(stack_limit, Bytes),
    set_prolog_flag(encoding, utf8),
    % So `concurrent_maplist` and its kin do without threads.
    set_prolog_flag(cpu_count, 1),
    set_random(seed(0)),
    % Seeding takes longer than most tests do.
    random_property(state(Dice)),
    assertz(dice(Dice)),
    assertz(steps_left(Limit)),
    assertz(world(World)),
    set_module(staff:base(system)),
    forall(in(Relation, World), dynamic(staff:Relation)),
    consult_all(staff, staff, Given, _),
    offer(Offers, World),
    consult_all(student, user, Files, Output),
    link,
    % Directives were walked before all the clauses were there, and what they did is done.
    retractall(walked(_, _, _)),
    retractall(has_effects),
    findall(Setting, setting(Setting), Settings),
    assertz(saved(Settings)),
    reply(o, Output),
    reply(e, loaded).

consult_all(Author, Module, Files, Output) :-
    asserta(loading(Author)),
    captured(forall(in(File, Files), consult_one(Module:File)), "", Output),
    retractall(loading(_)).

consult_one(File) :- catch(load_files(File, [if(not_loaded)]), Ball, print_message(error, Ball)).

% The student gets the staff's operators, libraries and offered relations.
offer(Offers, World) :-
    forall(( current_op(Priority, Type, staff:Name), \+ current_op(Priority, Type, user:Name) ),
           op(Priority, Type, user:Name)),
    forall(( '$c_current_predicate'(_, staff:Head), functor(Head, Name, Arity),
             '$get_predicate_attribute'(staff:Head, defined, 1), \+ sub_atom(Name, 0, 1, _, $) ),
           (   predicate_property(staff:Head, imported_from(From)), \+ module_property(From, class(user))
           ->  catch('$import_list'(user, From, [Name/Arity], false), _, true)
           ;   is_offered(Name/Arity, Offers, World)
           ->  assertz(given(Name, Arity)), export(staff:Name/Arity), catch(user:import(staff:Name/Arity), _, true)
           ;   true
           )).

is_offered(_, all, _) :- !.
is_offered(Name/Arity, Offers, World) :-
    atomic_list_concat([Name, /, Arity], Full),
    once(( in(Name/Arity, World) ; in(Name, Offers) ; in(Full, Offers) )).

% The staff get the library's predicates, and only then the student's. Those that are asked for are the student's.
link :-
    forall(( source(student, _:Head, _), functor(Head, Name, Arity), \+ own(Name, Arity), '$in_library'(Name, Arity, _) ),
           ignore(predicate_property(staff:Head, defined))),
    add_import_module(staff, user, end),
    % Without this, asserting from `staff` would start another predicate of the same name.
    forall(( '$c_current_predicate'(_, user:Head), '$get_predicate_attribute'(user:Head, dynamic, 1),
             \+ '$get_predicate_attribute'(user:Head, multifile, 1), \+ source(staff, _:Head, _), functor(Head, Name, Arity) ),
           catch(( export(user:Name/Arity), staff:import(user:Name/Arity) ), _, true)),
    forall(( source(student, Module:_, _), Module \== user ), catch(add_import_module(staff, Module, end), _, true)),
    forall(( own(Name, Arity), functor(Head, Name, Arity), once(source(student, Module:Head, _)), \+ \+ is_system(Head) ),
           ( redefine_system_predicate(staff:Head), assertz(staff:(Head :- Module:Head)) )).

is_system(Head) :- '$c_current_predicate'(_, system:Head), '$get_predicate_attribute'(system:Head, system, 1).

author(Author) :-
    loading(Author),
    prolog_load_context(file, File),
    folder(Author, Folder),
    sub_atom(File, 0, _, _, Folder).

hooks(Guarded) :-
    asserta(( system:term_expansion(Term, Expanded) :- '$grader':author(Author), '$grader':expand(Term, Author, Expanded) )),
    asserta(( system:goal_expansion(Goal, Expanded) :-
                  '$grader':author(Author), '$grader':guard(Goal, Author, Guarded, Expanded) )),
    asserta(( user:message_hook(Term, Kind, Lines) :- '$grader':message(Term, Kind, Lines) )),
    asserta(( user:prolog_exception_hook(error(_, _), _, Frame, _) :- '$grader':note_place(Frame, 30), fail )).

expand((?- Goal), Author, Expanded) :- !, expand((:- Goal), Author, Expanded).
expand((:- initialization(_, main)), _, []) :- !.
expand((:- initialization(Goal)), Author, (:- initialization('$grader':directive(Author, Module:Goal)))) :- !,
    prolog_load_context(module, Module).
expand((:- Goal), _, (:- '$grader':loading_libraries(Module:Goal))) :-
    in(Load, [use_module(library(_)), use_module(library(_), _), ensure_loaded(library(_))]), subsumes_term(Load, Goal), !,
    prolog_load_context(module, Module).
expand((:- Goal), Author, (:- '$grader':directive(Author, Module:Goal))) :- !,
    prolog_load_context(module, Module),
    callable(Goal),
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    % Declarations are left as they are, for SWI-Prolog and its libraries to expand.
    once(( source(_, _:Head, _) ; in(Name, [',', ;, ->, \+, forall, call, once, ignore, catch, findall, time, halt]) )).
expand((Head :- Body), Author, (Head :- call(Body))) :- var(Body), !, \+ expand((Head :- true), Author, _).
expand(Term, Author, []) :-
    rule(Term, Head, Body),
    functor(Head, Name, Arity),
    prolog_load_context(module, Module),
    (   Author == student, given(Name, Arity)
    ->  ( left_out(Name, Arity) -> true ; assertz(left_out(Name, Arity)), remark(warning, given(Name)) )
    ;   (   is_system(Head), \+ source(_, Module:Head, _), \+ in(Name, [',', ;, ->, *->, !, \+, true, fail, =, is, call])
        ->  functor(General, Name, Arity), catch(redefine_system_predicate(Module:General), _, true)
        ;   true
        ),
        functor(Skeleton, Name, Arity),
        ( Body == true, source(Author, Module:Skeleton, _) -> true ; assertz(source(Author, Module:Skeleton, Body)) ),
        fail
    ).

rule(Term, _, _) :- ( \+ callable(Term) ; in(Term, [begin_of_file, end_of_file]) ), !, fail.
rule((Head --> Body), Plain, Goals) :- !, catch(dcg_translate_rule((Head --> Body), Rule), _, fail), rule(Rule, Plain, Goals).
rule((Left => Body), Head, (Guard, Body)) :- !, ( Left = (Head, Guard) -> true ; Head = Left, Guard = true ), callable(Head).
rule((Head :- Body), Head, Body) :- !, callable(Head).
rule(Head, Head, true).

% The occurs check would nearly double the time that a library takes to load.
loading_libraries(Goal) :-
    current_prolog_flag(occurs_check, Check),
    setup_call_cleanup(set_prolog_flag(occurs_check, false), Goal, set_prolog_flag(occurs_check, Check)).

% Directives share one budget, but a few steps are always left for those after one that loops.
directive(Author, Goal) :-
    once(steps_left(Left)),
    Limit is max(Left, 20000),
    limited(( Author == student -> check(Goal), Goal ; Goal ), Limit, 0, Ending, Spent),
    Rest is Left - Spent,
    asserta(steps_left(Rest)),
    ( in(Ending, [finished, halted]) -> true ; remark(warning, directive(Ending)) ).

message(Term, Kind, Lines) :-
    loading(_),
    in(Kind, [error, warning]),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    (   Term = error(syntax_error(_), file(File, Line, _, _))
    ->  reply(m, remark(error, File, Line, text(Text)))
    ;   remark(warning, text(Text))
    ).

remark(Kind, What) :- ( source_location(File, Line) -> true ; File = '', Line = 1 ), reply(m, remark(Kind, File, Line, What)).

% Notes the student's innermost clause when an error is raised.
note_place(Frame, Depth) :-
    (   prolog_frame_attribute(Frame, clause, Clause), clause_property(Clause, file(File)),
        folder(student, Folder), sub_atom(File, 0, _, _, Folder)
    ->  clause_property(Clause, line_count(Line)), note(2, File:Line)
    ;   Depth > 0, prolog_frame_attribute(Frame, parent, Parent), Less is Depth - 1, note_place(Parent, Less)
    ).
