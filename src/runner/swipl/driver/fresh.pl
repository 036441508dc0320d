% Keeps one query from leaving anything for another.
%
% A query that is shown to reach nothing with effects runs in this process. Any other runs in a fork of it.

note_effects :- ( has_effects -> true ; assertz(has_effects) ).

forget_walks :- retractall(walked(_, _, _)), retractall(has_effects), retractall(has_effects(_, _)).

% Runs Goal, which gives the fate of the batch, so that nothing is left of it.
% Where there can be no fork, as on Windows, Goal runs here, and the grader has to start another process.
apart(Goal, Batch) :-
    (   catch(( loading_libraries(use_module(library(unix), [])), unix:fork(Child) ), _, fail)
    ->  (   Child == child
        ->  ( catch(Goal, _, fail), Batch == next -> Status = 0 ; Status = 1 ), flush_replies, leave(Status)
        ;   unix:wait(Child, Status), ( Status == exited(0) -> Batch = next ; Batch = stop )
        )
    ;   \+ \+ Goal, Batch = used
    ).

% Whatever an inert predicate calls is looked at by itself. One that is left out here only makes its callers slower.
is_inert(Module:Goal) :-
    functor(Goal, Name, Arity),
    (   in(Name, [is, <, >, =<, >=, =:=, =\=])
    ->  \+ mentions(Goal, random), \+ mentions(Goal, random_float)
    ;   Name == format
    ->  At is max(1, Arity - 1), arg(At, Goal, Text), atomic(Text), \+ sub_atom(Text, _, _, _, @)
    ;   is_system(Goal)
    ->  in(Name, [',', !, true, =, ;, ->, \=, \+, ==, \==, =@=, \=@=, @<, @>, @=<, @>=, =.., *->, fail, false, not, repeat,
                  call, once, ignore, forall, findall, bagof, setof, ^, catch, throw, freeze, var, nonvar, atom, number, integer,
                  float, atomic, compound, callable, string, is_list, ground, functor, arg, copy_term, compare, length, between,
                  succ, plus, sort, msort, keysort, memberchk, term_variables, atom_chars, atom_codes, atom_length, atom_concat,
                  char_code, number_codes, atom_number, atom_string, atomic_list_concat, sub_atom, string_chars, string_codes,
                  string_concat, string_length, write, writeln, writeq, nl, tab, put_char, trace, notrace, sleep, phrase])
    ;   predicate_property(Module:Goal, implementation_module(Library)),
        in(Library, [lists, apply, pairs, ordsets, assoc, dif, error, aggregate, yall, ugraphs, rbtrees, dcg_basics, clpfd])
    ).

mentions(Term, Name) :-
    (   Term == Name -> true
    ;   compound(Term), ( compound_name_arity(Term, Name, _) -> true ; arg(_, Term, Part), mentions(Part, Name) )
    ).
