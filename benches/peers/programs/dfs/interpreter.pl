% A meta-interpreter that builds the proof.
:- dynamic(join/3).
:- dynamic(backwards/2).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
backwards([], []).
backwards([X|Xs], Zs) :- backwards(Xs, Ys), join(Ys, [X], Zs).

prove(true, leaf) :- !.
prove((A, B), both(P, Q)) :- !, prove(A, P), prove(B, Q).
prove(Goal, by(Goal, Proof)) :- clause(Goal, Body), prove(Body, Proof).

main :- findall(N, between(1, 40, N), Ns), \+ ( between(1, 300, _), \+ prove(backwards(Ns, _), _) ).
