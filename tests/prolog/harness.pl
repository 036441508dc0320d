% Runs one query, given as text, and writes what came of it on one line. Both Prologs run this same file.

describe(Text) :-
    term_to_atom(Goal, Text),
    term_variables(Goal, Variables),
    nb_setval(seen, []),
    with_output_to(string(Output), catch(\+ ( Goal, note(Variables), fail ), Ball, note_error(Ball))),
    nb_getval(seen, Reversed),
    foldl(push, Reversed, [], Seen),
    ( Output == "" -> writeq(Seen) ; writeq(Seen), write(' writing '), writeq(Output) ).

push(X, Xs, [X|Xs]).

% Only the formal part of an error is standard.
note_error(error(Formal, _)) :- !, note(error(Formal)).
note_error(Ball) :- note(thrown(Ball)).

note(Term) :- \+ \+ ( numbervars(Term, 0, _), nb_getval(seen, Seen), nb_setval(seen, [Term|Seen]) ).
