% Runs inside SWI-Prolog, and answers the grader's requests. It never sees an expected answer.
%
% A request is a term on standard input. A reply is a line on standard error, with the grader's mark and a letter.
% Standard output is left to the program. The submission is loaded into `user`, and the given files and the queries
% live in `staff`. No library is used here, since loading one would take longer than most checks.

:- module('$grader', []).
:- set_module(base(system)).
:- set_module(class(system)).
:- set_prolog_flag(generate_debug_info, false).
:- set_prolog_flag(optimise, true).

:- dynamic channel/2, requests/1, output/1, folder/2, loading/1, given/2, own/2, source/3, policy/2, walked/3, world/1,
    steps_left/1, has_effects/0, has_effects/2, left_out/2, renamed/2, is_leaving/0.
:- dynamic user:prolog_exception_hook/4, prolog:prolog_exception_hook/5, prolog:assertion_failed/2.

% The rest of this text needs no expansion, and is asserted in a quarter of the time that consulting it would take.
:- prolog_load_context(stream, Text),
   findall(Name/Arity,
           (   repeat, read_term(Text, Clause, [module('$grader')]),
               (   Clause == end_of_file -> !, fail
               ;   assertz(Clause), ( Clause = (Head :- _) -> true ; Head = Clause ), functor(Head, Name, Arity)
               )
           ),
           Defined),
   sort(Defined, Predicates),
   compile_predicates(Predicates).

main :-
    take_streams(Requests),
    % A process that has a second thread cannot be forked.
    set_prolog_gc_thread(false),
    stand_in,
    nb_setval('$grader', notes(none, none, 0)),
    reply(r, started),
    repeat,
    flush_replies,
    set_stream(Requests, timeout(infinite)),
    read_term(Requests, Request, [module('$grader'), double_quotes(string)]),
    % A program that gets hold of this stream must not wait on it.
    catch(set_stream(Requests, timeout(0)), _, true),
    ( Request == end_of_file -> leave(1) ; ignore(Request), fail ).

take_streams(Requests) :-
    stream_property(Requests, alias(user_input)),
    stream_property(Output, alias(user_output)),
    stream_property(Replies, alias(user_error)),
    prompt(_, ''),
    % The three streams start with one column between them, and only the program's output may move it.
    forall(in(Stream, [Requests, Output, Replies]),
           ( set_stream(Stream, encoding(utf8)), set_stream(Stream, record_position(false)) )),
    set_stream(Output, record_position(true)),
    forall(in(Stream, [Output, Replies]), ( set_stream(Stream, buffer(full)), set_stream(Stream, newline(posix)) )),
    read_string(Requests, "\n", "\r", _, Mark),
    assertz(channel(Replies, Mark)),
    assertz(requests(Requests)),
    assertz(output(Output)),
    open_null_stream(Null),
    set_stream(Null, alias(user_error)).

leave(Status) :- assertz(is_leaving), retractall(system:'$at_halt'(_, _)), halt(Status).

% The notes hold the verdict on the running goal, the place of its latest error, and the seconds that it may sleep.
note(At, Value) :- nb_getval('$grader', Notes), nb_setarg(At, Notes, Value).

in(Item, [First|Rest]) :- ( Item = First ; in(Item, Rest) ).

style([quoted(true), ignore_ops(true), cycles(true), module(system), character_escapes_unicode(false)]).

reply(Letter, Term) :- channel(Replies, Mark), style(Style), format(Replies, '~w~a~W~n', [Mark, Letter, Term, Style]).

flush_replies :- channel(Replies, _), flush_output(Replies).

% Both streams end in one pipe, so each must be empty before the other is written to.
flush_program_output :- output(Output), flush_output(Output), set_stream(Output, line_position(0)).

% One call writes the whole line, so that the limit on inferences cannot strike in the middle of it.
reply_answer(Values) :-
    copy_term_nat(Values, Plain),
    answer_format(Plain, Fields, Arguments),
    string_concat("~wa", Fields, Format),
    channel(Replies, Mark),
    format(Replies, Format, [Mark|Arguments]),
    flush_output(Replies).

% Each value comes after a tab, so that one which the grader cannot read does not spoil the others.
answer_format([], "~n", []).
answer_format([Value|Values], Format, [Value, Style|Arguments]) :-
    style(Style),
    answer_format(Values, Rest, Arguments),
    string_concat("\t~W", Rest, Format).

% Gives the program this text to read, in place of any earlier one.
feed(Text) :-
    current_input(Earlier),
    open_string(Text, Input),
    set_stream(Input, alias(user_input)),
    set_input(Input),
    ( requests(Earlier) -> true ; close(Earlier, [force(true)]) ).

% Says how Goal ended. The count is looked at too, in case something has swallowed the limit.
limited(Goal, Limit, Ending, Spent) :-
    Seconds is 2 + Limit / 2000000,
    nb_setval('$grader', notes(none, none, Seconds)),
    statistics(inferences, Before),
    (   catch(call_with_inference_limit(Goal, Limit, _), Ball, thrown(Ball, Plain))
    ->  ( var(Plain) -> Plain = finished ; true )
    ;   Plain = failed
    ),
    statistics(inferences, After),
    nb_getval('$grader', notes(Verdict, _, _)),
    Spent is After - Before,
    ( Verdict \== none -> Ending = Verdict ; Spent >= Limit -> Ending = steps ; Ending = Plain ).

thrown(error(Formal, Context), confined) :- nonvar(Formal), is_refusal(Formal, Context), !.
thrown(Ball, memory) :- subsumes_term(error(resource_error(_), _), Ball), !.
thrown(Ball, thrown(Text)) :-
    (   Ball = error(Formal, _), var(Formal) -> Plain = error(_, _)
    ;   Ball = error(existence_error(procedure, _:Name), _) -> Plain = error(existence_error(procedure, Name), _)
    ;   Ball = error(Formal, _) -> Plain = error(Formal, _)
    ;   Plain = Ball
    ),
    style(Style),
    format(string(Text), '~W', [Plain, Style]).

% These errors come of having no files, processes or network.
is_refusal(existence_error(Kind, _), _) :- in(Kind, [source_sink, file, directory]).
is_refusal(permission_error(_, Kind, _), _) :- in(Kind, [source_sink, file, directory]).
is_refusal(Formal, _) :- functor(Formal, Name, _), in(Name, [shell, system_error, socket_error, process_error, timeout_error]).
is_refusal(_, Context) :- nonvar(Context), Context = context(_, Reason), Reason == 'Operation not permitted'.

% Ends the goal with a verdict that no `catch/3` can undo.
stop(Verdict) :- conclude(Verdict), throw('$grader_stop').

conclude(Verdict) :- ( nb_getval('$grader', notes(none, _, _)) -> note(1, Verdict) ; true ).

% A program's catch-all must not keep it running past its end.
pass_on(Ball) :- ( ( Ball == inference_limit_exceeded ; Ball == '$grader_stop' ) -> throw(Ball) ; true ).
