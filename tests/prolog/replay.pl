% Runs each query `Name(X, Y, Ball)` of a program on a fresh copy of it, and prints clauses that do just the same.

% Loading these takes more inferences than a query has.
:- use_module([library(aggregate), library(error), library(gensym), library(lists), library(solution_sequences), library(unix)]).

replay(Names) :-
    set_prolog_flag(occurs_check, true),
    forall(member(Name, Names), ( flush_output, fork(Child), ( Child == child -> replay_one(Name), halt ; wait(Child, _) ) )).

% A query that takes long is left out. It may catch the limit's ball, so its inferences are counted too.
replay_one(Name) :-
    functor(Goal, Name, 3),
    statistics(inferences, Before),
    with_output_to(string(Output), call_with_inference_limit(findall(Goal, Goal, Answers), 20000, _)),
    statistics(inferences, After),
    (   After - Before < 20000, length(Answers, Count), Count < 200
    ->  forall(member(Clause, [(Goal :- write(Output), fail)|Answers]), ( write_canonical(Clause), writeln('.') ))
    ;   true
    ).
