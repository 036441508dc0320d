% Trial division: arithmetic, guards and cuts.
is_prime(N) :- \+ has_factor(N, 2).
has_factor(N, D) :- D * D > N, !, fail.
has_factor(N, D) :- N mod D =:= 0, !.
has_factor(N, D) :- Next is D + 1, has_factor(N, Next).

main :- findall(N, ( between(2, 40000, N), is_prime(N) ), Primes), length(Primes, 4203).
