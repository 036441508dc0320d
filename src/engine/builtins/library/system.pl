% These predicates handle the database, declarations, global variables and random numbers.

clause(Head, Body) :- '$candidate'(Head, [], Rule), '$rule'(Rule, Head, Body).

'$candidate'(Head, Cursor, Rule) :-
    '$candidates'(Head, Cursor, [First|Rest], Next),
    ( Next == [] -> '$member'(Rest, Rule, First) ; '$member'(Rest, Rule, First) ; '$candidate'(Head, Next, Rule) ).

retract(Clause) :-
    ( nonvar(Clause), Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    '$changeable'(Head),
    '$candidate'(Head, [], Rule),
    '$rule'(Rule, Head, Body),
    '$erase'(Rule).

retractall(Head) :-
    '$changeable'(Head), \+ ( '$candidate'(Head, [], Rule), '$rule'(Rule, Head, _), '$erase'(Rule), fail ).

abolish(Indicator) :-
    (   nonvar(Indicator), Indicator = Name/Arity -> abolish(Name, Arity)
    ;   var(Indicator) -> instantiation_error(Indicator)
    ;   Indicator = _:_ -> '$unsupported'('modules, to change or read the database', [])
    ;   type_error(predicate_indicator, Indicator)
    ).
abolish(Name, Arity) :-
    '$head'(Name, Arity, Head),
    ( '$own'(Name/Arity) -> '$dynamic'(Head) ; true ),
    retractall(Head),
    '$dynamic'(Head),
    '$abolish'(Head).

'$head'(Name, Arity, Head) :- '$natural'(Arity), must_be(atom, Name), functor(Head, Name, Arity).
'$own'(Indicator) :- '$defined'(All), member(Indicator, All).

current_predicate(Indicator) :-
    (   var(Indicator) -> '$own'(Indicator)
    ;   Indicator = Name/Arity, atom(Name), integer(Arity) -> ( '$own'(Indicator) -> true ; '$built_in'(Name, Arity) )
    ;   Indicator = Name/Arity, ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity) ) -> '$own'(Indicator)
    ;   ( Indicator = _:_ ; Indicator = _//_ ) -> '$unsupported'('`current_predicate(~q)`', [Indicator])
    ;   type_error(predicate_indicator, Indicator)
    ).
current_predicate(Name, Head) :-
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Name/Arity),
    functor(Head, Name, Arity).


dynamic(Indicators) :- \+ ( '$declared'(Indicators, Head), '$dynamic'(Head), fail ).
discontiguous(Indicators) :- \+ ( '$declared'(Indicators, Head), '$declare'(Head), fail ).
multifile(Indicators) :- discontiguous(Indicators).
table(Indicators) :-
    (   '$loading', catch(findall(Head, '$declared'(Indicators, Head), Heads), _, fail)
    ->  \+ ( member(Head, Heads), '$table'(Head), fail )
    ;   '$unsupported'('this form of `table`', [])
    ).

'$declared'(Indicators, Head) :-
    (   var(Indicators) -> instantiation_error(Indicators)
    ;   Indicators = (First, Rest) -> ( '$declared'(First, Head) ; '$declared'(Rest, Head) )
    ;   is_list(Indicators) -> member(One, Indicators), '$declared'(One, Head)
    ;   Indicators = Name/Arity -> '$head'(Name, Arity, Head)
    ;   Indicators = Name//Arity -> Full is Arity + 2, '$head'(Name, Full, Head)
    ;   ( Indicators = _:_ ; Indicators = (_ as _) ) -> '$unsupported'('the declaration of `~q`', [Indicators])
    ;   type_error(predicate_indicator, Indicators)
    ).

current_op(Priority, Type, Name) :-
    ( var(Name) -> true ; must_be(atom, Name) ),
    ( var(Priority) -> true ; between(0, 1200, Priority) -> true ; domain_error(operator_priority, Priority) ),
    (   var(Type) -> true
    ;   must_be(atom, Type), memberchk(Type, [fx, fy, xf, yf, xfx, xfy, yfx]) -> true
    ;   domain_error(operator_specifier, Type)
    ),
    '$operators'(All),
    member(op(Priority, Type, Name), All).

initialization(Goal) :- call(Goal).
% A `main` goal is meant for the command line, so it is not run.
initialization(Goal, When) :-
    (   When == main -> true
    ;   ( When == now ; When == after_load ) -> call(Goal)
    ;   '$unsupported'('`initialization/2` with `~w`', [When])
    ).

main :-
    ( current_predicate(main/1) -> '$unsupported'('the library `main`', []) ; '$raise'(existence_error(procedure, main/0)) ).

% Loading an autoloaded library does nothing: each of its predicates is either here or unsupported when called.

use_module(Files) :-
    (   var(Files) -> instantiation_error(Files)
    ;   is_list(Files) -> \+ ( member(File, Files), \+ use_module(File) )
    ;   Files \= library(_) -> '$unsupported'('a way to load `~q` from here', [Files])
    ;   Files = library(Name), '$library'(Name, Kind) -> ( Kind == autoloaded -> true ; '$unsupported'('the library `~w`', [Name]) )
    ;   '$raise'(existence_error(source_sink, Files))
    ).
use_module(File, Imports) :-
    ( is_list(Imports), \+ member(_ as _, Imports) -> use_module(File) ; '$unsupported'('modules, to choose what is imported', []) ).
ensure_loaded(Files) :- use_module(Files).
consult(Files) :- use_module(Files).
'[|]'(File, Files) :- use_module([File|Files]).

set_prolog_flag(Flag, Value) :-
    must_be(atom, Flag),
    ( nonvar(Value), '$changes_no_answer'(Flag, Value) -> true ; '$unsupported'('the flag `~w`', [Flag]) ).

'$changes_no_answer'(Flag, _) :-
    memberchk(Flag, [color_term, debug, debug_on_error, encoding, gc, generate_debug_info, last_call_optimisation,
                     optimise, prompt_alternatives_on, report_error, stack_limit, table_space, tty_control]).
'$changes_no_answer'(Flag, _) :- member(Start, [answer_, debugger_, toplevel_, verbose]), atom_concat(Start, _, Flag).
'$changes_no_answer'(Flag, Value) :-
    memberchk(Flag-Value, [autoload-true, back_quotes-codes, iso-false, prefer_rationals-false, unknown-error]).
% The reader has already applied double_quotes.
'$changes_no_answer'(double_quotes, Value) :- '$loading', memberchk(Value, [atom, chars, codes, string]).
'$changes_no_answer'(occurs_check, Value) :- ( '$occurs_check' -> Value == true ; Value == false ).

% A file's own tests are skipped as it loads. A query that runs them is unsupported.
run_tests :- ( '$loading' -> true ; '$unsupported'('`run_tests/0`', []) ).
run_tests(_) :- ( '$loading' -> true ; '$unsupported'('`run_tests/1`', []) ).

% These do nothing here, as they only steer warnings and the debugger, or write to user_error.

module(_, _).
style_check(_).
mode(_).
encoding(_).
trace.
notrace.
nodebug.
garbage_collect.
print_message(_, _).
time(Goal) :- call(Goal).


flag(Name, Old, New) :-
    ( compound(Name) -> '$unsupported'('a flag whose key is a compound term', []) ; atom_concat('$flag ', Name, Key) ),
    ( nb_current(Key, Stored) -> Old = Stored ; Old = 0 ),
    ( atom(New) -> Value = New ; Value is New ),
    nb_setval(Key, Value).

gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Name), flag(Name, Old, Old + 1), N is Old + 1, atom_concat(Base, N, Atom).


set_random(Option) :-
    ( Option = seed(Seed) -> ( integer(Seed) -> '$seed'(Seed) ; true ) ; '$unsupported'('`set_random(~q)`', [Option]) ).

random(X) :- X is random_float.
random(Low, High, X) :-
    ( integer(Low), integer(High) -> X is Low + random(High - Low) ; must_be(number, Low), must_be(number, High), X is Low + (High - Low) * random_float ).

random_between(Low, High, X) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, X is Low + random(High - Low + 1).

random_member(X, List) :-
    must_be(list, List), length(List, Length), random_between(1, Length, Index), nth1(Index, List, X).

random_select(X, List, Rest) :-
    ( is_list(Rest), \+ is_list(List) -> length([X|Rest], Length) ; must_be(list, List), length(List, Length) ),
    random_between(1, Length, Index),
    nth1(Index, List, X, Rest).

random_permutation(List, Shuffled) :- \+ is_list(List), is_list(Shuffled), !, random_permutation(Shuffled, List).
random_permutation(List, Shuffled) :-
    must_be(list, List),
    findall(Key, ( member(_, List), random(Key) ), Keys),
    pairs_keys_values(Pairs, Keys, List),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

randseq(Count, Max, List) :-
    findall(X, between(1, Max, X), All), random_permutation(All, Shuffled), length(List, Count), prefix(List, Shuffled).
randset(Count, Max, Set) :- randseq(Count, Max, List), sort(List, Set).
