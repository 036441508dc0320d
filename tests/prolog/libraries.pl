% Lists the libraries of this SWI-Prolog, so that the grader reads a program that loads one as SWI-Prolog does.

libraries :- setof(Line, library_line(Line), Lines), forall(member(Line, Lines), writeln(Line)).

autoloaded(Name/Arity) :- '$in_library'(Name, Arity, _).

indicator(Name/Arity, Name/Arity).
indicator(Name//Arity, Name/Full) :- Full is Arity + 2.

% A name, and then `autoload` if loading it changes nothing, or else the operators that it declares.
library_line(Line) :-
    library_file(Library, File),
    ( exports(File, Exports) -> true ; Exports = [unknown] ),
    findall(op(Priority, Type, Name), member(op(Priority, Type, Name), Exports), Operators),
    ( changes_nothing(Library, File, Exports) -> Kind = autoload ; Kind = Operators ),
    format(string(Line), '~w ~k', [Library, Kind]).

library_file(Library, File) :-
    member(Root, [swi(library), swi(library/clp)]),
    absolute_file_name(Root, Folder, [file_type(directory)]),
    directory_member(Folder, File, [recursive(true), extensions([pl])]),
    atom_concat(Folder, Tail, File),
    file_name_extension(Path, pl, Tail),
    atomic_list_concat(['', First|Parts], /, Path),
    First \== 'INDEX', \+ memberchk('INDEX', Parts),
    foldl([Part, Above, Above/Part]>>true, Parts, First, Library).

exports(File, Exports) :- setup_call_cleanup(open(File, read, In), header(In, Exports), close(In)).

header(In, Exports) :-
    catch(read(In, (:- Directive)), error(syntax_error(_), _), fail),
    ( Directive = module(_, Exports) -> true ; header(In, Exports) ).

% The first three do rewrite clauses, but into ones with the same answers.
changes_nothing(Library, _, _) :- memberchk(Library, [debug, plunit, yall, tabling]), !.
changes_nothing(_, File, Exports) :-
    Exports \== [],
    forall(member(Export, Exports), ( indicator(Export, Indicator), autoloaded(Indicator) )),
    read_file_to_string(File, Text, []),
    \+ ( member(Mark, [":term_expansion(", ":goal_expansion(", ":- reexport"]), sub_string(Text, _, _, _, Mark) ).
