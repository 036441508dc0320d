% Atoms, strings, characters and output.

atom_concat(Front, Back, Whole) :- '$concat'(atom, Front, Back, Whole).
string_concat(Front, Back, Whole) :- '$concat'(string, Front, Back, Whole).

'$concat'(Kind, Front, Back, Whole) :- nonvar(Front), nonvar(Back), !, '$join'(Kind, [Front, Back], '', Whole).
'$concat'(Kind, Front, Back, Whole) :-
    '$sub'(Kind, Whole, 0, Length, _, Front),
    '$sub'(Kind, Whole, Length, _, 0, Back).

sub_atom(Whole, Before, Length, After, Part) :- '$sub'(atom, Whole, Before, Length, After, Part).
sub_string(Whole, Before, Length, After, Part) :- '$sub'(string, Whole, Before, Length, After, Part).

'$sub'(Kind, Whole, Before, Length, After, Part) :-
    atom_length(Whole, Total),
    ( nonvar(Part) -> atom_length(Part, Length) ; true ),
    ( integer(Length), integer(After) -> Before is Total - Length - After, Before >= 0 ; between(0, Total, Before) ),
    Left is Total - Before,
    ( integer(After) -> Length is Left - After, Length >= 0 ; between(0, Left, Length), After is Left - Length ),
    '$substring'(Kind, Whole, Before, Length, Part).

atomic_list_concat(Parts, Whole) :- '$join'(atom, Parts, '', Whole).
atomic_list_concat(Parts, Separator, Whole) :-
    (   ground(Parts) -> '$join'(atom, Parts, Separator, Whole)
    ;   Separator == '', nonvar(Whole) -> domain_error(non_empty_atom, Separator)
    ;   '$split'(Whole, Separator, Parts)
    ).

concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).
atomics_to_string(Parts, Whole) :- '$join'(string, Parts, '', Whole).
string_to_list(String, Codes) :- string_codes(String, Codes).
string_code(Index, String, Code) :- string_codes(String, Codes), nth1(Index, Codes, Code).

atom_number(Atom, Number) :-
    (   var(Atom) -> '$join'(atom, [Number], '', Atom)
    ;   number(Atom) -> type_error(atom, Atom)
    ;   '$text_number'(Atom, Number)
    ).

number_string(Number, String) :-
    ( var(String) -> '$join'(string, [Number], '', String) ; '$text_number'(String, Number) ).

name(Atomic, Codes) :-
    (   nonvar(Atomic) -> atom_codes(Atomic, Codes)
    ;   '$text_number'(Codes, Number) -> Atomic = Number
    ;   atom_codes(Atomic, Codes)
    ).

char_type(Char, Type) :- '$character_type'(char, Char, Type).
code_type(Code, Type) :- '$character_type'(code, Code, Type).

'$character_type'(Kind, X, Type) :-
    (   nonvar(X) -> '$as'(char, X, Char)
    ;   between(0, 255, Code), char_code(Char, Code), '$as'(Kind, Char, X)
    ),
    ( atom(Type) -> '$is_of_class'(Char, Type) ; '$is_related'(Type, Kind, Char) ).

'$is_related'(digit(Weight), _, Char) :- '$is_of_class'(Char, digit), atom_number(Char, Weight).
'$is_related'(upper(Lower), Kind, Char) :- '$is_of_class'(Char, upper), downcase_atom(Char, Other), '$gives'(Kind, Other, Lower).
'$is_related'(lower(Upper), Kind, Char) :- '$is_of_class'(Char, lower), upcase_atom(Char, Other), '$gives'(Kind, Other, Upper).
'$is_related'(to_lower(Lower), Kind, Char) :- downcase_atom(Char, Other), '$gives'(Kind, Other, Lower).
'$is_related'(to_upper(Upper), Kind, Char) :- upcase_atom(Char, Other), '$gives'(Kind, Other, Upper).

'$gives'(Kind, Char, X) :- ( var(X) -> '$as'(Kind, Char, X) ; '$as'(char, X, Char) ).

'$as'(char, X, Char) :- ( integer(X) -> char_code(Char, X) ; atom_chars(X, [Char]) ).
'$as'(code, Char, Code) :- char_code(Char, Code).

% Output. There is one stream; what is written to user_error is dropped.

print(Term) :- format('~p', [Term]).
writeln(Term) :- write(Term), nl.
put(Char) :- put_char(Char).
tab(Expression) :- Count is max(0, Expression), format('~*c', [Count, 32]).
format(Template) :- format(Template, []).
write_term(Term, Options) :- ( memberchk(quoted(true), Options) -> writeq(Term) ; write(Term) ).
flush_output.
ttyflush.

nl(Stream) :- format(Stream, '~n', []).
write(Stream, Term) :- format(Stream, '~w', [Term]).
writeq(Stream, Term) :- format(Stream, '~q', [Term]).
writeln(Stream, Term) :- format(Stream, '~w~n', [Term]).
tab(Stream, Expression) :- Count is max(0, Expression), format(Stream, '~*c', [Count, 32]).
put_char(Stream, Char) :- format(Stream, '~c', [Char]).
flush_output(_).
current_output(user_output).

format(Sink, Template, Args) :-
    (   Sink == user_output -> format(Template, Args)
    ;   Sink == user_error -> true
    ;   '$begin_capture',
        catch(format(Template, Args), Ball, ( '$end_capture'(_), throw(Ball) )),
        '$end_capture'(Text),
        '$deliver'(Sink, Text)
    ).

with_output_to(Sink, Goal) :-
    '$begin_capture',
    (   catch(Goal, Ball, ( '$end_capture'(_), throw(Ball) ))
    ->  '$end_capture'(Text), '$deliver'(Sink, Text)
    ;   '$end_capture'(_), fail
    ).

'$deliver'(Sink, Text) :-
    (   var(Sink) -> instantiation_error(Sink)
    ;   Sink = string(String) -> String = Text
    ;   Sink = atom(Atom) -> atom_string(Atom, Text)
    ;   Sink = codes(Codes) -> string_codes(Text, Codes)
    ;   Sink = chars(Chars) -> string_chars(Text, Chars)
    ;   '$raise'(existence_error(stream, Sink))
    ).

writef(Template) :- writef(Template, []).
writef(Template, Args) :- string_chars(Template, Chars), '$writef'(Chars, Args).

'$writef'([], _).
'$writef'(['%', Letter|Chars], [Arg|Args]) :- memberchk(Letter, [w, d, p]), !, write(Arg), '$writef'(Chars, Args).
'$writef'([\, Letter|Chars], Args) :- memberchk(Letter, [n, l]), !, nl, '$writef'(Chars, Args).
'$writef'([Char|Chars], Args) :- put_char(Char), '$writef'(Chars, Args).

% Input is always at its end.

read(end_of_file).
read_term(end_of_file, _).
get_char(end_of_file).
peek_char(end_of_file).
read(_, end_of_file).
get_char(_, end_of_file).
get_code(-1).
get_code(_, -1).
get0(-1).
get(-1).
get_single_char(-1).
read_line_to_string(_, end_of_file).
read_line_to_codes(_, end_of_file).
current_input(user_input).
