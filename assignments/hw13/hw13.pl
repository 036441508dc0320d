% Homework 13. The questions are in README.md. Check your work with: grader check hw13

:- use_module(library(clpfd)).

% celsius(C, F)


% change(Coins, Total, Counts)


% queens(N, Rows)

