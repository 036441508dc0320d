:- table p/2.
p(X,Y) :- p(X,Z), ( e(Z,Y) ; Y = c ), \+ e(Y,Y), dif(X,Y).
p(X,Y) :- e(X,Y).
e(a,b).
s --> [a], !, { true }, s.
?- p(a,X), findall(Y, e(Y,_), L).
