% Replaces the built-ins that are meant for a person at a terminal, by whatever name or route they are called.

stand_in :-
    current_prolog_flag(access_level, Level),
    set_prolog_flag(access_level, system),
    forall(stand_in(Head, Original, Body), '$wrap_predicate'(system:Head, grader, _, Original, '$grader':Body)),
    forall(in(Debugger, [gtrace, guitracer, noguitracer]), assertz(system:Debugger)),
    set_prolog_flag(access_level, Level).

stand_in(halt(_), Halt, ( is_leaving -> Halt ; stop(halted) )).
stand_in(abort, _, stop(halted)).
stand_in(trace, _, true).
stand_in(debug, _, true).
stand_in(break, _, true).
% SWI-Prolog takes a shell that could not start for one that succeeded.
stand_in(shell(_, _), _, stop(confined)).
% Closing the test's input would leave the program with the grader's.
stand_in(seen, Seen, ( current_input(Input), is_standard(Input) -> true ; Seen )).
stand_in(close(Stream), Close, ( is_standard(Stream) -> true ; Close )).
stand_in(sleep(Seconds), Sleep, ( is_waited_for -> nap(Seconds, Sleep) ; pretend_to_sleep(Seconds) )).
stand_in('$execute_directive_3'(Goal), Execute, ( author(Author) -> any_directive(Author, Goal, Execute) ; Execute )).

is_standard(Stream) :-
    in(Alias, [user_input, user_output, user_error]),
    ( Stream == Alias -> true ; stream_property(Standard, alias(Alias)), Stream == Standard ).

% Only another thread or an alarm could tell whether a program really sleeps.
is_waited_for :- thread_property(Thread, status(running)), Thread \== main, !.
is_waited_for :- current_predicate(time:current_alarm/4), time:current_alarm(_, _:_, _, _), !.

% No signal can end a sleep here, so it is cut into pieces between which an alarm is noticed.
nap(Seconds, Sleep) :-
    (   Seconds =< 0.01 -> call(Sleep)
    ;   Pieces is ceiling(Seconds * 100), forall(between(1, Pieces, _), sleep(0.01))
    ).

pretend_to_sleep(Seconds) :-
    nb_getval('$grader', notes(_, _, Before)),
    Left is Before - max(Seconds, 0),
    ( Left < 0 -> stop(steps) ; note(3, Left) ).
