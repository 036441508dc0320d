//! Checks `assignment.toml`, and turns it into an [`Assignment`].

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use toml::Spanned;

use crate::course::config::{self, AssignmentFile, LimitsTable, QuestionTable, TestTable};
use crate::course::domain::Domain;
use crate::course::private::Private;
use crate::course::starter::Starter;
use crate::course::{
    Assignment, Compare, FileSource, GivenAs, Language, QueryTest, Question, Setup, Task, Test, is_plain_name,
};
use crate::engine::{Indicator, Limits, Policy, Search, Settings};
use crate::logic::Term;
use crate::syntax::{Diagnostic, Dialect, Notation, Program, Query, Source, nearest};

pub struct Resolver<'a> {
    pub source: &'a Source,
    pub dialect: Dialect,
    pub file: &'a AssignmentFile,
    folder: &'a PathBuf,
    file_source: &'a dyn FileSource,
    course: &'a LimitsTable,
    pub given: Vec<(String, Program)>,
    pub private: Private,
    pub checkers: Vec<usize>,
    given_as: Vec<GivenAs>,
    /// A domain is `None` while it is being made, which shows up cycles.
    pub domains: BTreeMap<String, Option<Arc<Domain>>>,
}

pub fn assignment(
    name: &str,
    folder: PathBuf,
    file_source: &Arc<dyn FileSource>,
    course: &LimitsTable,
    is_handout: bool,
) -> Result<Assignment, Diagnostic> {
    let source = file_source.source(&folder.join(Assignment::FILE))?;
    let file: AssignmentFile = config::read(&source)?;
    let (first, later) = handed_in(&source, &file)?;
    let language = language(&source, &file, first)?;
    let notation =
        if let Language::Rules(notation) = language { notation } else { file.notation.unwrap_or(Notation::Prolog) };
    let (dialect, given, domains) = (Dialect::new(notation), Vec::new(), BTreeMap::new());
    let private = Private::default();
    let mut resolver = Resolver {
        source: &source,
        dialect,
        file: &file,
        folder: &folder,
        file_source: &**file_source,
        course,
        given,
        private,
        domains,
        checkers: Vec::new(),
        given_as: Vec::new(),
    };
    for name in &file.given {
        // Operators that these files declare hold for the queries and for every submission.
        resolver.dialect = resolver.read_given(name)?.1;
    }
    if let Some(choice) = file.prolog.as_ref().filter(|_| language != Language::Rules(Notation::Prolog)) {
        return Err(resolver.error(
            choice,
            "`prolog` means nothing where students hand in another notation",
            "remove it",
        ));
    }
    resolver.hide_helpers()?;
    resolver.read_checkers()?;
    for (name, table) in &file.domain {
        resolver.domain(name, table)?;
    }
    if file.question.is_empty() {
        return Err(
            Diagnostic::about_file(source.name(), "the assignment has no question").help("add a `[[question]]`")
        );
    }
    resolver.check_names(file.question.iter().map(|question| &question.name))?;
    let questions: Vec<Question> =
        file.question.iter().map(|question| resolver.question(question, language)).collect::<Result<_, _>>()?;
    let Resolver { dialect, given, given_as, .. } = resolver;
    let public_tests = file.question.iter().flat_map(|question| {
        question.test.iter().filter(|test| !test.hidden && !question.hidden).map(move |test| (question, test))
    });
    let public: Vec<_> =
        public_tests.flat_map(|(question, test)| question.given.iter().chain(&test.given)).chain(&file.given).collect();
    let mut public_given: BTreeSet<usize> =
        (0..given.len()).filter(|place| public.iter().any(|name| *name.get_ref() == given[*place].0)).collect();
    for test in
        questions.iter().flat_map(|question| &question.tests).filter(|test| !test.hidden).filter_map(Test::as_query)
    {
        public_given.extend(test.setup.given.iter().chain(test.judging.check.iter().flat_map(|check| &check.given)));
    }
    let suites: BTreeSet<&String> =
        file.question.iter().filter_map(|question| Some(question.plunit.as_ref()?.get_ref())).collect();
    Ok(Assignment {
        name: name.to_owned(),
        title: file.title.clone(),
        repairs: file.repairs,
        starter: match is_handout {
            true => Starter::Digests(file.starter_clauses.clone()),
            false => Starter::read(&**file_source, &folder, [first].into_iter().chain(later).map(Spanned::get_ref)),
        },
        folder,
        file_source: file_source.clone(),
        file: first.get_ref().clone(),
        later_files: later.iter().map(|name| name.get_ref().clone()).collect(),
        language,
        dialect,
        given,
        offers: file.offers.as_ref().map(|offers| offers.iter().map(|name| name.get_ref().clone()).collect()),
        prolog: file.prolog.as_ref().map(|choice| *choice.get_ref()).unwrap_or_default(),
        given_as,
        suites: suites.into_iter().cloned().collect(),
        public_given: public_given.into_iter().collect(),
        questions,
    })
}

fn handed_in<'f>(
    source: &Source,
    file: &'f AssignmentFile,
) -> Result<(&'f Spanned<String>, &'f [Spanned<String>]), Diagnostic> {
    let error = |at: &Spanned<String>, message: &str, help: &str| Err(source.error(at.span(), message).help(help));
    let (first, later) = match (&file.file, &file.files[..]) {
        (Some(only), []) => (only, &[][..]),
        (None, [first, later @ ..]) => (first, later),
        (Some(only), _) => return error(only, "`files` stands in place of `file`", "keep one of them"),
        (None, []) => return Err(source.error(0..0, "the key `file` is missing").help("add `file = ...`")),
    };
    let extension = |name: &Spanned<String>| name.get_ref().rsplit_once('.').map(|(_, extension)| extension.to_owned());
    for (at, name) in [first].into_iter().chain(later).enumerate() {
        match name.get_ref() {
            text if !is_plain_name(text) => {
                return error(name, "this is not the name of a file", "leave out any folder");
            }
            _ if at == 0 => {}
            text if text.ends_with(".rs") => return error(name, "an assignment in Rust is one file", "use `file`"),
            _ if extension(name) != extension(first) => {
                return error(name, "the files differ in their extensions", "give them the same");
            }
            _ if file.files[..at].contains(name) => return error(name, "this file is listed twice", "remove one"),
            _ => {}
        }
    }
    Ok((first, later))
}

fn language(source: &Source, file: &AssignmentFile, first: &Spanned<String>) -> Result<Language, Diagnostic> {
    let name = first.get_ref();
    let error = |message: &str, help: &str| source.error(first.span(), message).help(help);
    match file.notation.or(Notation::of_file(name)) {
        _ if name.ends_with(".rs") => Ok(Language::Rust),
        Some(notation) => Ok(Language::Rules(notation)),
        None => Err(error(
            "this extension names no notation",
            "use .logic, .pl, .ail, .fol or .rs, or add a `notation` key",
        )),
    }
}

impl Resolver<'_> {
    pub fn error<T>(&self, at: &Spanned<T>, message: impl Into<String>, help: impl AsRef<str>) -> Diagnostic {
        self.source.error(at.span(), message).help(help)
    }

    /// Moves a reader's diagnostic to the TOML string that it is about.
    pub fn inside(&self, text: &Spanned<String>, fault: &Diagnostic) -> Diagnostic {
        self.error(text, fault.message.clone(), fault.help.clone().unwrap_or_default())
    }

    pub fn term(&self, dialect: &Dialect, text: &Spanned<String>) -> Result<Term, Diagnostic> {
        dialect.read_term(text.get_ref()).map_err(|fault| self.inside(text, &fault))
    }

    /// Names become file names, and some file systems ignore case.
    fn check_names<'n>(&self, mut names: impl Iterator<Item = &'n Spanned<String>>) -> Result<(), Diagnostic> {
        let mut seen = HashSet::new();
        names.try_for_each(|name| match name.get_ref().trim() {
            "" => Err(self.error(name, "the name is empty", "give it a short one")),
            text if !seen.insert(text.to_lowercase()) => {
                Err(self.error(name, format!("the name `{text}` is used twice"), "rename one"))
            }
            _ => Ok(()),
        })
    }

    fn read_given(&mut self, name: &Spanned<String>) -> Result<(usize, Dialect), Diagnostic> {
        let mut dialect = self.dialect.clone();
        if let Some(known) = self.given.iter().position(|(known, _)| known == name.get_ref()) {
            return Ok((known, dialect));
        }
        let program = dialect.read(&self.staff_file(name, "it is listed under `given` or `checkers`")?);
        if let Some(error) = program.first_error() {
            return Err(error.clone());
        }
        Ok((self.add_given(name.get_ref().clone(), program, GivenAs::File), dialect))
    }

    fn add_given(&mut self, name: String, program: Program, how: GivenAs) -> usize {
        self.given.push((name, program));
        self.given_as.push(how);
        self.given.len() - 1
    }

    pub fn staff_file(&self, name: &Spanned<String>, why: &str) -> Result<Source, Diagnostic> {
        if !name.get_ref().split('/').all(is_plain_name) {
            return Err(self.error(
                name,
                "this file must be inside the assignment's folder",
                "move it there, and name it from there",
            ));
        }
        self.file_source.source(&self.folder.join(name.get_ref())).map_err(|fault| fault.help(why))
    }

    /// Adds a program that is made from a plunit file, and returns its index unless it is empty.
    pub fn generated(&mut self, name: String, text: String) -> Option<usize> {
        let known = self.given.iter().position(|(known, program)| *known == name && program.source.text() == text);
        known.or_else(|| {
            let program = (!text.is_empty()).then(|| self.dialect.clone().read(&Source::verbatim(&name, text)))?;
            Some(self.add_given(name, program, GivenAs::Extract))
        })
    }

    /// Checkers may call the staff's helpers, but a query cannot call what they define.
    fn read_checkers(&mut self) -> Result<(), Diagnostic> {
        let notation = self.dialect.notation();
        for name in &self.file.checkers {
            let tests = self
                .file
                .question
                .iter()
                .flat_map(|question| question.test.iter().flat_map(|test| &test.given).chain(&question.given));
            if self.file.given.iter().chain(tests).any(|given| given == name) {
                return Err(self.error(
                    name,
                    "a file of checkers cannot be `given` too",
                    "checkers see the given files anyway",
                ));
            }
            let (place, _) = self.read_given(name)?;
            self.private.rename_in(notation, &mut self.given[place].1);
            self.given_as[place] = GivenAs::Checker;
            self.checkers.push(place);
        }
        Ok(())
    }

    /// Without `offers`, students are offered all that is given.
    fn hide_helpers(&mut self) -> Result<(), Diagnostic> {
        let (Some(offers), notation) = (&self.file.offers, self.dialect.notation()) else { return Ok(()) };
        for question in &self.file.question {
            question
                .test
                .iter()
                .map(Some)
                .chain([None])
                .try_for_each(|test| self.given_for(question, test).map(drop))?;
        }
        let all = Private::all_of(notation, self.given.iter().map(|(_, program)| program));
        self.private = all.clone();
        let patterns = self.file.world.values().flat_map(|world| &world.get_ref().facts);
        let patterns: Vec<Term> =
            patterns.map(|table| self.term(&self.dialect, &table.fact)).collect::<Result<_, _>>()?;
        // A handout may omit the file that defines an offered relation.
        let is_handout = self.file.question.iter().any(|question| question.hidden_tests > 0);
        for name in offers {
            let may_be_elsewhere = is_handout
                || patterns
                    .iter()
                    .any(|fact| notation.relation_of(fact).as_deref() == name.get_ref().split('/').next());
            if !self.private.offer(name.get_ref()) && !all.clone().offer(name.get_ref()) && !may_be_elsewhere {
                let help = nearest(name.get_ref(), all.names())
                    .map_or("list the relations that students may use".to_owned(), |near| {
                        format!("did you mean `{near}`?")
                    });
                return Err(self.error(name, format!("no given file defines `{}`", name.get_ref()), help));
            }
        }
        self.given.iter_mut().for_each(|(_, program)| self.private.rename_in(notation, program));
        Ok(())
    }

    fn question(&mut self, table: &QuestionTable, language: Language) -> Result<Question, Diagnostic> {
        let has_tests = !table.test.is_empty() || table.hidden_tests > 0 || table.plunit.is_some();
        if has_tests == table.manual {
            let (message, help) = match has_tests {
                true => ("a `manual` question has no tests", "give the tests a question of their own"),
                false => ("this question has no test", "add a `[[question.test]]` below it, or `manual = true`"),
            };
            return Err(self.error(&table.name, message, help));
        }
        self.check_names(table.test.iter().map(|test| &test.name))?;
        let mut tests = Vec::new();
        for test in &table.test {
            self.check_keys(test, language)?;
            let task = match language {
                Language::Rules(_) => Task::Query(self.query_test(table, test)?.into()),
                Language::Rust => Task::Algorithm(self.algorithm_test(table, test)?),
            };
            let weight = test.weight.map_or(Test::WEIGHT, |weight| weight.as_f64());
            if weight == 0.0 {
                return Err(self.error(&test.name, "a weight is more than 0", "leave the test out instead"));
            }
            tests.push(Test { name: test.name.get_ref().clone(), hidden: test.hidden || table.hidden, weight, task });
        }
        match &table.plunit {
            Some(file) => {
                let taken = tests.iter().map(|test| test.name.trim().to_lowercase()).collect();
                tests.extend(self.plunit_tests(table, file, taken)?);
            }
            None if table.unit.is_some() || !table.hidden_units.is_empty() || !table.skip.is_empty() => {
                return Err(self.error(
                    &table.name,
                    "`unit`, `hidden_units` and `skip` need a plunit file",
                    "add `plunit = FILE`",
                ));
            }
            None => {}
        }
        let (name, tests_withheld) = (table.name.get_ref().clone(), table.hidden_tests as usize);
        Ok(Question {
            name,
            points: table.points,
            partial: table.partial,
            manual: table.manual,
            hint: table.hint.clone(),
            tests,
            tests_withheld,
        })
    }

    /// Refuses a key that is meant for the other kind of assignment, rather than ignore it.
    fn check_keys(&self, test: &TestTable, language: Language) -> Result<(), Diagnostic> {
        let keys: &[_] = match language {
            Language::Rust => &[
                ("search", test.search.is_some()),
                ("steps", test.steps.is_some()),
                ("compare", test.compare.is_some()),
                ("up_to_size", test.up_to_size.is_some()),
                ("must_finish", test.must_finish.is_some()),
                ("compare_output", test.compare_output.is_some()),
                ("for_each", test.for_each.is_some()),
                ("guess", !test.guess.is_empty()),
                ("check", test.check.is_some()),
                ("any_order", !test.any_order.is_empty()),
                ("tolerance", test.tolerance.is_some()),
                ("deterministic", test.deterministic),
                ("throws", test.throws.is_some()),
                ("input", test.input.is_some()),
                ("world", test.world.is_some()),
                ("facts", test.facts.is_some()),
            ],
            Language::Rules(_) => &[
                ("algorithm", test.algorithm.is_some()),
                ("notation", test.notation.is_some()),
                ("terms", test.terms.is_some()),
                ("clauses", test.clauses.is_some()),
                ("take", test.take.is_some()),
                ("theta", test.theta.is_some()),
                ("variety", test.variety.is_some()),
            ],
        };
        let kind = if language == Language::Rust { "a Rust file" } else { "a rule file" };
        let stray = keys.iter().find(|(_, is_set)| *is_set);
        stray.map_or(Ok(()), |(key, _)| {
            Err(self.error(&test.name, format!("`{key}` means nothing in a test of {kind}"), "remove it"))
        })
    }

    pub fn query(&self, dialect: &Dialect, test: &TestTable) -> Result<Query, Diagnostic> {
        let text = test.query.as_ref().ok_or_else(|| self.error(&test.name, "this test has no `query`", "add one"))?;
        let mut query = dialect.read_query(text.get_ref()).map_err(|fault| self.inside(text, &fault))?;
        query.goals.iter_mut().for_each(|goal| *goal = self.private.goal(dialect.notation(), goal));
        Ok(query)
    }

    pub fn given_for(&mut self, question: &QuestionTable, test: Option<&TestTable>) -> Result<Vec<usize>, Diagnostic> {
        let mut places = Vec::new();
        for name in self.file.given.iter().chain(&question.given).chain(test.iter().flat_map(|test| &test.given)) {
            let (place, _) = self.read_given(name)?;
            places.extend((!places.contains(&place)).then_some(place));
        }
        Ok(places)
    }

    fn query_test(&mut self, question: &QuestionTable, test: &TestTable) -> Result<QueryTest, Diagnostic> {
        let (file, query) = (self.file, self.query(&self.dialect, test)?);
        let search =
            test.search.or(question.search).or(file.search).unwrap_or(Search::default_for(self.dialect.notation()));
        let (compare, compare_output) = (test.compare.unwrap_or_default(), test.compare_output.unwrap_or(false));
        if !search.is_depth_first() && (matches!(compare, Compare::Bag | Compare::Ordered) || compare_output) {
            let message = format!(
                "`{search}` search gives a set of answers, so neither order, duplicates nor output can be compared"
            );
            return Err(self.error(&test.name, message, "add `search = \"dfs\"`, or compare sets"));
        }
        self.refuse_conflicts(question, test, search)?;
        let (inputs, cases) = self.cases(&query, test)?;
        let guess = self.guessed(&cases[0].query, test)?;
        let (given, must_finish) = (self.given_for(question, Some(test))?, test.must_finish.unwrap_or(false));
        let judging = self.judging(question, test, &cases[0].query, &given)?;
        let (limits, setup) = self.conditions(question, Some(test), given)?;
        Ok(QueryTest {
            query,
            inputs,
            cases,
            guess,
            search,
            compare,
            up_to_size: test.up_to_size,
            must_finish,
            compare_output,
            judging,
            limits,
            setup,
        })
    }

    pub fn conditions(
        &self,
        question: &QuestionTable,
        test: Option<&TestTable>,
        given: Vec<usize>,
    ) -> Result<(Limits, Setup), Diagnostic> {
        let file = self.file;
        let limits = Limits {
            steps: test
                .and_then(|test| test.steps)
                .or(question.steps)
                .or(file.steps)
                .or(self.course.steps)
                .map_or(Limits::TEST.steps, |steps| steps.get()),
            memory_bytes: file
                .memory_mb
                .or(self.course.memory_mb)
                .map_or(Limits::TEST.memory_bytes, |mb| usize::from(mb.get().min(4096)).saturating_mul(1 << 20)),
            ..Limits::TEST
        };
        let settings = Settings {
            occurs_check: test
                .and_then(|test| test.occurs_check)
                .or(question.occurs_check)
                .or(file.occurs_check)
                .unwrap_or(true),
            depth_limit: file.depth_limit.unwrap_or(Settings::default().depth_limit),
            ..Settings::default()
        };
        let policy = Policy {
            forbid: self.indicators(file.forbid.iter().chain(&question.forbid))?,
            allow: question
                .allow
                .as_ref()
                .or(file.allow.as_ref())
                .map(|allow| self.indicators(allow.iter()))
                .transpose()?,
            own: Vec::new(),
        };
        Ok((limits, Setup { given, policy, settings }))
    }

    /// Checks `forbid` and `allow`, where a misspelt entry would silently do nothing.
    fn indicators<'n>(
        &self,
        entries: impl Iterator<Item = &'n Spanned<Indicator>>,
    ) -> Result<Vec<Indicator>, Diagnostic> {
        let check = |entry: &Spanned<Indicator>| match entry.get_ref() {
            known if known.is_provided() => Ok(known.clone()),
            unknown => Err(self.error(
                entry,
                format!("`{unknown}` is not a built-in or library predicate"),
                "check its name and arity",
            )),
        };
        entries.map(check).collect()
    }
}
