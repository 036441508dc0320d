//! Splits a plunit file into its units and their tests.

use super::prolog::one_or_many;
use super::{Diagnostic, Dialect, Item, Origin, Program, Quoting, Source, Span};
use crate::logic::{Clause, Term};

pub struct Suite<'p> {
    pub outside: Vec<&'p (Item, Origin)>,
    pub units: Vec<Unit<'p>>,
}

pub struct Unit<'p> {
    pub name: String,
    pub options: Vec<Term>,
    pub span: Span,
    pub tests: Vec<UnitTest>,
    pub helpers: Vec<&'p (Item, Origin)>,
}

pub struct UnitTest {
    pub name: String,
    pub options: Vec<Term>,
    pub body: TestBody,
    pub span: Span,
}

pub enum TestBody {
    Goals(Vec<Term>),
    /// Only SWI-Prolog reads this body, so its text after `:-` is kept.
    Foreign(Span),
}

fn options_in(options: Option<&Term>) -> Vec<Term> {
    options.into_iter().flat_map(one_or_many).cloned().collect()
}

fn test(dialect: &Dialect, head: &Term, body: TestBody, span: &Span) -> Option<UnitTest> {
    let ([name] | [name, _], Some("test")) = (head.args(), head.name()) else { return None };
    let name = dialect.write(name, Quoting::Bare);
    Some(UnitTest { name, options: options_in(head.args().get(1)), body, span: span.clone() })
}

/// The first `:-` that has a whole head before it is the neck.
fn foreign_test(dialect: &Dialect, source: &Source, span: &Span) -> Option<UnitTest> {
    let text = Some(&source.text()[span.clone()]).filter(|text| text.starts_with("test("))?;
    let (neck, head) = text.match_indices(":-").find_map(|(at, _)| Some((at, dialect.read_term(&text[..at]).ok()?)))?;
    test(dialect, &head, TestBody::Foreign(span.start + neck + 2..span.end), span)
}

impl Dialect {
    pub fn suite<'p>(&self, program: &'p Program) -> Result<Suite<'p>, Diagnostic> {
        let (source, mut suite, mut open) =
            (&program.source, Suite { outside: Vec::new(), units: Vec::new() }, None::<Unit>);
        let is_unsupported = |(item, _): &&(Item, Origin)| matches!(item, Item::Unsupported(_));
        let items = match &program.items[..] {
            // An unsupported feature of the whole file comes last, and points back.
            [.., (_, before), (Item::Unsupported(_), last)] if last.span.start < before.span.start => {
                &program.items[..program.items.len() - 1]
            }
            items => items,
        };
        // A sentence that is read only in part has several items, of which the first is `Unsupported`.
        for alike in items.chunk_by(|(_, one), (_, next)| one.span.start == next.span.start) {
            let (entry @ (item, Origin { span, .. }), last) = (&alike[0], &alike[alike.len() - 1]);
            let directive = last.0.as_directive().map(|goal| (goal.name().unwrap_or_default(), goal.args()));
            match (directive, &mut open) {
                (Some(("begin_tests", [name, options @ ..])), None) => {
                    let name = self.write(name, Quoting::Bare);
                    open = Some(Unit {
                        name,
                        options: options_in(options.first()),
                        span: span.clone(),
                        tests: Vec::new(),
                        helpers: Vec::new(),
                    });
                }
                (Some(("begin_tests", _)), Some(unit)) => {
                    return Err(source
                        .error(span.clone(), format!("the unit `{}` has not ended", unit.name))
                        .help("add its `end_tests` before this"));
                }
                (Some(("end_tests", _)), Some(unit)) => {
                    unit.span.end = span.end;
                    suite.units.extend(open.take());
                }
                (_, Some(unit)) => {
                    let found = match item {
                        Item::Clause(Clause { head, body }) => test(self, head, TestBody::Goals(body.clone()), span),
                        _ => alike.iter().find(is_unsupported).and_then(|_| foreign_test(self, source, span)),
                    };
                    match found {
                        Some(found) => unit.tests.push(found),
                        None if is_unsupported(&entry) && source.text()[span.clone()].starts_with("test(") => {
                            return Err(source
                                .error(span.clone(), "the grader cannot read this test's options")
                                .help("move the comparison into its body"));
                        }
                        None => unit.helpers.extend(alike),
                    }
                }
                (_, None) => suite.outside.extend(alike),
            }
        }
        // As in plunit, the end of the file ends a unit too.
        suite.units.extend(open.map(|unit| Unit { span: unit.span.start..source.text().len(), ..unit }));
        Ok(suite)
    }
}
