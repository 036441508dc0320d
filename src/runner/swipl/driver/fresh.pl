% Keeps one query from leaving anything for another.

% Until a query can reach something with effects, there is nothing to undo or to look for.
note_effects :- ( has_effects -> true ; assertz(has_effects) ).

is_static(Goal) :-
    \+ ( source(_, Module:Goal, _), in(Kind, [(dynamic), tabled]), predicate_property(Module:Goal, Kind) ).

% Whatever it calls is looked at by itself. A predicate that is left out here only makes its callers slower.
is_inert(Module:Goal) :-
    (   is_system(Goal)
    ->  functor(Goal, Name, _),
        in(Name, [',', !, true, is, =, ;, ->, <, >, =<, >=, =:=, =\=, \=, \+, ==, \==, @<, @>, @=<, @>=, =.., *->, fail, false,
                  call, once, ignore, forall, findall, bagof, setof, var, nonvar, atom, number, integer, float, atomic, compound,
                  is_list, ground, functor, arg, copy_term, compare, length, between, succ, plus, sort, msort, keysort, memberchk,
                  atom_chars, atom_codes, atom_length, atom_concat, char_code, number_codes])
    ;   predicate_property(Module:Goal, implementation_module(Library)),
        in(Library, [lists, apply, pairs, ordsets, assoc, dif])
    ).

% What a query may change that is put back after each. The database is put back by `snapshot/1`.
setting(global(Key, Value)) :- nb_current(Key, Value), Key \== '$grader', \+ sub_atom(Key, 0, 1, _, $).
setting(flag(Key, Value)) :- current_flag(Key), get_flag(Key, Value), Value \== 0.

restore :- abolish_all_tables, saved([]), \+ setting(_), !.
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

note_state :-
    retractall(state(_)),
    retractall(flag_was(_, _)),
    findall(Remnant, remnant(Remnant), State),
    assertz(state(State)),
    forall(( current_prolog_flag(Flag, Value), Flag \== occurs_check ), assertz(flag_was(Flag, Value))).

is_clean :- \+ has_effects, !.
is_clean :-
    forall(flag_was(Flag, Value), current_prolog_flag(Flag, Value)),
    forall(state(Before), ( findall(Remnant, remnant(Remnant), Now), Now =@= Before )).
