% The database, declarations, global variables and random numbers.

clause(Head, Body) :- '$candidates'(Head, Rules), member(Rule, Rules), '$rule'(Rule, Head, Body).

retract(Clause) :-
    ( nonvar(Clause), Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    '$changeable'(Head),
    '$candidates'(Head, Rules),
    member(Rule, Rules),
    '$rule'(Rule, Head, Body),
    '$erase'(Rule).

retractall(Head) :- \+ ( retract((Head :- _)), fail ).

abolish(Name/Arity) :- abolish(Name, Arity).
abolish(Name, Arity) :- functor(Head, Name, Arity), '$dynamic'(Head), retractall(Head).

current_predicate(Indicator) :- '$defined'(All), member(Indicator, All).
current_predicate(Name, Head) :- current_predicate(Name/Arity), functor(Head, Name, Arity).

listing(Name/Arity) :-
    !,
    \+ (   current_predicate(Name/Arity), functor(Head, Name, Arity), clause(Head, Body),
           ( Body == true -> portray_clause(Head) ; portray_clause((Head :- Body)) ), fail
       ).
listing(Name) :- listing(Name/_).

% Declarations

dynamic(Indicators) :- \+ ( '$declared'(Indicators, Head), '$dynamic'(Head), fail ).
table(Indicators) :- \+ ( '$declared'(Indicators, Head), '$table'(Head), fail ).

'$declared'(Indicators, Head) :-
    (   var(Indicators) -> instantiation_error(Indicators)
    ;   Indicators = (First, Rest) -> ( '$declared'(First, Head) ; '$declared'(Rest, Head) )
    ;   is_list(Indicators) -> member(One, Indicators), '$declared'(One, Head)
    ;   Indicators = Name/Arity -> functor(Head, Name, Arity)
    ;   Indicators = Name//Arity -> Full is Arity + 2, functor(Head, Name, Full)
    ;   type_error(predicate_indicator, Indicators)
    ).

op(Priority, Type, Names) :-
    ( is_list(Names) -> \+ ( member(Name, Names), '$op'(Priority, Type, Name), fail ) ; '$op'(Priority, Type, Names) ).

current_op(Priority, Type, Name) :- '$operators'(All), member(op(Priority, Type, Name), All).

initialization(Goal) :- call(Goal).
% With `main`, the goal is meant for the command line.
initialization(Goal, When) :- ( When == main -> true ; call(Goal) ).

use_module(Library) :-
    (   Library = library(Name),
        \+ memberchk(Name, [aggregate, apply, apply_macros, assoc, debug, dif, error, gensym, lists, ordsets, pairs,
                            plunit, random, readutil, strings, tabling, yall])
    ->  '$raise'(unsupported_library(Name))
    ;   true
    ).
use_module(Library, _) :- use_module(Library).
ensure_loaded(Library) :- use_module(Library).

% These mean nothing to a grader, and succeed.

module(_, _).
discontiguous(_).
multifile(_).
meta_predicate(_).
set_prolog_flag(_, _).
style_check(_).
encoding(_).
begin_tests(_).
begin_tests(_, _).
end_tests(_).
run_tests.
trace.
notrace.
nodebug.
garbage_collect.
print_message(_, _).

% The clock stands still.

time(Goal) :- call(Goal).
get_time(0.0).
statistics(Key, Value) :- ( memberchk(Key, [runtime, walltime, real_time]) -> Value = [0, 0] ; Value = 0 ).

% Global variables

nb_getval(Name, Value) :- ( nb_current(Name, Stored) -> Value = Stored ; '$raise'(existence_error(variable, Name)) ).

flag(Name, Old, New) :-
    atom_concat('$flag ', Name, Key),
    ( nb_current(Key, Stored) -> Old = Stored ; Old = 0 ),
    Value is New,
    nb_setval(Key, Value).

gensym(Base, Atom) :- atom_concat('$gensym ', Base, Name), flag(Name, Old, Old + 1), N is Old + 1, atom_concat(Base, N, Atom).

% Random numbers, from a fixed seed

set_random(seed(Seed)) :- ( integer(Seed) -> '$seed'(Seed) ; true ).

random(X) :- X is random_float.
random(Low, High, X) :-
    ( integer(Low), integer(High) -> Low < High, X is Low + random(High - Low) ; X is Low + (High - Low) * random_float ).

random_between(Low, High, X) :- must_be(integer, Low), must_be(integer, High), Low =< High, X is Low + random(High - Low + 1).

random_member(X, List) :- random_select(X, List, _).

random_select(X, List, Rest) :- must_be(list, List), length(List, Length), random_between(1, Length, Index), nth1(Index, List, X, Rest).

random_permutation(List, Shuffled) :-
    findall(Key, ( member(_, List), random(Key) ), Keys),
    pairs_keys_values(Pairs, Keys, List),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

randseq(Count, Max, List) :- numlist(1, Max, All), random_permutation(All, Shuffled), length(List, Count), prefix(List, Shuffled).
randset(Count, Max, Set) :- randseq(Count, Max, List), sort(List, Set).
