% Lists what this SWI-Prolog defines or autoloads, and the libraries that it can load, a word a line.

names :- setof(Word, word(Word), Words), forall(member(Word, Words), writeln(Word)).

word(Word) :- predicate(Name, Arity), \+ sub_atom(Name, 0, 1, _, $), atomic_list_concat([Name, /, Arity], Word).
word(Word) :-
    current_arithmetic_function(Function),
    functor(Function, Name, Arity),
    atomic_list_concat(['function:', Name, /, Arity], Word).
word(Word) :-
    absolute_file_name(library('.'), Folder, [file_type(directory), solutions(all), file_errors(fail)]),
    library_in(Folder, Path),
    atom_concat('library:', Path, Word).

predicate(Name, Arity) :- current_predicate(system:Name/Arity).
predicate(Name, Arity) :- '$in_library'(Name, Arity, _).

% The packages under `ext` are on the search path themselves.
library_in(Folder, Path) :-
    directory_files(Folder, Entries),
    member(Entry, Entries),
    \+ memberchk(Entry, ['.', '..', ext, 'INDEX.pl', 'MKINDEX.pl']),
    atomic_list_concat([Folder, /, Entry], Inner),
    (   exists_directory(Inner)
    ->  library_in(Inner, Rest), atomic_list_concat([Entry, /, Rest], Path)
    ;   atom_concat(Path, '.pl', Entry)
    ).
