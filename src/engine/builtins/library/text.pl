% These predicates handle atoms, strings, characters, input and output.

atom_concat(Front, Back, Whole) :- '$concat'(atom, Front, Back, Whole).
string_concat(Front, Back, Whole) :- '$concat'(string, Front, Back, Whole).

'$concat'(Kind, Front, Back, Whole) :- nonvar(Front), nonvar(Back), !, '$glue'(Kind, Front, Back, Whole).
'$concat'(Kind, Front, Back, Whole) :-
    '$glue'(Kind, Front, Back, Whole),
    (   nonvar(Back)
    ->  '$sub'(Kind, Whole, Length, _, 0, Back), '$substring'(Kind, Whole, 0, Length, Front)
    ;   '$sub'(Kind, Whole, 0, Length, After, Front), '$substring'(Kind, Whole, Length, After, Back)
    ).

sub_atom(Whole, Before, Length, After, Part) :- '$sub'(atom, Whole, Before, Length, After, Part).
sub_string(Whole, Before, Length, After, Part) :- '$sub'(string, Whole, Before, Length, After, Part).

'$sub'(Kind, Whole, Before, Length, After, Part) :-
    '$measure'(Kind, Whole, Before, Length, After, Part, Total),
    ( integer(Length), integer(After) -> Before is Total - Length - After, Before >= 0 ; between(0, Total, Before) ),
    Left is Total - Before,
    ( integer(After) -> Length is Left - After, Length >= 0 ; between(0, Left, Length), After is Left - Length ),
    '$substring'(Kind, Whole, Before, Length, Part).

atomic_list_concat(Parts, Whole) :- '$join'(atom, Parts, '', Whole).
atomic_list_concat(Parts, Separator, Whole) :-
    ( ground(Parts) -> '$join'(atom, Parts, Separator, Whole) ; '$split'(Whole, Separator, Parts) ).

concat_atom(Parts, Whole) :-
    ( Parts = [Front, Back] -> atom_concat(Front, Back, Whole) ; atomic_list_concat(Parts, Whole) ).
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).
concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).
atomics_to_string(Parts, Whole) :- '$join'(string, Parts, '', Whole).
atomics_to_string(Parts, Separator, Whole) :- '$join'(string, Parts, Separator, Whole).
string_to_list(String, Codes) :- string_codes(String, Codes).
string_code(Index, String, Code) :-
    '$codes'(String, Codes),
    ( nonvar(Index) -> '$natural'(Index), Wanted = Code ; atom(Code) -> char_code(Code, Wanted) ; Wanted = Code ),
    nth1(Index, Codes, Wanted).

char_type(Char, Class) :- '$classify'(char, Char, Class).
code_type(Code, Class) :- '$classify'(code, Code, Class).

'$classify'(Kind, X, Class) :- nonvar(X), nonvar(Class), !, '$has_class'(Kind, X, Class).
'$classify'(Kind, X, Class) :-
    (   var(Class) -> ( var(X) -> instantiation_error(X) ; '$unsupported'('a list of the classes of characters', []) )
    ;   Class =.. [Name, Other], nonvar(Other), memberchk(Name, [upper, lower, to_lower, to_upper])
    ->  '$other_case'(Kind, Name, Other, X), '$has_class'(Kind, X, Class)
    ;   Class = xdigit(Weight), nonvar(Weight) -> ( '$ascii'(Kind, X, Class, lower) -> true )
    ;   '$ascii'(Kind, X, Class, any)
    ;   \+ memberchk(Class, [ascii, digit, digit(_), end_of_line, newline, white, xdigit(_)]),
        '$unsupported'('a list of all the characters of a class', [])
    ).

'$ascii'(Kind, X, Class, Case) :-
    between(0, 127, Code),
    \+ ( Case == lower, '$has_class'(Kind, Code, upper) ),
    '$has_class'(Kind, Code, Class),
    ( Kind == char -> char_code(X, Code) ; X = Code ).


writeln(Term) :- write(Term), nl.
put(Char) :- put_char(Char).
format(Template) :- format(Template, []).
flush_output.
ttyflush.

write_term(Term, Options) :-
    must_be(list, Options),
    (   member(Option, Options), \+ ( ground(Option), memberchk(Option, [quoted(true), quoted(false), numbervars(true)]) )
    ->  '$unsupported'('the option `~q` of `write_term`', [Option])
    ;   memberchk(numbervars(true), Options) -> ( memberchk(quoted(true), Options) -> writeq(Term) ; write(Term) )
    ;   memberchk(quoted(true), Options) -> '$writeq_plainly'(Term)
    ;   '$write_plainly'(Term)
    ).

nl(Stream) :- '$format_to'(Stream, '~n', []).
write(Stream, Term) :- '$format_to'(Stream, '~w', [Term]).
writeq(Stream, Term) :- '$format_to'(Stream, '~q', [Term]).
writeln(Stream, Term) :- '$format_to'(Stream, '~w~n', [Term]).
tab(Stream, Expression) :- Count is max(0, Expression), '$format_to'(Stream, '~*c', [Count, 32]).
put_char(Stream, Char) :- ( integer(Char) -> Code = Char ; char_code(Char, Code) ), '$format_to'(Stream, '~c', [Code]).
flush_output(Stream) :- '$format_to'(Stream, '', []).
current_output(Stream) :- '$stream'(Stream), ( '$capturing' -> Stream = current_output ; Stream = user_output ).

'$stream'(Stream) :- ( ( var(Stream) ; atom(Stream) ) -> true ; domain_error(stream, Stream) ).

with_output_to(Sink, Goal) :-
    '$begin_capture'(Sink),
    (   catch(Goal, Ball, ( '$end_capture'(string(_)), throw(Ball) ))
    ->  '$end_capture'(Sink)
    ;   '$end_capture'(string(_)), fail
    ).

writef(Template) :- writef(Template, []).
writef(Template, Args) :-
    (   ( atom(Template) ; string(Template) ), is_list(Args)
    ->  string_chars(Template, Chars), '$writef'(Chars, Args)
    ;   '$unsupported'('`writef` with anything but a text and a list', [])
    ).

'$writef'([], _).
'$writef'(['%', Letter|Chars], [Arg|Args]) :- memberchk(Letter, [w, d]), !, write(Arg), '$writef'(Chars, Args).
'$writef'([\, Letter|Chars], Args) :- memberchk(Letter, [n, l]), !, nl, '$writef'(Chars, Args).
'$writef'([Mark, Letter|_], _) :-
    memberchk(Mark, ['%', \]), Letter \== ' ', !, '$unsupported'('`~w~w` in `writef`', [Mark, Letter]).
'$writef'([Char|Chars], Args) :- put_char(Char), '$writef'(Chars, Args).


read_term(Term, Options) :- ( Options == [] -> read(Term) ; '$unsupported'('the options of `read_term`', []) ).
peek_code(Code) :- '$peek'(Code).
peek_char(Char) :- '$peek'(Code), '$input_char'(Code, Char).
get_code(Code) :- '$peek'(Next), '$advance', Code = Next.
get_char(Char) :- get_code(Code), '$input_char'(Code, Char).
get0(Code) :- get_code(Code).
get(Code) :- get_code(Next), ( Next >= 0, code_type(Next, space) -> get(Code) ; Code = Next ).
get_single_char(Code) :- ( '$peek'(-1) -> Code = -1 ; '$unsupported'('`get_single_char/1`, where there is input', []) ).
at_end_of_stream :- '$peek'(-1).
read(Stream, Term) :- '$input'(Stream), read(Term).
read_term(Stream, Term, Options) :- '$input'(Stream), read_term(Term, Options).
peek_char(Stream, Char) :- '$input'(Stream), peek_char(Char).
get_char(Stream, Char) :- '$input'(Stream), get_char(Char).
get_code(Stream, Code) :- '$input'(Stream), get_code(Code).
read_line_to_string(Stream, Line) :- '$input'(Stream), ( '$peek'(-1) -> Line = end_of_file ; '$line'(Line) ).
read_line_to_codes(Stream, Line) :-
    read_line_to_string(Stream, Text), ( string(Text) -> string_codes(Text, Codes), Line = Codes ; Line = Text ).
current_input(Stream) :- '$stream'(Stream), Stream = user_input.

'$input'(Stream) :-
    (   var(Stream) -> instantiation_error(Stream)
    ;   memberchk(Stream, [user_input, current_input, user]) -> true
    ;   memberchk(Stream, [user_output, user_error, current_output]) -> permission_error(input, stream, Stream)
    ;   atom(Stream) -> existence_error(stream, Stream)
    ;   domain_error(stream_or_alias, Stream)
    ).

'$input_char'(Code, Char) :- ( Code < 0 -> Char = end_of_file ; char_code(Found, Code), Char = Found ).
