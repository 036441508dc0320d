//! Drafts an assignment from a plunit file, which stays as it is.

use std::path::Path;

use indexmap::IndexSet;
use toml::Table;

use super::draft::{Draft, file_name};
use super::scratch::{Scratch, Tried};
use crate::course::{is_plain_name, read_source};
use crate::logic::Term;
use crate::runner::Installation;
use crate::syntax::{
    Diagnostic, Dialect, Item, Notation, Program, Source, Suite, TestBody, clip, count, short_listing,
};

const MOST_NAMED: usize = 5;

fn some(names: &[&str]) -> String {
    short_listing(names.iter().map(|name| format!("`{name}`")), MOST_NAMED)
}

pub fn draft(
    scratch: &Scratch,
    name: &str,
    tests: &Source,
    solution: &Source,
    argv: &[String],
) -> Result<Draft, Diagnostic> {
    let solved = Dialect::new(Notation::Prolog).read(solution);
    let faults = |program: &Program| program.diagnostics.iter().filter(|fault| fault.is_error()).count();
    // The tests may use operators that only the solution declares.
    let operators: String = solved
        .items
        .iter()
        .filter(|(item, _)| item.as_directive().is_some_and(declares_operators))
        .map(|(_, origin)| format!("{}\n", &solution.text()[origin.span.clone()]))
        .collect();
    let mut dialect = Dialect::new(Notation::Prolog);
    let alone = dialect.clone().read(tests);
    dialect.read(&Source::new("operators.pl", &operators));
    let program = dialect.read(tests);
    let suite = dialect.suite(&program)?;
    if suite.units.is_empty() {
        return Err(Diagnostic::about_file(tests.name(), "this file has no plunit tests")
            .help("they stand between `:- begin_tests(NAME).` and `:- end_tests(NAME).`"));
    }
    let (data, submitted) = loaded_files(&program, solution);
    let file =
        submitted.into_iter().chain(file_name(solution)).find(|file| Notation::of_file(file) == Some(Notation::Prolog));
    let file = file.unwrap_or_else(|| format!("{name}.pl"));
    let mut draft = Draft::new(name, file, starter(&suite, &solved), solution);
    if !argv.is_empty() {
        draft.set("argv", argv.to_vec());
    }
    if faults(&program) < faults(&alone) {
        draft.give("operators.pl".into(), operators);
        draft.notes.push("The tests need the solution's operators, which are now given in operators.pl.".into());
    }
    for source in data {
        draft.notes.push(format!("The tests load {}, which is now a given file.", source.name()));
        draft.give(source.name().to_owned(), source.text().to_owned());
    }
    bring_solution_parts(&mut draft, &solved);
    let suite_file = file_name(tests)
        .filter(|own| draft.files.iter().all(|(other, _)| other != own))
        .unwrap_or_else(|| format!("{name}_tests.plt"));
    draft.files.push((suite_file.clone(), own_text(&suite, tests, &solved, &mut draft.notes).into()));

    let units: IndexSet<&str> = suite.units.iter().map(|unit| &*unit.name).collect();
    let question = |unit: &str, tests: usize, skip: &[&str]| {
        let mut table = Draft::question(unit, tests);
        table.extend([("plunit".to_owned(), suite_file.clone().into()), ("unit".to_owned(), unit.into())]);
        table.extend((!skip.is_empty()).then(|| ("skip".to_owned(), skip.to_vec().into())));
        table
    };
    draft.set("question", units.iter().map(|unit| question(unit, 1, &[])).collect::<Vec<Table>>());
    let tried = try_out(scratch, &mut draft)?;
    let mut questions = Vec::new();
    for (at, unit) in units.iter().enumerate() {
        let own = || tried.iter().filter(|one| one.question == at);
        let failed: Vec<&str> = own().filter(|one| one.result.is_err()).map(|one| &*one.name).collect();
        let (not_run, run): (Vec<_>, Vec<_>) = own()
            .filter_map(|one| Some((&*one.name, one.result.as_ref().ok()?)))
            .partition(|(_, own)| own.cases.is_empty());
        let not_run: Vec<&str> = not_run.into_iter().map(|(name, _)| name).collect();
        draft.notes.extend(own().filter_map(|one| {
            Some(format!(
                "Left out, under `skip`: {unit}/{}, since {}.",
                one.name,
                clip(&one.result.as_ref().err()?.0, 300)
            ))
        }));
        if !not_run.is_empty() {
            let advice = if tests.text().contains("argv") {
                " If they wait for an argument on the command line, give it with `--argv`."
            } else {
                ""
            };
            draft
                .notes
                .push(format!("Not run, as in plunit, since a condition fails: {} of {unit}.{advice}", some(&not_run)));
        }
        match run.len() {
            0 => draft.notes.push(format!("The unit {unit} has no test that runs, and makes no question.")),
            run => questions.push(question(unit, run, &failed)),
        }
    }
    note_what_is_no_test(&suite, &mut draft.notes);
    if questions.is_empty() {
        let error = Diagnostic::about_file(tests.name(), "the solution passes none of these tests");
        return Err(error.help(draft.notes.iter().take(3).cloned().collect::<Vec<_>>().join("\n")));
    }
    draft.set("question", questions);
    Ok(draft)
}

/// A test can rest on something that only SWI-Prolog does, such as the context of an error.
fn try_out(scratch: &Scratch, draft: &mut Draft) -> Result<Vec<Tried>, Diagnostic> {
    let (tried, mut theirs) = (scratch.try_out_patiently(draft)?, draft.clone());
    if tried.iter().all(|one| one.result.is_ok()) || Installation::get().is_none() {
        return Ok(tried);
    }
    theirs.set("prolog", "swipl");
    theirs.notes.push("Some tests pass only in SWI-Prolog itself, so `prolog = \"swipl\"` is set.".into());
    scratch.try_instead(tried, draft, theirs, |_| true)
}

fn declares_operators(directive: &Term) -> bool {
    directive.name() == Some("op")
        || (directive.name() == Some("use_module")
            && directive.args().iter().any(|file| file.name() == Some("library")))
}

fn loaded_paths(program: &Program) -> Vec<String> {
    let named = program.items.iter().flat_map(|(item, _)| match item {
        Item::Load(files) => files.clone(),
        Item::Include(file) => vec![file.clone()],
        _ => Vec::new(),
    });
    named.map(|path| if Path::new(&path).extension().is_some() { path } else { path + ".pl" }).collect()
}

/// Files that the solution loads stay beside it, since only the author knows which of them students may see.
fn bring_solution_parts(draft: &mut Draft, solved: &Program) {
    let (folder, mut pending) = (Path::new(solved.source.name()).with_file_name(""), loaded_paths(solved));
    while let Some(path) = pending.pop() {
        let path = path.trim_start_matches("./");
        let is_new = draft.files.iter().chain(&draft.solution_parts).all(|(known, _)| known != path);
        if let Some(source) =
            (is_new && path.split('/').all(is_plain_name)).then(|| read_source(&folder.join(path)).ok()).flatten()
        {
            let inner = &path[..path.rfind('/').map_or(0, |at| at + 1)];
            pending.extend(
                loaded_paths(&Dialect::new(Notation::Prolog).read(&source)).iter().map(|next| format!("{inner}{next}")),
            );
            draft.notes.push(format!("The solution loads {path}, which is now beside it. If you supply that to students, list it under `given`."));
            draft.solution_parts.push((path.to_owned(), source.text().into()));
        }
    }
}

/// Gives the data files that the tests load, and the other loaded names, which may be the submission's.
fn loaded_files(program: &Program, solution: &Source) -> (Vec<Source>, Vec<String>) {
    let heads = |source: &Source| -> IndexSet<String> {
        Dialect::new(Notation::Prolog)
            .read(source)
            .clauses()
            .filter_map(|(clause, _)| Some(clause.head.name()?.to_owned()))
            .collect()
    };
    let (mut data, mut submitted, solved) = (Vec::new(), Vec::new(), heads(solution));
    for path in loaded_paths(program) {
        let name = path.rsplit('/').next().unwrap_or_default().to_owned();
        let beside = read_source(&Path::new(program.source.name()).with_file_name("").join(&path))
            .ok()
            .map(|source| Source::new(&name, source.text()));
        match beside.filter(|source| Some(heads(source)).is_some_and(|own| !own.is_empty() && own.is_disjoint(&solved)))
        {
            _ if !is_plain_name(&name) => {}
            Some(source) => data.push(source),
            None => submitted.push(name),
        }
    }
    (data, submitted)
}

/// Gives the text of the tests, without any clauses of the solution that stand in the same file.
fn own_text(suite: &Suite, tests: &Source, solved: &Program, notes: &mut Vec<String>) -> String {
    let is_solved = |item: &Item| matches!(item, Item::Clause(clause) if solved.clauses().any(|(own, _)| own.head.name() == clause.head.name() && own.head.args().len() == clause.head.args().len()));
    let is_same_file = solved.source.text() == tests.text();
    let mut spans: Vec<_> = suite
        .outside
        .iter()
        .filter(|(item, _)| is_solved(item) || (is_same_file && matches!(item, Item::Unsupported(_))))
        .map(|(_, origin)| origin.span.clone())
        .collect();
    spans.dedup();
    let mut text = tests.text().to_owned();
    spans.iter().rev().for_each(|span| text.replace_range(span.clone(), ""));
    notes.extend((!spans.is_empty()).then(|| {
        format!(
            "Taken out of the copy of the tests: {} for predicates that students define.",
            count(spans.len(), "clause")
        )
    }));
    text
}

/// The starter names those predicates of the solution that the tests call.
fn starter(suite: &Suite, solved: &Program) -> String {
    let bodies = suite
        .units
        .iter()
        .flat_map(|unit| &unit.tests)
        .flat_map(|test| if let TestBody::Goals(goals) = &test.body { &goals[..] } else { &[] });
    let called: IndexSet<&str> = bodies.flat_map(Term::subterms).filter_map(Term::name).collect();
    let heads = solved.clauses().filter_map(|(clause, _)| {
        Some((clause.head.name().filter(|name| called.contains(name))?, clause.head.args().len()))
    });
    heads.collect::<IndexSet<_>>().into_iter().map(|(name, arity)| format!("% {name}/{arity}\n\n")).collect()
}

fn note_what_is_no_test(suite: &Suite, notes: &mut Vec<String>) {
    let has = |options: &[Term], name: &str| options.iter().any(|option| option.name() == Some(name));
    for unit in &suite.units {
        let named = |is_wanted: &dyn Fn(&[Term]) -> bool| -> Vec<&str> {
            unit.tests.iter().filter(|test| is_wanted(&test.options)).map(|test| &*test.name).collect()
        };
        for mark in ["blocked", "fixme"] {
            let marked = named(&|options| has(options, mark) || has(&unit.options, mark));
            notes.extend(
                (!marked.is_empty())
                    .then(|| format!("Not counted, as they are marked `{mark}`: {} of {}.", some(&marked), unit.name)),
            );
        }
        let ignored = named(&|options| ["timeout", "sto", "occurs_check"].iter().any(|name| has(options, name)));
        notes.extend((!ignored.is_empty()).then(|| {
            format!("`steps` and `occurs_check` stand in for the options `timeout` and `sto` of {}.", some(&ignored))
        }));
    }
    let stray = suite
        .outside
        .iter()
        .filter(|(item, _)| matches!(item, Item::Clause(clause) if clause.head.name() == Some("test")))
        .count();
    notes.extend(
        (stray > 0).then(|| format!("No test, as in plunit: {} for `test` outside any unit.", count(stray, "clause"))),
    );
}
