% Generate and test, with member/2 and \=.
colours([], _).
colours([Colour|Rest], [A, B]) :- member(Colour, [red, green, blue, grey]), Colour \= A, Colour \= B, colours(Rest, [Colour, A]).

main :- length(Strip, 17), \+ ( colours(Strip, [none, none]), Strip = [black|_] ).
