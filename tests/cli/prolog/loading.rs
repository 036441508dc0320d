//! Which clauses a file comes to have, as in SWI-Prolog.

use super::exercise;

#[test]
fn each_of_these_files_gives_just_the_one_answer() {
    let course = exercise("steps = 2000000", "v(X)", "v(2).");
    let menus = ":- initialization(menu).\n".repeat(3);
    let files = [
        ":- if(fail).\nv(1).\n:- else.\nv(2).\n:- endif.",
        "yes.\n:- if(1 > 2).\nv(1).\n:- elif(yes).\nv(2).\n:- elif(true).\nv(3).\n:- else.\nv(4).\n:- endif.",
        ":- if(fail).\n:- if(true).\nv(0).\n:- else.\nv(1).\n:- endif.\n:- initialization(assertz(v(3))).\n:- endif.\nv(2).",
        ":- if(undefined_here).\nv(1).\n:- else.\nv(2).\n:- endif.",
        "v(2).\nend_of_file.\nv(3). and then any words",
        ":- dynamic v/1.\n?- X is 1 + 1, assertz(v(X)).\n?- v(3).",
        ":- discontiguous a/0.\n:- multifile b/0.\nv(2) :- \\+ a, \\+ b.",
        "v(2).\n:- begin_tests(v).\nv(3).\ntest(v) :- v(3).\n:- end_tests(v).",
        ":- initialization(assertz(w(2)), now).\n:- w(X), assertz(v(X)).",
        &format!(
            "{menus}:- initialization(setup).\nmenu :- read(X), ( X == stop -> true ; menu ).\n\
             setup :- numlist(1, 5000, L), sum_list(L, _), assertz(v(2))."
        ),
    ];
    for text in files {
        let report = course.check("a", "a.pl", text);
        assert_eq!(report["score"], 1, "{text}\n{report}");
    }
}
