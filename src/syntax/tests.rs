use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::logic::{Clause, Const, Term};
use crate::testing::seeded;

fn read(notation: Notation, text: &str) -> (Vec<String>, Vec<(usize, String)>) {
    let mut dialect = Dialect::new(notation);
    let program = dialect.read(&Source::new("test", text));
    let clauses = program.clauses().map(|(clause, _)| dialect.print_clause(clause)).collect();
    (clauses, program.diagnostics.iter().map(|error| (error.line, error.help.clone().unwrap_or_default())).collect())
}

fn constants(atoms: &'static [&'static str]) -> impl Strategy<Value = Term> {
    prop_oneof![
        6 => select(atoms).prop_map(Term::atom),
        2 => prop_oneof![any::<i64>(), -2..3_i64].prop_map(Term::int),
        1 => select(&[0.5, -2.25, 1e-9, 123.456][..]).prop_map(|value: f64| Term::Const(Const::Float(value.to_bits()))),
        1 => Just(Term::Const(Const::BigInt("-123456789012345678901234567890".into()))),
        1 => "[ -~\n\té“”]{0,6}".prop_map(|text| Term::Const(Const::Text(text.into()))),
    ]
}

fn logic_term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![
        constants(&["a", "[]", "+", "=", "x-1", "#t", ".?b", "é", "?", "1a"]),
        select(&["x", "_", "x+1"][..]).prop_map(Term::var)
    ];
    leaf.prop_recursive(4, 24, 4, |inner| {
        (vec(inner.clone(), 1..4), prop_oneof![Just(Term::nil()), inner])
            .prop_map(|(items, tail)| Term::list(items, tail))
    })
}

fn prolog_term() -> impl Strategy<Value = Term> {
    const NAMES: &[&str] = &[
        "a", "[]", "{}", "[|]", "+", "-", "*", "^", "=", "is", "mod", ",", "|", ";", ":-", "\\+", "dynamic", "!", ".",
        "", "A b", "it's", "é", "/*", "$VAR", ".~", "&&", "~", "&", "←",
    ];
    let leaf = prop_oneof![4 => constants(NAMES), 1 => select(&["X", "_y"][..]).prop_map(Term::var)];
    leaf.prop_recursive(4, 24, 3, |inner| {
        (select(NAMES), vec(inner, 1..=3)).prop_map(|(name, args)| Term::compound(name, args))
    })
}

fn aima_term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![
        select(&["A", "M1"][..]).prop_map(Term::atom),
        select(&["x", "who"][..]).prop_map(Term::var),
        (0..9_i64).prop_map(Term::int)
    ];
    leaf.prop_recursive(3, 12, 3, |inner| vec(inner, 1..=3).prop_map(|args| Term::compound("F", args)))
}

fn reads_back(notation: Notation, term: Term) -> Result<(), TestCaseError> {
    let mut dialect = Dialect::new(notation);
    let text = dialect.print(&term);
    prop_assert_eq!(dialect.read_term(&text).map_err(|error| error.message), Ok(term.clone()), "{}", text);
    let goal = if notation == Notation::Logic {
        term
    } else {
        Term::compound(if notation == Notation::Aima { "P" } else { "p" }, [term])
    };
    let clause = Clause { head: goal.clone(), body: vec![goal.clone(), goal] };
    let program = dialect.read(&Source::new("test", dialect.print_clause(&clause)));
    prop_assert_eq!(program.clauses().map(|(clause, _)| clause).collect::<Vec<_>>(), [&clause]);
    Ok(())
}

proptest! {
    #![proptest_config(seeded(3_000))]

    #[test]
    fn printing_then_reading_changes_nothing_in_logic(term in logic_term()) {
        reads_back(Notation::Logic, term)?;
    }

    #[test]
    fn printing_then_reading_changes_nothing_in_prolog_or_ailog(term in prolog_term()) {
        reads_back(Notation::Prolog, term.clone())?;
        reads_back(Notation::Ailog, term)?;
    }

    #[test]
    fn printing_then_reading_changes_nothing_in_aima(term in aima_term()) {
        reads_back(Notation::Aima, term)?;
    }

    #[test]
    fn any_soup_of_tokens_is_read_and_its_errors_shown(
        pieces in vec(select(&["(", ")", "[", "]", "fact", "query", "?x", "X", " ", "\n", ".", ". ", ":-", "-->", "'", "\"", "\\", "0'", "“", "é", "/*", "%", "&", "==>", "|", ",", "1e", "{", "ask "][..]), 0..30),
    ) {
        for notation in Notation::ALL {
            let program = Dialect::new(notation).read(&Source::new("soup", pieces.concat()));
            prop_assert!(program.diagnostics.iter().all(|error| error.to_string().contains("soup")));
        }
    }
}

#[test]
fn logic_folds_case_and_spells_numbers_and_lists_one_way() {
    let (clauses, errors) = read(Notation::Logic, "logic> (! [P ?X nil 'a 01 1.0 -0 1.50 \"Hi\"])");
    assert_eq!((clauses, errors), (vec!["(fact (p ?x () (quote a) 1 1 0 1.5 \"Hi\"))".to_owned()], vec![]));
}

#[test]
fn a_broken_clause_costs_only_itself_and_gets_the_likely_repair() {
    let logic = [
        ("(fact (b ?x) (a ?x)", "add a `)`, most likely at the end of line 2"),
        ("(fact (b ?x)\n      (a ?x", "add 2 more `)`, most likely at the end of line 3"),
        ("(fact (b ?x)) (a ?x))", "remove it"),
        ("(fact (b \"oops))", "end it with `\"` on the same line"),
        ("(fact (b . ?x ?y))", "a dot stands just before the last part of a list: `(?first . ?rest)`"),
        ("(fcat (b 1))", "did you mean `fact`?"),
        ("fact (b 1))", "write `(fact ...)`"),
        ("(fact)", "write `(fact CONCLUSION HYPOTHESIS...)` or `(query RELATION...)`"),
    ];
    let prolog = [
        ("b(1)", "add a comma or a full stop after `)`"),
        ("b (1).", "remove the space between `b` and `(`"),
        ("b(X) :- X <= 1.", "write `=<` instead"),
        ("b(X) :- a(X.", "check that the brackets of this clause match"),
        ("b(X) :- write('oops), a(X).", "add the closing quote"),
        ("B(x).", "`B` is a variable: start a predicate or functor with a lower-case letter"),
        ("b(X) :- a(X),.", "finish what `,` begins, or remove it"),
    ];
    let cases = [
        (Notation::Logic, "(fact (a 1))", "(fact (c 'x))", &logic[..]),
        (Notation::Prolog, "a(1).", "c('X').", &prolog),
    ];
    for (notation, before, after, mistakes) in cases {
        let (whole, _) = read(notation, &format!("{before}\n{after}"));
        for (broken, help) in mistakes {
            assert_eq!(
                read(notation, &format!("{before}\n{broken}\n{after}")),
                (whole.clone(), vec![(2, help.to_string())]),
                "{broken}"
            );
        }
    }
}

#[test]
fn a_missing_and_a_surplus_parenthesis_do_not_cancel() {
    let (clauses, errors) = read(Notation::Logic, "(fact (a 1)\n(fact (b 2))\n(fact (c 3)))");
    assert_eq!(clauses, ["(fact (b 2))", "(fact (c 3))"]);
    assert_eq!(errors.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [1, 3]);
}

#[test]
fn a_relation_may_be_called_fact() {
    let (clauses, errors) = read(Notation::Logic, "(fact (fact (s ?n) ?f)\n(fact ?n ?g))");
    assert_eq!((clauses, errors), (vec!["(fact (fact (s ?n) ?f) (fact ?n ?g))".to_owned()], vec![]));
}

#[test]
fn the_textbooks_symbols_are_read_and_what_is_out_of_scope_is_refused() {
    assert_eq!(read(Notation::Ailog, "tell a ← b ∧ ~c.").0, ["a <- b & ~c."]);
    assert_eq!(
        read(Notation::Aima, "(A(x) ∧ B(x)) ⇒ C(x)  # note\nD(x) => E(x)").0,
        ["A(x) & B(x) ==> C(x)", "D(x) ==> E(x)"]
    );
    let messages = |notation, text| {
        Dialect::new(notation)
            .read(&Source::new("test", text))
            .diagnostics
            .into_iter()
            .map(|error| error.message)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        messages(Notation::Ailog, "askable a.\nassumable b.\nprob c:0.5."),
        ["askable", "assumable", "prob"].map(|word| format!("`{word}` is not supported"))
    );
    assert_eq!(
        messages(Notation::Aima, "A(x) | B(x)\n~A(x) ==> B(x)\nA(x) ==> B(x) & C(x)"),
        ["this sentence is not a definite clause"; 3]
    );
}

#[test]
fn aima_refuses_the_prolog_terms_that_it_could_not_print() {
    for text in ["P('')", "P(\"a b\")", "P([A])", "P({A})", "P(+)", "P(1.0Inf)"] {
        let (clauses, errors) = read(Notation::Aima, text);
        assert_eq!((clauses.len(), errors.len()), (0, 1), "{text}");
    }
}

#[test]
fn an_entry_ends_where_its_tokens_say() {
    let cases = [
        (Notation::Prolog, "p(X). % done", true),
        (Notation::Prolog, "% nothing", true),
        (Notation::Prolog, "X = '%'. % done", true),
        (Notation::Prolog, "p('lost).", true),
        (Notation::Prolog, "p(X) :- % not yet.", false),
        (Notation::Prolog, "p(X) :- X =..", false),
        (Notation::Ailog, "p(X) <-", false),
        (Notation::Logic, "(fact (says \";(\"))", true),
        (Notation::Logic, "(fact (p) ; )", false),
        (Notation::Aima, "King(John) # (", true),
        (Notation::Aima, "King(John", false),
    ];
    for (notation, text, is_complete) in cases {
        assert_eq!(Dialect::new(notation).is_complete(text), is_complete, "{text}");
    }
}
