//! Suggests the generated tests and guesses that would make an imported assignment strong.

use indexmap::{IndexMap, IndexSet};
use toml::Value;

use crate::course::Assignment;
use crate::logic::{Const, Term};
use crate::runner::Submission;
use crate::syntax::{Dialect, Notation};

const MOST_VALUES: usize = 8;

fn listed<'t>(dialect: &Dialect, values: impl IntoIterator<Item = &'t Term>) -> Value {
    let mut texts: Vec<String> =
        values.into_iter().map(|value| dialect.print(value)).collect::<IndexSet<_>>().into_iter().collect();
    texts.sort_by_key(String::len);
    texts.truncate(MOST_VALUES);
    texts.into()
}

/// Writes the keys of a domain that holds values like these.
fn domain(dialect: &Dialect, values: &[Term]) -> String {
    let integers: Option<Vec<i64>> = values
        .iter()
        .map(|value| if let Term::Const(Const::Int(number)) = value { Some(*number) } else { None })
        .collect();
    let items: Vec<&Term> = values.iter().flat_map(|value| value.as_list().0).collect();
    let are_flat_lists = values.iter().all(|value| value.as_list().1.is_atom(Term::NIL))
        && items.iter().all(|item| item.args().is_empty());
    match integers.and_then(|all| Some((*all.iter().min()?, *all.iter().max()?))) {
        Some((low, high)) => {
            format!("integers = [{low}, {}]", high.clamp(low.saturating_add(5), low.saturating_add(30)))
        }
        None if are_flat_lists && !items.is_empty() => {
            format!("lists_of = {}\nup_to = 6", listed(dialect, items))
        }
        None => format!("values = {}", listed(dialect, values)),
    }
}

/// Writes comments for the end of `assignment.toml`: a question for each tested relation, ready to uncomment.
pub fn suggestions(assignment: &Assignment, solution: &Submission) -> String {
    let (dialect, notation) = (&assignment.dialect, assignment.dialect.notation());
    let program = solution.read(assignment, &mut dialect.clone());
    let defined: IndexSet<_> = program.clauses().filter_map(|(clause, _)| notation.relation_of(&clause.head)).collect();
    let mut calls: IndexMap<(String, usize), Vec<Term>> = IndexMap::new();
    for call in
        notation.calls(assignment.tests().filter_map(|(_, test)| test.as_query()).flat_map(|test| &test.query.goals))
    {
        if let Some(name) = notation.relation_of(&call.goal).filter(|name| call.extra == 0 && defined.contains(name)) {
            calls
                .entry((name.to_string(), notation.arguments_of(&call.goal).len()))
                .or_default()
                .push(call.goal.clone());
        }
    }
    let mut text = String::new();
    for ((name, arity), goals) in &calls {
        let variable = |at: usize| format!("{}{}", if notation == Notation::Logic { "a" } else { "A" }, at + 1);
        let seen = |at: usize| {
            goals.iter().map(|goal| notation.arguments_of(goal)[at].clone()).filter(Term::is_ground).collect::<Vec<_>>()
        };
        // The result is the argument that is most often left open, or else the last of several.
        let result =
            (0..*arity).rev().min_by_key(|at| seen(*at).len()).filter(|at| *arity > 1 || seen(*at).len() < goals.len());
        let inputs: Vec<usize> = (0..*arity).filter(|at| Some(*at) != result && !seen(*at).is_empty()).collect();
        let label = |at: usize| Value::from(format!("{name}-{arity}-{}", at + 1));
        let query = dialect
            .print(&notation.with_arguments(&goals[0], (0..*arity).map(|at| Term::var(&variable(at))).collect()));
        let mut lines: Vec<String> =
            inputs.iter().map(|at| format!("[domain.{}]\n{}", label(*at), domain(dialect, &seen(*at)))).collect();
        lines.push(format!(
            "[[question]]\nname = {}\npoints = 1\n[[question.test]]\nname = \"generated\"\nquery = {}",
            Value::from(format!("{name}-{arity}-generated")),
            Value::from(query)
        ));
        let for_each: Vec<String> = inputs.iter().map(|at| format!("{} = {}", variable(*at), label(*at))).collect();
        lines.extend((!inputs.is_empty()).then(|| format!("for_each = {{ {} }}\nrandom = 40", for_each.join(", "))));
        lines.extend(result.map(|at| format!("guess = [\"{}\"]", variable(at))));
        text += &format!("#\n{}", lines.join("\n").lines().map(|line| format!("# {line}\n")).collect::<String>());
    }
    let heading = "\n## Examples let wrong programs through, and tell the feedback little. These tests ask the solution about many\n\
        ## values, and with guesses. Keep each domain to what your text promises, uncomment, and run `grader bless`.\n";
    if text.is_empty() { text } else { format!("{heading}{text}") }
}
