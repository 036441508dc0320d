% These predicates call goals, raise errors, count, and take terms apart.

once(Goal) :- call(Goal), !.

ignore(Goal) :- ( call(Goal) -> true ; true ).

forall(Condition, Action) :- \+ ( Condition, \+ Action ).

apply(Goal, Extra) :- '$open_list'(Extra), Call =.. [call, Goal|Extra], call(Call).

repeat.
repeat :- repeat.

':'(Module, Goal) :- call(Module:Goal).

% A goal like this means something else in place of a variable than it does when the variable is called.
'$changes_control'(Goal) :-
    nonvar(Goal),
    (   ( Goal = (First, Second) ; Goal = (First ; Second) ) -> ( '$changes_control'(First) ; '$changes_control'(Second) )
    ;   ( Goal = ! ; Goal = (_ -> _) ; Goal = (_ *-> _) )
    ).

assertion(Goal) :- ( \+ \+ catch(Goal, Ball, '$unasserted'(Ball, Goal)) -> true ; '$unasserted'(fail, Goal) ).

'$unasserted'(Reason, Goal) :- '$note_failed_assertion', '$raise'(assertion_error(Reason, user:Goal)).

phrase(Body, List) :- '$parse'(Body, List, []).
phrase(Body, List, Rest) :- ( var(Rest) -> true ; '$must_be_open_list'(Rest) ), '$parse'(Body, List, Rest).

'$parse'(Body, List, Rest) :- '$must_be_open_list'(List), '$grammar_goal'(Body, List, Rest, Goal), call(Goal).

'$must_be_open_list'(List) :-
    ( \+ \+ List = [_|_] -> true ; List == [] -> true ; type_error(list, List) ).


'$raise'(Error) :- throw(error(Error, _)).

type_error(Type, Culprit) :- '$raise'(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- '$raise'(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- '$raise'(existence_error(Kind, Culprit)).
permission_error(Action, Kind, Culprit) :- '$raise'(permission_error(Action, Kind, Culprit)).
instantiation_error(_) :- '$raise'(instantiation_error).

must_be(Type, Term) :-
    (   nonvar(Type), '$has_type'(Type, Term) -> true
    ;   var(Type) -> '$unsupported'('an unbound type', [])
    ;   Type = list(Each) -> must_be(list, Term), \+ ( member(X, Term), \+ must_be(Each, X) )
    ;   \+ '$is_type'(Type) -> '$unsupported'('the type `~q`', [Type])
    ;   var(Term) -> instantiation_error(Term)
    ;   Type == list, '$skip_list'(Term, _, Tail), var(Tail) -> instantiation_error(Tail)
    ;   Type == ground -> instantiation_error(Term)
    ;   Type == var -> '$raise'(uninstantiation_error(Term))
    ;   type_error(Type, Term)
    ).

'$is_type'(Type) :-
    memberchk(Type, [integer, nonneg, positive_integer, negative_integer, number, float, atom, atomic, compound, callable,
                     list, boolean, var, nonvar, ground, string]).

'$has_type'(integer, X) :- integer(X).
'$has_type'(nonneg, X) :- integer(X), X >= 0.
'$has_type'(positive_integer, X) :- integer(X), X > 0.
'$has_type'(negative_integer, X) :- integer(X), X < 0.
'$has_type'(float, X) :- float(X).
'$has_type'(string, X) :- string(X).
'$has_type'(number, X) :- number(X).
'$has_type'(atom, X) :- atom(X).
'$has_type'(atomic, X) :- atomic(X).
'$has_type'(compound, X) :- compound(X).
'$has_type'(callable, X) :- callable(X).
'$has_type'(list, X) :- is_list(X).
'$has_type'(boolean, X) :- ( X == true ; X == false ).
'$has_type'(var, X) :- var(X).
'$has_type'(nonvar, X) :- nonvar(X).
'$has_type'(ground, X) :- ground(X).


between(Low, High, X) :-
    ( integer(Low) -> true ; must_be(integer, Low) ),
    ( ( integer(High) ; High == inf ; High == infinite ) -> true ; must_be(integer, High) ),
    ( var(X) -> Low =< High, '$count'(Low, High, X) ; '$integers'(f(X)), Low =< X, X =< High ).

'$count'(Low, High, X) :- Low =:= High, !, X = Low.
'$count'(Low, _, Low).
'$count'(Low, High, X) :- Next is Low + 1, '$count'(Next, High, X).

succ(X, Y) :- nonvar(X), !, '$natural'(X), ( var(Y) -> true ; '$natural'(Y) ), Y is X + 1.
succ(X, Y) :- '$natural'(Y), Y > 0, X is Y - 1.

plus(X, Y, Z) :- '$integers'(f(X, Y, Z)), ( var(X) -> X is Z - Y ; var(Y) -> Y is Z - X ; Z is X + Y ).

abs(X, Y) :- Y is abs(X).
sqrt(X, Y) :- Y is sqrt(X).

divmod(X, Y, Quotient, Remainder) :- '$integers'(f(X, Y)), Quotient is X div Y, Remainder is X mod Y.


arg(N, Term, Arg) :-
    ( compound(Term) -> true ; must_be(compound, Term) ),
    ( var(N) -> functor(Term, _, Arity), between(1, Arity, N) ; true ),
    '$arg'(N, Term, Arg).

compound_name_arguments(Term, Name, Args) :- '$compound'(Term, Name), Term =.. [Name|Args], '$has_arguments'(Term).
compound_name_arity(Term, Name, Arity) :- '$compound'(Term, Name), functor(Term, Name, Arity), '$has_arguments'(Term).

'$compound'(Term, Name) :- ( nonvar(Term) -> must_be(compound, Term) ; Name == [] -> true ; must_be(atom, Name) ).
'$has_arguments'(Term) :- ( compound(Term) -> true ; '$unsupported'('terms with no arguments, such as `f()`', []) ).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Part, Arg).

subsumes_term(General, Special) :-
    \+ \+ ( term_variables(Special, Before), General = Special, term_variables(Before, After), Before == After ).

numbervars(Term, Start, End) :-
    ( integer(Start) -> true ; must_be(integer, Start) ), term_variables(Term, Variables), '$number'(Variables, Start, End).

'$number'([], N, N).
'$number'(['$VAR'(N)|Rest], N, End) :- Next is N + 1, '$number'(Rest, Next, End).
