//! One assignment, open in a page.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::course::{Course, FileSource, QueryTest, Repairs};
use crate::engine::{Ending, Fault, Limits, Listing, Policy, QueryRequest, Search};
use crate::explain::Pictures;
use crate::grade::Grader;
use crate::picture::{self, Picture, PictureKind};
use crate::report::{plain_details, plain_repair};
use crate::runner::{Companion, EngineRunner, INSTALL_ADVICE, Submission, TestContext};
use crate::syntax::{Diagnostic, Unreadable, clip};
use crate::toplevel::{SHOWN_IF_STOPPED, answer_lines, read_pair, remark};
use crate::trace::Inquiry;
use crate::trust::Trust;

/// A browser's tab has less memory than a terminal, and its reader less patience.
const LIMITS: Limits = Limits { steps: 50_000_000, memory_bytes: 128 << 20, ..Limits::TEST };
const MOST_ERRORS: usize = 3;
const MOST_ANSWERS: usize = 500;

#[derive(Debug)]
struct HandoutFiles(BTreeMap<String, String>);

impl FileSource for HandoutFiles {
    fn bytes(&self, path: &Path) -> Result<Vec<u8>, Unreadable> {
        self.0.get(&*path.to_string_lossy()).map(|text| text.clone().into_bytes()).ok_or(Unreadable::Missing)
    }

    fn has(&self, path: &Path) -> bool {
        self.0.contains_key(&*path.to_string_lossy())
    }
}

/// What is typed into the box for queries, and what to draw of it.
#[derive(Deserialize)]
pub struct PageQuery {
    query: String,
    search: Option<Search>,
    picture: Option<PictureKind>,
    /// The proof of this answer is drawn, counted from 1.
    answer: Option<usize>,
    boxes: usize,
}

pub struct PageGrader(Grader);

impl PageGrader {
    pub fn open(handout: BTreeMap<String, String>, name: &str) -> Result<PageGrader, Diagnostic> {
        let assignment = Course::read_from(Arc::new(HandoutFiles(handout)), Path::new(""))?.read_assignment(name)?;
        let mut grader = Grader::new(assignment, Trust::Trusted)?;
        grader.pictures = Pictures::Drawn;
        Ok(PageGrader(grader))
    }

    fn submission(&self, texts: &[String]) -> Submission {
        let file =
            |(name, text): (&str, &String)| Submission::from_bytes(name.to_owned(), Ok(text.clone().into_bytes()));
        let mut files = self.0.assignment.files().zip(texts).map(file);
        let first = files.next().unwrap_or_else(|| Submission::new(self.0.assignment.file.clone(), Ok(String::new())));
        let companion = |Submission { name, text, path, .. }| Companion { name, text, path, is_listed: true };
        Submission { companions: files.map(companion).collect(), ..first }
    }

    /// Gives the report as `check` does, and what the page shows of each question.
    pub fn check(&self, texts: &[String], repair: bool) -> Result<Value, Diagnostic> {
        let (grader, submission) = (&self.0, self.submission(texts));
        let mut report = match repair && grader.assignment.repairs == Repairs::Students {
            true => grader.grade_and_repair(&submission, &|_| true)?,
            false => grader.grade(&submission)?,
        };
        let explanations: Vec<String> =
            report.questions.iter().map(|question| plain_details(&report, question)).collect();
        let shown = report.questions.iter_mut().zip(explanations).map(|(question, explanation)| {
            let picture =
                question.tests.iter_mut().find_map(|test| test.picture.take()).filter(|_| question.caused_by.is_none());
            let repair = question.repair.as_ref().map(plain_repair);
            json!({ "explanation": explanation, "picture": picture.as_ref().map(Picture::element), "repair": repair })
        });
        let shown: Vec<Value> = shown.collect();
        Ok(json!({ "report": report, "shown": shown }))
    }

    /// The program runs beside the given files of the first public test, and nothing is forbidden.
    pub fn ask(&self, texts: &[String], question: &PageQuery) -> Result<Value, Diagnostic> {
        let mut loaded = EngineRunner::new(&self.0.assignment, &self.submission(texts));
        let Some(mut test) = self
            .0
            .assignment
            .public_queries()
            .min_by_key(|test| test.cases[0].world.is_some())
            .map(|test| QueryTest::clone(test))
        else {
            return Err(Diagnostic::about_file("query", "this assignment has no program to ask").help(INSTALL_ADVICE));
        };
        test.setup.policy = Policy::default();
        let (program, dialect) = (loaded.program.clone(), loaded.dialect.clone());
        let (query, engine) =
            (dialect.read_query(&question.query)?, loaded.engine(&TestContext::of(&test, &test.cases[0], &[])));
        let search = question.search.unwrap_or(Search::default_for(dialect.notation()));
        let (take, listing) = (Some(MOST_ANSWERS), Listing::IfStoppedOnly(SHOWN_IF_STOPPED));
        let outcome = engine.solve(QueryRequest { take, listing, ..QueryRequest::new(&query, search, LIMITS) });
        if program.unsupported().is_some()
            || engine.unsupported().is_some()
            || matches!(outcome.ending, Ending::Failed(Fault::Unsupported(_)))
        {
            return Err(Diagnostic::about_file("query", "this needs SWI-Prolog").help(INSTALL_ADVICE));
        }
        let clauses: Vec<_> = program.clauses().collect();
        let inquiry = Inquiry {
            engine,
            clauses: &clauses,
            query: &query,
            search,
            settings: test.setup.settings,
            take: question.answer,
        };
        let picture = picture::of_query(inquiry, &program, question.picture, question.boxes.clamp(4, 2_000));
        let lines = answer_lines(&dialect, &query, &outcome);
        let rest = (outcome.count == MOST_ANSWERS).then(|| format!("These are the first {MOST_ANSWERS} answers."));
        Ok(json!({
            "errors": program.diagnostics.iter().filter(|own| own.is_error()).take(MOST_ERRORS).collect::<Vec<_>>(),
            "output": outcome.output,
            "lines": lines.iter().map(|line| clip(line, 2_000)).collect::<Vec<_>>(),
            "answers": outcome.answers.len(),
            "steps": outcome.steps,
            "remark": rest.or_else(|| remark(&dialect, &outcome)),
            "picture": picture.as_ref().ok().map(Picture::element),
            "isFolded": picture.as_ref().is_ok_and(|picture| picture.is_folded()),
            "undrawn": picture.err(),
        }))
    }

    pub fn unify(&self, left: &str, right: &str, occurs_check: bool) -> Result<Value, Diagnostic> {
        let dialect = &self.0.assignment.dialect;
        let [left, right] = read_pair(dialect, left, right)?;
        Ok(json!({ "picture": picture::unification(dialect, &left, &right, occurs_check).element() }))
    }
}
