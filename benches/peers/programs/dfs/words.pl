% Takes atoms apart and puts them together.
shifted([], []).
shifted([Code|Codes], [New|Rest]) :- New is (Code - 97 + 13) mod 26 + 97, shifted(Codes, Rest).

cipher(Word, Secret) :- atom_codes(Word, Codes), shifted(Codes, Shifted), reverse(Shifted, Back), atom_codes(Secret, Back).

round(Word) :- cipher(Word, Secret), atom_concat(Secret, ing, Long), atom_length(Long, _), cipher(Secret, Word).

main :- \+ ( between(1, 6000, _), member(Word, [unification, resolution, backtracking, horn]), \+ round(Word) ).
