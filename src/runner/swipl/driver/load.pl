% Loads the given files and the submission, and keeps their names apart.

load(Folders, Given, Offers, World, Own, Files, Limit, Bytes) :-
    forall(in(Author-Folder, Folders), assertz(folder(Author, Folder))),
    forall(in(Name/Arity, Own), assertz(own(Name, Arity))),
    set_prolog_flag(stack_limit, Bytes),
    set_prolog_flag(encoding, utf8),
    % So `concurrent_maplist` and its kin do without threads.
    set_prolog_flag(cpu_count, 1),
    set_random(seed(0)),
    assertz(steps_left(Limit)),
    assertz(world(World)),
    set_module(staff:base(system)),
    forall(in(Relation, World), dynamic(staff:Relation)),
    feed(""),
    consult_all(staff, staff, Given),
    offer(Offers, World),
    consult_all(student, user, Files),
    link,
    % Directives were walked before all the clauses were there, and what they did is done.
    forget_walks,
    abolish_all_tables,
    flush_program_output,
    reply(r, loaded).

consult_all(Author, Module, Files) :-
    asserta(loading(Author)),
    forall(in(File, Files), consult_one(Module:File)),
    retractall(loading(_)),
    % A demo may have sent its output elsewhere.
    output(Output), set_output(Output).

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

author(Author) :- loading(Author), prolog_load_context(file, File), is_by(Author, File).

% On Windows, the case of a path depends on the version of SWI-Prolog.
is_by(Author, File) :- folder(Author, Folder), sub_atom_icasechk(File, 0, Folder).

hooks(Guarded) :-
    asserta(( system:term_expansion(Term, Expanded) :- '$grader':author(Author), '$grader':expand(Term, Author, Expanded) )),
    asserta(( system:goal_expansion(Goal, Expanded) :-
                  '$grader':author(Author), '$grader':guard(Goal, Author, Guarded, Expanded) )),
    asserta(( user:message_hook(Term, Kind, Lines) :- '$grader':message(Term, Kind, Lines) )),
    % The hook on exceptions changed its module and its arity in 9.1.7.
    forall(in(Hook, [user:prolog_exception_hook(error(_, _), _, Frame, _), prolog:prolog_exception_hook(error(_, _), _, Frame, _, _)]),
           asserta(( Hook :- '$grader':note_place(Frame, 200), fail ))).

expand((?- Goal), Author, Expanded) :- !, expand((:- Goal), Author, Expanded).
expand((:- Goal), _, _) :- var(Goal), !, fail.
expand((:- initialization(_, When)), _, []) :- in(When, [main, program]), !.
expand((:- initialization(Goal, after_load)), Author, Expanded) :- !, expand((:- initialization(Goal)), Author, Expanded).
expand((:- initialization(Goal)), Author, (:- initialization('$grader':directive(Author, Module:Goal)))) :- !,
    prolog_load_context(module, Module).
% A module that has the name of a library would keep that library from loading.
expand((:- module(Name, Exports)), student, (:- module(Other, Exports))) :-
    atom(Name), ( current_module(Name) ; exists_source(library(Name)) ), !,
    atom_concat('your ', Name, Other),
    assertz(renamed(Name, Other)).
expand((:- _), _, _) :- !, fail.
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
loading_libraries(Goal) :- with_flags([occurs_check-false], Goal).

% A directive that loads a file has no limit of its own, since each directive in that file has.
any_directive(Author, Goal, Execute) :-
    strip_module(Goal, _, Plain),
    (   callable(Plain), functor(Plain, Name, _),
        in(Name, [use_module, ensure_loaded, consult, '[|]', load_files, reexport, autoload])
    ->  ( mentions(Plain, library) -> loading_libraries(Execute) ; Execute )
    ;   prolog_load_context(module, Module), directive(Author, Module:Goal)
    ).

% Directives share one budget, but a few steps are always left for those after one that loops.
directive(Author, Goal) :-
    once(steps_left(Left)),
    Limit is max(Left, 20000),
    % This loads any library that the goal belongs to, which must not be cut off halfway.
    ignore(catch(loading_libraries(predicate_property(Goal, defined)), _, true)),
    limited(( Author == student, is_computation(Goal) -> check(Goal), Goal ; Goal ), Limit, Ending, Spent),
    Rest is Left - Spent,
    asserta(steps_left(Rest)),
    ( in(Ending, [finished, halted]) -> true ; remark(warning, directive(Ending)) ).

% Any other directive is taken for a declaration, which no exercise forbids.
is_computation(_:Goal) :-
    callable(Goal), functor(Goal, Name, Arity), functor(Head, Name, Arity),
    once(( source(_, _:Head, _) ; in(Name, [',', ;, ->, \+, forall, call, once, ignore, catch, findall, time]) )).

message(Term, Kind, Lines) :-
    loading(_),
    in(Kind, [error, warning]),
    with_output_to(string(Text), print_message_lines(current_output, '', Lines)),
    (   Term = error(syntax_error(_), file(File, Line, _, _))
    ->  reply(m, remark(error, File, Line, text(Text))), flush_replies
    ;   remark(warning, text(Text))
    ).

remark(Kind, What) :-
    ( source_location(File, Line) -> true ; File = '', Line = 1 ),
    reply(m, remark(Kind, File, Line, What)),
    flush_replies.

% Notes the student's innermost clause when an error is raised.
note_place(Frame, Depth) :-
    (   prolog_frame_attribute(Frame, clause, Clause), clause_property(Clause, file(File)),
        is_by(student, File)
    ->  clause_property(Clause, line_count(Line)), note(2, File:Line)
    ;   Depth > 0, prolog_frame_attribute(Frame, parent, Parent), Less is Depth - 1, note_place(Parent, Less)
    ).
