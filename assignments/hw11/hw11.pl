% Homework 11. The questions are in README.md. Check your work with: grader check hw11

% backwards(List, Reversed)


% total(Numbers, Total)


% factorial(N, F)


% larger(X, Y, Max)


% without(Item, List, Rest)


% squeeze(List, Squeezed)

