% Runs inside SWI-Prolog, and answers the grader's requests. It never sees an expected answer.
%
% A request is a term on standard input. A reply is a line on standard output that starts with a mark and a letter.
% The submission is loaded into `user`, and the given files and the queries live in `staff`.
% No library is used here, since loading one would take longer than most checks.

:- module('$grader', []).
:- set_module(base(system)).
:- set_prolog_flag(generate_debug_info, false).
:- set_prolog_flag(optimise, true).

:- dynamic channel/1, requests/1, folder/2, loading/1, given/2, own/2, source/3, policy/2, walked/3, saved/1,
    state/1, flag_was/2, dice/1, world/1, steps_left/1, has_effects/0, left_out/2, user:prolog_exception_hook/4.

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
    stream_property(Requests, alias(user_input)),
    stream_property(Replies, alias(user_output)),
    forall(in(Stream, [Requests, Replies]), set_stream(Stream, encoding(utf8))),
    set_stream(Replies, buffer(full)),
    assertz(channel(Replies)),
    assertz(requests(Requests)),
    % The verdict on the goal that is running, the place of its latest error, and the inferences before it.
    nb_setval('$grader', notes(none, none, 0)),
    prompt(_, ''),
    open_null_stream(Null),
    set_stream(Null, alias(user_error)),
    at_halt(cancel_halt(graded)),
    reply(e, ready),
    flush_output(Replies),
    repeat,
    request(Requests, Request),
    (   Request == end_of_file
    ->  halt(1)
    ;   ignore(Request), flush_output(Replies), fail
    ).

request(Requests, Request) :- read_term(Requests, Request, [module('$grader'), double_quotes(string)]).

note(At, Value) :- nb_getval('$grader', Notes), nb_setarg(At, Notes, Value).

in(Item, [First|Rest]) :- ( Item = First ; in(Item, Rest) ).

style([quoted(true), ignore_ops(true), cycles(true), module(system), character_escapes_unicode(false)]).

reply(Letter, Term) :- channel(Replies), style(Style), format(Replies, '\x1e\~a~W~n', [Letter, Term, Style]).

% One call writes the whole line, so that the limit on inferences cannot strike in the middle of it.
reply_answer([]) :- !, channel(Replies), write(Replies, '\x1e\a\n').
reply_answer(Values) :-
    copy_term_nat(Values, Plain),
    answer_format(Plain, Fields, Arguments),
    string_concat('\x1e\a', Fields, Format),
    channel(Replies),
    format(Replies, Format, Arguments).

% Each value comes after a tab, so that one which the grader cannot read does not spoil the others.
answer_format([], "~n", []).
answer_format([Value|Values], Format, [Value, Style|Arguments]) :-
    style(Style),
    answer_format(Values, Rest, Arguments),
    string_concat("\t~W", Rest, Format).

% Runs Goal once, with Input to read and its output kept.
captured(Goal, Input, Output) :-
    open_string(Input, In),
    set_stream(In, alias(user_input)),
    set_input(In),
    with_output_to(string(Output), ( current_output(Out), set_stream(Out, alias(user_output)), Goal )),
    close(In, [force(true)]).

% Says how Goal ended. The count is looked at too, because `catch/3` can swallow the limit.
%
% Goal may start the count afresh, as long as it has spent less than Slack.
limited(Goal, Limit, Slack, Ending, Spent) :-
    statistics(inferences, Start),
    nb_setval('$grader', notes(none, none, Start)),
    Guard is Limit + Slack,
    (   catch(call_with_inference_limit(Goal, Guard, _), Ball, thrown(Ball, Plain))
    ->  ( var(Plain) -> Plain = finished ; true )
    ;   Plain = failed
    ),
    statistics(inferences, After),
    nb_getval('$grader', notes(Verdict, _, Before)),
    Spent is After - Before,
    ( Verdict \== none -> Ending = Verdict ; Spent >= Limit -> Ending = steps ; Ending = Plain ).

thrown(Ball, memory) :- subsumes_term(error(resource_error(_), _), Ball), !.
thrown(error(Formal, Context), confined) :- nonvar(Formal), is_refusal(Formal, Context), !.
thrown(Ball, thrown(Text)) :-
    (   Ball = error(Formal, _), var(Formal) -> Plain = error(_, _)
    ;   Ball = error(existence_error(procedure, _:Name), _) -> Plain = error(existence_error(procedure, Name), _)
    ;   Ball = error(Formal, _) -> Plain = error(Formal, _)
    ;   Plain = Ball
    ),
    style(Style),
    format(string(Text), '~W', [Plain, Style]).

% The errors that come of having no files, processes, threads or network.
is_refusal(existence_error(Kind, _), _) :- in(Kind, [source_sink, file, directory]).
is_refusal(permission_error(_, Kind, _), _) :- in(Kind, [source_sink, file, directory, thread]).
is_refusal(Formal, _) :- functor(Formal, Name, _), in(Name, [shell, system_error, socket_error, process_error]).
is_refusal(_, Context) :- nonvar(Context), Context = context(_, Reason), Reason == 'Operation not permitted'.

% Ends the query with a verdict that no `catch/3` can undo.
stop(Verdict) :- conclude(Verdict), throw('$grader_stop').

conclude(Verdict) :- ( nb_getval('$grader', notes(none, _, _)) -> note(1, Verdict) ; true ).
