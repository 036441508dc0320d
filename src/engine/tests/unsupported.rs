//! Tests which programs need an unsupported feature, and which are simply wrong.

use crate::engine::*;
use crate::syntax::{Dialect, Source};

/// Returns the first unsupported feature that these files or the query meet, or else how the query ends.
fn outcome(files: &[&str], query: &str, search: Search) -> String {
    let mut dialect = Dialect::prolog();
    let sources = files.iter().enumerate().map(|(at, text)| Source::new(format!("{at}.pl"), *text));
    let programs: Vec<_> = sources.map(|source| dialect.read(&source)).collect();
    if let Some(error) = programs.iter().find_map(|program| program.first_error()) {
        return format!("mistake: {}", error.help.as_deref().unwrap_or_default());
    }
    let query = dialect.read_query(query).unwrap();
    let mut engine = Engine::new(dialect, Settings::default(), Policy::default());
    programs.iter().for_each(|program| drop(engine.load(program, Role::Submission, Limits::TEST)));
    let outcome = engine.solve(QueryRequest::new(&query, search, Limits::TEST));
    match (engine.unsupported(), &outcome.ending) {
        (Some(unsupported), _) | (_, Ending::Failed(Fault::Unsupported(unsupported))) => {
            format!("lacks {}", unsupported.what)
        }
        (_, Ending::Failed(fault)) => fault.describe(engine.dialect()),
        (_, ending) => format!("{} {ending:?}", outcome.count),
    }
}

#[track_caller]
fn assert_each(cases: &[(&str, &str)]) {
    for (text, start) in cases {
        let found = outcome(&[text], "ok", Search::Dfs);
        assert!(found.starts_with(start), "{text}\n{found}");
    }
}

#[test]
fn what_only_swi_prolog_can_run_is_unsupported_and_cannot_be_caught() {
    assert_each(&[
        ("ok :- catch(open(f, read, _), _, true).", "lacks `open/3`"),
        ("ok :- atom_concat(rb_, new, Name), call(Name, _).", "lacks `rb_new/1`"),
        ("ok :- \\+ copy_term(a, _, _).", "lacks `copy_term/3`"),
        ("ok :- _ is erf(1).", "lacks the function `erf/1`"),
        ("ok :- format('~@', [true]).", "lacks the directive `~@`"),
        ("ok :- term_to_atom(_, '1r3').", "lacks rational"),
        ("ok :- atom_number('４２', _).", "lacks digits"),
        ("ok :- term_to_atom(_, '-٤٢').", "lacks digits"),
        ("ok :- integer(４２).", "lacks digits"),
        ("ok :- findall(X, dif(X, a), _).", "lacks a way to copy"),
        ("ok :- dif(X, a), copy_term(X, _).", "lacks a way to copy"),
        ("ok :- catch(atom_length(_, _), error(_, context(_, _)), true).", "lacks the second argument"),
        ("ok :- atom_chars(_, ['[', ']']).", "lacks an atom"),
        ("ok :- findall(C, char_type(C, lower), _).", "lacks a list of all"),
        ("ok :- _ is sqrt(inf).", "lacks the function `sqrt/1` for"),
        ("ok :- ord_memberchk(a, [b, a]).", "lacks `ord_memberchk/2`"),
        ("ok :- must_be(chars, []).", "lacks the type `chars`"),
        ("ok :- write_term(a, [max_depth(1)]).", "lacks the option"),
        ("ok :- clause(append(_, _, _), _).", "lacks the clauses of `append/3`"),
        ("ok :- clause(g(_, _), _). g --> [a].", "lacks the way in which `clause/2`"),
        ("ok :- nb_setval(v, f(_)), nb_getval(v, _).", "lacks global variables"),
        (":- assertz(ok). ok.", "lacks the way in which a file's clauses"),
        ("ok :- use_module(library(clpfd)).", "lacks the library `clpfd`"),
        ("ok :- consult(other).", "lacks a way to load `other`"),
        (":- begin_tests(t). test(a) :- fail. :- end_tests(t). ok :- run_tests.", "lacks `run_tests/0`"),
        (":- set_prolog_flag(unknown, fail). ok.", "lacks the flag `unknown`"),
        (":- set_prolog_flag(occurs_check, false). ok.", "lacks the flag `occurs_check`"),
        (":- initialization(main). main(_). ok.", "lacks the library `main`"),
        (":- arithmetic_function(twice/1). ok.", "lacks `arithmetic_function/1`"),
        ("term_expansion(a, ok). a.", "lacks the hook `term_expansion/2`"),
        (":- assertz(goal_expansion(a, true)). ok :- a.", "lacks the hook `goal_expansion/2`"),
        ("portray(_) :- write(hidden). ok :- print(a).", "lacks the hook `portray/1`"),
    ]);
}

#[test]
fn syntax_errors_are_not_believed_where_swi_prolog_may_read_on() {
    let loads =
        ["use_module(library(clpfd))", "ensure_loaded(library(clp/clpfd))", "[library(lists), library('clpfd')]"];
    for load in loads.into_iter().chain(["catch(use_module(library(clpfd), except([])), _, true)"]) {
        for neck in [":-", "?-"] {
            assert_each(&[(&format!("{neck} {load}. ok :- 1 #= 1. no no."), "lacks the library")]);
        }
    }
    assert_each(&[
        (":- use_module(library(record)). :- record point(x). ok.", "lacks the library `record`"),
        (":- set_prolog_flag(allow_variable_name_as_functor, true). ok :- _ = F(x).", "lacks the flag"),
        ("ops :- op(700, xfx, likes). :- ops. a likes b. ok.", "lacks operators"),
        (":- forall(member(O, [likes]), op(700, xfx, O)). a likes b. ok.", "lacks operators"),
        (":- if(fail).\nno no.\n:- endif.\nok.", "lacks a way to skip"),
        (":- if(fail). :- op(0, yfx, +). :- endif. ok.", "lacks this directive"),
        (":- if(true). ok.", "lacks a way to load"),
        ("ok => true.", "lacks rules with `=>`"),
        ("ok :- _ = point{x: 1}.", "lacks dicts"),
        ("ok :- p(D), _ = D.x.", "lacks dicts"),
        ("ok :- _ is 1r3.", "lacks rational"),
        ("ok :- compound(f()).", "lacks terms with no arguments"),
        ("ok :- '[]' \\== [].", "lacks an atom"),
    ]);
    let given = ":- use_module(library(clpfd)).";
    assert_eq!(outcome(&[given], "X #= 1, X in 1..2", Search::Dfs), "lacks the library `clpfd`");
}

#[test]
fn what_swi_prolog_does_not_know_either_is_a_mistake() {
    assert_each(&[
        ("ok :- apend(_, _, _).", "`apend/3` is not defined"),
        ("ok :- append(_, _, _, _).", "`append/4` is not defined"),
        ("ok :- label([]).", "`label/1` is not defined"),
        ("ok :- _ is square(2).", "type error: `square/1` is not"),
        ("ok :- use_module(library(listz)).", "there is no `library(listz)`"),
        ("ok :- X #= 1.", "mistake: start the file with `:- use_module(library(clpfd)).`"),
        ("a(1).a(2). ok.", "mistake: put a space"),
        (":- op(700, xfx, likes). a likes. ok.", "mistake"),
    ]);
}

#[test]
fn ordinary_homework_is_supported() {
    let extras = [
        ":- use_module(library(lists)), ensure_loaded(library(apply)). :- [library(rbtrees)].",
        ":- use_module(library(lists), [append/3]). :- use_module(library(plunit)). :- use_module(library(yall)).",
        ":- module(homework, [ok/0]). :- discontiguous ok/0. :- style_check(-singleton). :- encoding(utf8).",
        ":- set_prolog_flag(answer_write_options, [max_depth(0)]). :- set_prolog_flag(double_quotes, chars).",
        ":- set_prolog_flag(occurs_check, true). :- set_prolog_flag(verbose, silent).",
        ":- begin_tests(t). test(a) :- open(f, read, _). :- end_tests(t). :- run_tests.",
        ":- initialization(main).",
        ":- initialization(main, main). main :- shell(ls).",
        "unused :- open(f, read, _), _ is erf(1), format('~@', [true]), listing(ok), table(p/1).",
        ":- dif(X, Y), findall(X-Y, ( member(X, [a, b]), member(Y, [a, b]) ), _), findall(Z, member(Z, [_]), _).",
        "member(_, _) :- fail. :- use_module([library(lists), library(apply)]).",
        ":- table unused/1. unused(1). portray(_).",
        "open(door, key, yes). :- open(_, _, _). :- assertz(shell(egg)), shell(_).",
    ];
    for extra in extras {
        assert_each(&[(&format!("{extra}\nok."), "1 Finished")]);
    }
}

#[test]
fn a_table_is_unsupported_wherever_depth_first_search_meets_it() {
    let text = ":- table reach/1. reach(X) :- reach(X). reach(a). reach(a).";
    let ask = |query, search| outcome(&[text], query, search);
    for query in ["reach(X)", "G = reach(X), call(G)", "findall(X, reach(X), L)"] {
        assert_eq!(ask(query, Search::Dfs), "lacks tables under depth-first search");
    }
    for search in [Search::Fair, Search::Forward] {
        assert_eq!(ask("reach(X)", search), "1 Finished");
        assert_eq!(ask("findall(X, reach(X), L)", search), "lacks tables under depth-first search");
    }
    assert!(outcome(&[":- table best(max). best(1). best(2)."], "best(X)", Search::Fair).starts_with("lacks"));
}

#[test]
fn a_module_is_ignored_only_where_that_changes_nothing() {
    assert_each(&[
        ("ok :- lists:append([], [], _), user:p, call(user:q, 1). user:p. user:(q(1) :- true).", "1 Finished"),
        (":- module(m, [ok/0]). m:ok :- m:p, phrase(m:g, []). p. g --> [].", "1 Finished"),
        ("append(_, _, _). ok :- lists:append([], [], [a]).", "lacks modules"),
        ("other:ok.", "lacks modules"),
        ("ok :- assertz(other:p), p.", "lacks modules"),
        ("ok :- other:assertz(p), p.", "lacks modules"),
    ]);
    let module = ":- module(m, [p/0]). p :- helper. helper.";
    assert_eq!(outcome(&[module, "ok :- p."], "ok", Search::Dfs), "1 Finished");
    for other in ["ok :- p. helper.", "ok :- helper.", "ok. p."] {
        assert!(outcome(&[module, other], "ok", Search::Dfs).starts_with("lacks modules"), "{other}");
        assert!(outcome(&[other, module], "ok", Search::Dfs).starts_with("lacks modules"), "{other}");
    }
}
