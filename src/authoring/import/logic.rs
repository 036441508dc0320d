//! Drafts an assignment from a Logic file whose queries are followed by `; expect` lines.

use indexmap::{IndexMap, IndexSet};
use toml::Table;

use super::draft::{Draft, file_name};
use super::scratch::{Scratch, Tried};
use crate::course::general_set;
use crate::engine::{Answer, canonical};
use crate::logic::Clause;
use crate::report::answer_line;
use crate::syntax::{Diagnostic, Dialect, Item, Notation, Program, Query, Source, clip};

const LOGIC: Notation = Notation::Logic;

fn clauses_of<'p>(program: &'p Program, relation: &str) -> Vec<&'p Clause> {
    program.clauses().map(|(clause, _)| clause).filter(|clause| LOGIC.is_about(&clause.head, relation)).collect()
}

pub fn draft(scratch: &Scratch, name: &str, tests: &Source, solution: &Source) -> Result<Draft, Diagnostic> {
    let dialect = Dialect::new(LOGIC);
    let (program, solved) = (dialect.clone().read(tests), dialect.clone().read(solution));
    let queries = || {
        program
            .items
            .iter()
            .filter_map(|(item, origin)| if let Item::Query(query) = item { Some((query, origin.line)) } else { None })
    };
    let asked: IndexSet<_> =
        queries().flat_map(|(query, _)| &query.goals).filter_map(|goal| LOGIC.relation_of(goal)).collect();
    // A relation that the solution leaves as it was handed out is data, unless the queries ask about nothing else.
    let is_data = |relation: &str| {
        let (own, theirs) = (clauses_of(&program, relation), clauses_of(&solved, relation));
        let is_stated = own.iter().all(|clause| clause.body.is_empty() && clause.head.is_ground());
        !own.is_empty()
            && (theirs.is_empty()
                || (own == theirs && (is_stated || (tests.text() != solution.text() && !asked.contains(relation)))))
    };
    let mut notes: Vec<String> = program
        .diagnostics
        .iter()
        .filter(|fault| fault.is_error())
        .map(|fault| format!("Line {} could not be read: {}.", fault.line, fault.message))
        .collect();
    let mut by_relation: IndexMap<&str, Vec<(&Query, usize)>> = IndexMap::new();
    for (query, line) in queries() {
        let relations = LOGIC.calls(&query.goals);
        let relation = asked.iter().map(|name| &**name).chain(["query"]).find(|name| {
            !is_data(name)
                && relations.iter().any(|call| LOGIC.relation_of(&call.goal).unwrap_or("query".into()) == *name)
        });
        match relation {
            _ if query.expect.is_empty() => {
                notes.push(format!("Left out: the query at line {line}, which has no `; expect` line."))
            }
            None => notes.push(format!("Left out: the query at line {line}, which asks only about given facts.")),
            Some(relation) => by_relation.entry(relation).or_default().push((query, line)),
        }
    }
    let loads = program.items.iter().filter(|(item, _)| matches!(item, Item::Load(_)));
    notes.extend(
        loads.map(|(_, origin)| format!("Left out: the `load` at line {}. List that file under `given`.", origin.line)),
    );

    let file = file_name(tests)
        .filter(|file| Notation::of_file(file) == Some(LOGIC))
        .unwrap_or_else(|| format!("{name}.logic"));
    let mut draft =
        Draft::new(name, file, by_relation.keys().map(|relation| format!("; {relation}\n\n")).collect(), solution);
    let data =
        program.clauses().filter(|(clause, _)| LOGIC.relation_of(&clause.head).is_some_and(|name| is_data(&name)));
    let data: String = data.map(|(_, origin)| format!("{}\n", &tests.text()[origin.span.clone()])).collect();
    if !data.is_empty() {
        draft.give(format!("{name}-given.logic"), data);
        notes.push(format!("The facts that come with the tests are now given, in {name}-given.logic."));
    }
    // A query that only the interpreter's depth limit ends is asked as it would have been.
    let mut searches: IndexMap<usize, Option<&str>> =
        by_relation.values().flatten().map(|(_, line)| (*line, None)).collect();
    for last_resort in [false, true] {
        draft.set("question", questions(&dialect, &by_relation, &searches));
        if searches.is_empty() {
            break;
        }
        let kept: Vec<&(&Query, usize)> =
            by_relation.values().flatten().filter(|(_, line)| searches.contains_key(line)).collect();
        for ((query, line), tried) in kept.into_iter().zip(scratch.try_out(&draft)?) {
            match disagreement(&dialect, query, &tried) {
                Some(why) if last_resort => {
                    notes.push(format!("Left out: the query at line {line}, since {}.", clip(&why, 300)));
                    searches.shift_remove(line);
                }
                Some(_) => searches[line] = Some("classic"),
                None => {}
            }
        }
    }
    if searches.is_empty() {
        let help =
            notes.first().map_or("write `; expect Success!` or `; expect Failed.` below each query", String::as_str);
        return Err(Diagnostic::about_file(tests.name(), "no query here can become a test").help(help));
    }
    draft.set("question", questions(&dialect, &by_relation, &searches));
    Ok(Draft { notes, ..draft })
}

fn questions(
    dialect: &Dialect,
    by_relation: &IndexMap<&str, Vec<(&Query, usize)>>,
    searches: &IndexMap<usize, Option<&str>>,
) -> Vec<Table> {
    let question = |(relation, queries): (&&str, &Vec<(&Query, usize)>)| {
        let test = |(query, line): &(&Query, usize)| {
            let keys = [
                ("name", Some(format!("line-{line}"))),
                ("query", Some(dialect.print_goals(&query.goals))),
                ("search", searches.get(line)?.map(String::from)),
            ];
            Some(keys.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?.into()))).collect::<Table>())
        };
        let tests: Vec<Table> = queries.iter().filter_map(test).collect();
        let mut table = (!tests.is_empty()).then(|| Draft::question(relation, tests.len()))?;
        table.insert("test".into(), tests.into());
        Some(table)
    };
    by_relation.iter().filter_map(question).collect()
}

/// Says why the solution does not give what the `; expect` lines say, if it does not.
fn disagreement(dialect: &Dialect, query: &Query, tried: &Tried) -> Option<String> {
    let answers = match &tried.result {
        Ok(snapshot) => &snapshot.cases[0].answers,
        Err((why, _)) => return Some(why.clone()),
    };
    let is_verdict = |line: &&String| ["success!", "failed."].contains(&&*line.trim().to_lowercase());
    let has_failed = query.expect.iter().any(|line| line.trim().eq_ignore_ascii_case("failed."));
    let listed = query
        .expect
        .iter()
        .filter(|line| !is_verdict(line) && !line.trim().is_empty())
        .map(|line| read_answer(dialect, query, line));
    let Some(listed) = listed.collect::<Option<Vec<Answer>>>() else {
        return Some("its `; expect` lines are not answers to it".into());
    };
    let (listed, agrees) = (general_set(&listed), has_failed == answers.is_empty());
    let is_same =
        listed.is_empty() || (listed.len() == answers.len() && listed.iter().all(|answer| answers.contains(answer)));
    let given = answers.iter().map(|answer| answer_line(dialect, query, answer)).collect::<Vec<_>>().join("; ");
    (!(agrees && is_same)).then(|| {
        format!(
            "the solution does not give what is expected, but {}",
            if answers.is_empty() { "no answer" } else { &given }
        )
    })
}

/// Reads a line such as `left: (a)  right: (b)`.
fn read_answer(dialect: &Dialect, query: &Query, line: &str) -> Option<Answer> {
    let all = dialect.read_term(&format!("({line})")).ok()?;
    let parts = all.as_list().0;
    let value =
        |name: &str| parts.chunks(2).find(|pair| pair[0].is_atom(&format!("{name}:")))?.get(1).copied().cloned();
    query.vars.iter().map(|var| value(var.name())).collect::<Option<Answer>>().map(|values| canonical(&values))
}
