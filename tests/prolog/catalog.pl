% Lists the names that this SWI-Prolog knows, so that the grader can tell what it lacks from a slip.

predicates :- print_sorted(predicate_line).
libraries :- print_sorted(library_line).

print_sorted(Generator) :- setof(Line, call(Generator, Line), Lines), forall(member(Line, Lines), writeln(Line)).

predicate_line(Line) :- known(Kind, Name, Arity), format(string(Line), '~w ~w/~w', [Kind, Name, Arity]).

known(Kind, Name, Arity) :- built_in(Head, Name/Arity), ( predicate_property(system:Head, iso) -> Kind = iso ; Kind = system ).
known(private, Name, Arity) :-
    built_in(Head, Name/Arity),
    catch(( clause(system:Head, _), fail ), error(permission_error(_, _, _), _), true).
known(system, Name, Arity) :- predicate_property(user:Hook, multifile), functor(Hook, Name, Arity), \+ atom_concat($, _, Name).
known(autoload, Name, Arity) :- autoloaded(Name/Arity).
known(function, Name, Arity) :- current_arithmetic_function(Function), functor(Function, Name, Arity).
known(library, Name, Arity) :-
    member(Library, [clpb, clpfd, clpq, clpr, dcg/basics, dcg/high_order]),
    library_file(Library, File),
    exports(File, Exports),
    member(Export, Exports),
    indicator(Export, Name/Arity).

built_in(Head, Name/Arity) :-
    current_predicate(Name, system:Head),
    \+ ( atom_concat($, Rest, Name), Rest \== '' ),
    functor(Head, _, Arity).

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
