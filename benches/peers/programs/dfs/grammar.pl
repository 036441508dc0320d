% Parses a long sum into a tree.
sum(Tree) --> product(First), more(First, Tree).
more(Left, Tree) --> [+], !, product(Right), more(Left + Right, Tree).
more(Tree, Tree) --> [].
product(X * Y) --> factor(X), [*], !, product(Y).
product(X) --> factor(X).
factor(N) --> [N], { integer(N) }.
factor(Tree) --> [open], sum(Tree), [close].

tokens(0, [1]) :- !.
tokens(N, [N, *, open, 2, +, 3, close, +|Rest]) :- M is N - 1, tokens(M, Rest).

main :- tokens(500, Tokens), \+ ( between(1, 200, _), \+ phrase(sum(_), Tokens) ).
