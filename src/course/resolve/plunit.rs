//! Makes tests of an unchanged plunit file. Each becomes a query that succeeds where plunit would pass it.

use std::collections::HashSet;

use toml::Spanned;

use super::resolver::Resolver;
use crate::course::config::QuestionTable;
use crate::course::judging::{ChoicePoints, FirstReading, Judging, Plunit};
use crate::course::private::Private;
use crate::course::{Case, Compare, QueryTest, Task, Test};
use crate::engine::Search;
use crate::logic::{Clause, Term};
use crate::syntax::{
    Diagnostic, Dialect, Item, Notation, Origin, Program, Query, Source, TestBody, Unit, UnitTest, joined, listing,
};

/// Directives that mention these only run or set up the suite, so they are dropped.
const HARNESS: [&str; 8] =
    ["run_tests", "halt", "set_test_options", "load_test_files", "module", "encoding", "show_coverage", "style_check"];

fn call(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term::compound(name, args)
}

fn all_of(goals: &[Term]) -> Term {
    joined(goals, ",")
}

fn option<'o>(options: &'o [Term], name: &str) -> Option<&'o Term> {
    options
        .iter()
        .find(|option| option.name() == Some(name) && option.args().len() == 1)
        .map(|option| &option.args()[0])
}

fn is_harness(directive: &Term) -> bool {
    let names = || directive.subterms().filter_map(Term::name);
    names().any(|name| HARNESS.contains(&name) || name == "plunit")
        || directive.name() == Some("initialization") && directive.args().len() == 2
}

#[derive(Clone)]
enum Wanted {
    /// These checks must hold of the body's first answer.
    Success(Vec<Term>),
    Failure,
    Ball(Term),
    /// The body's answers are compared by a template, a comparison and a list.
    Answers([Term; 3], Order),
}

#[derive(Clone)]
enum Order {
    AsFound,
    Sorted,
}

/// Lists what each option wants, in order.
fn wanted(options: &[Term]) -> Result<Vec<Wanted>, String> {
    let mut wanted = Vec::new();
    for option in options {
        let answers = |compared: &Term, order| match (compared.name(), compared.args()) {
            (Some(name @ ("==" | "=:=" | "=" | "=@=")), [template, values]) => {
                Ok(Wanted::Answers([template.clone(), Term::atom(name), values.clone()], order))
            }
            _ => Err("`all` and `set` take a comparison such as `X == [a, b]`".to_owned()),
        };
        wanted.push(match (option.name().unwrap_or_default(), option.args()) {
            ("true", []) => Wanted::Success(Vec::new()),
            ("true", [check]) => Wanted::Success(vec![check.clone()]),
            ("==" | "=:=" | "=" | "=@=", [_, _]) => Wanted::Success(vec![option.clone()]),
            ("fail", []) => Wanted::Failure,
            ("throws" | "exception", [ball]) => Wanted::Ball(ball.clone()),
            ("error", [formal]) => Wanted::Ball(call("error", [formal.clone(), Term::var("_Context")])),
            ("error", [_, _]) => Wanted::Ball(option.clone()),
            ("all", [compared]) => answers(compared, Order::AsFound)?,
            ("set", [compared]) => answers(compared, Order::Sorted)?,
            ("nondet", [])
            | ("forall" | "setup" | "cleanup" | "condition" | "sto" | "occurs_check" | "timeout", [_]) => continue,
            _ => return Err(format!("plunit has no option `{option}`")),
        });
    }
    if wanted.len() > 1 && !wanted.iter().all(|one| matches!(one, Wanted::Success(_))) {
        return Err("this test asks for several outcomes at once".to_owned());
    }
    Ok(wanted)
}

fn together(wanted: &[Wanted]) -> Wanted {
    let checks = wanted.iter().flat_map(|one| if let Wanted::Success(checks) = one { &checks[..] } else { &[] });
    match wanted {
        [only] => only.clone(),
        _ => Wanted::Success(checks.cloned().collect()),
    }
}

/// Gives the value of the flag `occurs_check` that a test asks for, or else that its unit does.
fn occurs_check<'o>(unit: &'o Unit, test: &'o UnitTest) -> Option<&'o str> {
    test.options.iter().chain(&unit.options).find_map(|option| match (option.name()?, option.args()) {
        ("occurs_check", [flag]) => flag.name().filter(|flag| matches!(*flag, "true" | "false" | "error")),
        ("sto", [terms]) if terms.is_atom("finite_trees") => Some("true"),
        ("sto", [terms]) if terms.is_atom("rational_trees") => Some("false"),
        _ => None,
    })
}

/// Returns the goals that must all succeed, and then the same goals committed to the body's first answer.
fn goals_for(wanted: &Wanted, body: &[Term]) -> (Vec<Term>, Vec<Term>) {
    let (whole, [found, sorted, listed, ball]) =
        (all_of(body), ["_Found", "_Sorted", "_Listed", "_Ball"].map(Term::var));
    let plain = match wanted {
        Wanted::Success(checks) if checks.is_empty() => body.to_vec(),
        Wanted::Success(checks) => {
            let committed =
                call(";", [call("->", [all_of(checks), Term::atom("true")]), all_of(&["!", "fail"].map(Term::atom))]);
            return ([body, checks].concat(), [body, &[committed]].concat());
        }
        Wanted::Failure => vec![call("\\+", [whole])],
        Wanted::Ball(pattern) => {
            let must_throw = all_of(&[call("once", [whole]), Term::atom("fail")]);
            vec![
                call("catch", [must_throw, ball.clone(), Term::atom("true")]),
                call("subsumes_term", [pattern.clone(), ball]),
            ]
        }
        Wanted::Answers([template, comparison, values], Order::AsFound) => {
            vec![
                call("findall", [template.clone(), whole, found.clone()]),
                call("maplist", [comparison.clone(), values.clone(), found]),
            ]
        }
        Wanted::Answers([template, comparison, values], Order::Sorted) => vec![
            call("findall", [template.clone(), whole, found.clone()]),
            call("sort", [found, sorted.clone()]),
            call("sort", [values.clone(), listed.clone()]),
            call("maplist", [comparison.clone(), listed, sorted]),
        ],
    };
    (plain.clone(), plain)
}

/// A translator rewrites the goals of a plunit file to run beside a submission.
struct Translator<'a> {
    program: &'a Program,
    modules: HashSet<String>,
    argv: Term,
}

impl Translator<'_> {
    fn unqualified(&self, term: &Term, depth: usize) -> Term {
        match (term.name(), term.args()) {
            (Some(":"), [module, goal])
                if goal.name().is_some() && module.name().is_some_and(|name| self.modules.contains(name)) =>
            {
                self.unqualified(goal, depth)
            }
            (Some("current_prolog_flag"), [flag, value]) if flag.is_atom("argv") => {
                call("=", [value.clone(), self.argv.clone()])
            }
            (Some(name), args @ [_, ..]) if depth > 0 && term.as_cons().is_none() => {
                call(name, args.iter().map(|arg| self.unqualified(arg, depth - 1)))
            }
            _ => term.clone(),
        }
    }

    fn goal(&self, goal: &Term, private: &[&Private]) -> Term {
        private.iter().fold(self.unqualified(goal, 100), |goal, private| private.goal(Notation::Prolog, &goal))
    }

    /// Prints these items as a file of their own. What only SWI-Prolog reads is copied as it stands.
    fn text(&self, items: &[&(Item, Origin)], private: &[&Private]) -> String {
        let written = |term: Term| Dialect::write_canonical(&term) + " .\n";
        let sentence = |alike: &[&(Item, Origin)]| match (&alike[0].0, &alike[alike.len() - 1].0) {
            (_, Item::Directive(goal)) if is_harness(goal) => String::new(),
            (Item::Unsupported(_), _) => format!("{}\n", &self.program.source.text()[alike[0].1.span.clone()]),
            (Item::Directive(goal), _)
                if goal.name() == Some("set_prolog_flag") && goal.args()[0].is_atom("double_quotes") =>
            {
                String::new()
            }
            (Item::Directive(goal), _) => written(call(":-", [self.goal(goal, private)])),
            (Item::Clause(Clause { head, body }), _) if body.is_empty() => written(self.goal(head, private)),
            (Item::Clause(Clause { head, body }), _) => {
                written(call(":-", [self.goal(head, private), self.goal(&all_of(body), private)]))
            }
            _ => String::new(),
        };
        items.chunk_by(|(_, one), (_, next)| one.span.start == next.span.start).map(sentence).collect()
    }
}

/// Tests are named in file names, which some systems compare without case.
fn unique(name: &str, taken: &mut HashSet<String>) -> String {
    let name = if name.trim().is_empty() { "test" } else { name };
    let mut names = (1..).map(|number| if number == 1 { name.to_owned() } else { format!("{name} ({number})") });
    names.find(|name| taken.insert(name.trim().to_lowercase())).unwrap_or_default()
}

impl Resolver<'_> {
    /// `taken` are the names of the question's other tests, in lower case.
    pub fn plunit_tests(
        &mut self,
        question: &QuestionTable,
        file: &Spanned<String>,
        mut taken: HashSet<String>,
    ) -> Result<Vec<Test>, Diagnostic> {
        if self.dialect.notation() != Notation::Prolog {
            return Err(self.error(
                file,
                "plunit tests are for assignments in Prolog",
                "write `[[question.test]]` tables",
            ));
        }
        let mut dialect = self.dialect.clone();
        let program = dialect.read(&self.staff_file(file, "it is named by `plunit`")?);
        let suite = dialect.suite(&program)?;
        let is_foreign = |fault: &&Diagnostic| {
            program.items.iter().any(|(item, origin)| {
                matches!(item, Item::Unsupported(_))
                    && (origin.line..=program.source.line_of(origin.span.end)).contains(&fault.line)
            })
        };
        program
            .diagnostics
            .iter()
            .find(|fault| fault.is_error() && !is_foreign(fault))
            .map_or(Ok(()), |fault| Err(fault.clone()))?;
        let is_chosen = |unit: &&Unit| question.unit.as_ref().is_none_or(|name| *name.get_ref() == unit.name);
        if !suite.units.iter().any(|unit| is_chosen(&unit)) {
            let names: Vec<&str> = suite.units.iter().map(|unit| &*unit.name).collect();
            let help = if names.is_empty() {
                "put its tests between `begin_tests` and `end_tests`".to_owned()
            } else {
                format!("it has {}", listing(names))
            };
            return Err(self.error(
                question.unit.as_ref().unwrap_or(file),
                format!("{} has no such unit", file.get_ref()),
                help,
            ));
        }
        let loaded =
            program.items.iter().flat_map(|(item, _)| if let Item::Load(files) = item { &files[..] } else { &[] });
        let handed_in = self.file.file.iter().chain(&self.file.files).map(Spanned::get_ref);
        let stems = loaded
            .chain(handed_in)
            .map(|path| path.rsplit('/').next().unwrap_or(path).trim_end_matches(".pl").to_owned());
        let argv = Term::list(self.file.argv.iter().map(|word| Term::atom(&**word)).collect(), Term::nil());
        let translator = Translator { program: &program, modules: stems.chain(["user".to_owned()]).collect(), argv };

        let mut given = self.given_for(question, None)?;
        let (offered, stem) = (self.private.clone(), file.get_ref().replace('/', "-"));
        given.extend(self.generated(format!("{stem}.outside.pl"), translator.text(&suite.outside, &[&offered])));
        let mut tests = Vec::new();
        if let Some(unknown) =
            question.hidden_units.iter().find(|name| suite.units.iter().all(|unit| unit.name != **name))
        {
            return Err(self.error(file, format!("this file has no unit `{unknown}` to hide"), "check `hidden_units`"));
        }
        let mut units: Vec<&Unit> =
            suite.units.iter().filter(is_chosen).filter(|unit| option(&unit.options, "blocked").is_none()).collect();
        // Public tests get their names first, so that they have the same ones in a handout.
        units.sort_by_key(|unit| question.hidden_units.contains(&unit.name));
        for unit in units {
            let own = Private::of_unit(unit.helpers.iter().map(|(item, _)| item));
            let (private, mut helpers) = ([&own, &offered], translator.text(&unit.helpers, &[&own, &offered]));
            let mut queries = Vec::new();
            for test in unit
                .tests
                .iter()
                .filter(|test| ["blocked", "fixme"].iter().all(|name| option(&test.options, name).is_none()))
            {
                let body = body_of(test, &program.source, queries.len(), &mut helpers);
                let wanted = wanted(&test.options)
                    .map_err(|why| program.source.error(test.span.clone(), why).help("mend its options"))?;
                queries.push((unique(&test.name, &mut taken), test, body, wanted));
            }
            let unit_given = self.generated(format!("{stem}.{}.pl", crate::files::safe_name(&unit.name)), helpers);
            let given: Vec<usize> = given.iter().copied().chain(unit_given).collect();
            for (name, test, body, wanted) in queries.into_iter().filter(|(name, ..)| !question.skip.contains(name)) {
                let rename = |goal: &Term| translator.goal(goal, &private);
                let usual_check = question.occurs_check.or(self.file.occurs_check).unwrap_or(false);
                let (mut goals, judging) = translate(unit, test, &body, &wanted, usual_check, rename);
                let (limits, mut setup) = self.conditions(question, None, given.clone())?;
                setup.settings.are_assertions_fatal = true;
                setup.settings.occurs_check = occurs_check(unit, test).map_or(usual_check, |flag| flag == "true");
                if occurs_check(unit, test) == Some("error") {
                    goals.insert(0, call("set_prolog_flag", ["occurs_check", "error"].map(Term::atom)));
                }
                let query = Query { goals, vars: Vec::new(), expect: Vec::new() };
                let task = Task::Query(
                    QueryTest {
                        cases: vec![Case { inputs: Vec::new(), query: query.clone(), world: None }],
                        query,
                        inputs: Vec::new(),
                        guess: Vec::new(),
                        search: Search::Dfs,
                        compare: Compare::Succeeds,
                        up_to_size: None,
                        must_finish: false,
                        compare_output: false,
                        judging,
                        limits,
                        setup,
                    }
                    .into(),
                );
                tests.push(Test {
                    name,
                    hidden: question.hidden || question.hidden_units.contains(&unit.name),
                    weight: Test::WEIGHT,
                    task,
                });
            }
        }
        Ok(tests)
    }
}

/// An unsupported body becomes a clause among `helpers`, which shares its variables with the options by name.
fn body_of(test: &UnitTest, source: &Source, number: usize, helpers: &mut String) -> Vec<Term> {
    match &test.body {
        TestBody::Goals(goals) => goals.clone(),
        TestBody::Foreign(span) => {
            let shared = call("", test.options.iter().cloned())
                .vars()
                .into_iter()
                .filter(|var| !var.name().starts_with('_'))
                .map(Term::Var);
            let head = call(&format!("unit:test {number}"), shared);
            *helpers += &format!("{} :- {}\n", Dialect::write_canonical(&head), &source.text()[span.clone()]);
            vec![head]
        }
    }
}

/// Gives the goals of a test, and how they are judged. `rename` fits a goal to run beside a submission.
fn translate(
    unit: &Unit,
    test: &UnitTest,
    body: &[Term],
    wanted: &[Wanted],
    usual_check: bool,
    rename: impl Fn(&Term) -> Term,
) -> (Vec<Term>, Judging) {
    let generator = option(&test.options, "forall");
    // A condition that hands values to the test, or takes them from its generator, has to run with it.
    let in_use = call("", body.iter().chain(generator).cloned()).vars();
    let (binding, free): (Vec<&Term>, Vec<&Term>) = option(&test.options, "condition")
        .into_iter()
        .partition(|goal| goal.vars().iter().any(|var| in_use.contains(var)));
    let goals_wanting = |wanted: &[Wanted]| {
        let (plain, committed) = goals_for(&together(wanted), body);
        let [plain, mut committed] = [plain, committed]
            .map(|goals| with_setup(goals, unit, test, &binding).iter().map(&rename).collect::<Vec<_>>());
        committed.extend(committed.is_empty().then(|| Term::atom("true")));
        (plain, committed)
    };
    let (plain, goals) = goals_wanting(wanted);
    let first_reading =
        FirstReading { goals: goals_wanting(&wanted[..wanted.len().min(1)]).1, occurs_check: usual_check };
    let conditions: Vec<Term> = option(&unit.options, "condition").map(apart).iter().chain(free).map(&rename).collect();
    let condition = (!conditions.iter().all(|goal| goal.is_atom("true"))).then(|| Query {
        goals: conditions,
        vars: Vec::new(),
        expect: Vec::new(),
    });
    let is_meant_det = matches!(together(wanted), Wanted::Success(_))
        && generator.is_none()
        && !test.options.iter().any(|option| option.is_atom("nondet"));
    let choice_points = if is_meant_det { ChoicePoints::Warned } else { ChoicePoints::Allowed };
    let plunit = Some(Box::new(Plunit { condition, goals: plain, first_reading }));
    (goals, Judging { choice_points, plunit, ..Judging::default() })
}

/// A unit's options share no variable with its tests.
fn apart(goal: &Term) -> Term {
    goal.map_vars(|var| Term::var(&format!("_Unit{}", var.name().replace('#', ""))))
}

/// Cleaning up is left out, since each test starts from a fresh database and a failed cleanup fails no test.
fn with_setup(mut goals: Vec<Term>, unit: &Unit, test: &UnitTest, conditions: &[&Term]) -> Vec<Term> {
    let (once, generator) = (|goal: &Term| call("once", [goal.clone()]), option(&test.options, "forall"));
    let before = conditions.iter().copied().filter(|_| generator.is_none()).chain(option(&test.options, "setup"));
    goals.splice(..0, before.map(once));
    if let Some(generator) = generator {
        let cases: Vec<Term> = [generator.clone()].into_iter().chain(conditions.iter().copied().map(once)).collect();
        let quietly =
            |goal: &Term| call("ignore", [call("catch", [goal.clone(), Term::var("_Slip"), Term::atom("true")])]);
        goals.extend(option(&test.options, "cleanup").map(quietly));
        goals = vec![call("forall", [all_of(&cases), all_of(&goals)])];
    }
    goals.splice(..0, option(&unit.options, "setup").map(|goal| once(&apart(goal))));
    goals
}
