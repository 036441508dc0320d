//! Encodes what passes between the grader and a student's program. Both are compiled from this file.
//!
//! A message is one line of fields, each its length, a colon and its escaped text. Terms are written from the
//! inside out, so that neither side recurses on their depth.

use super::logic::{Clause, Const, Substitution, Term, Var};

/// A call of a student's implementation holds no hint of the right answer.
#[derive(Clone, Debug)]
pub enum WireCall {
    Unify(Term, Term, Substitution),
    Forward { clauses: Vec<Clause>, query: Term },
    Backward { clauses: Vec<Clause>, goals: Vec<Term>, take: usize },
}

#[derive(Clone, Debug)]
pub enum WireReply {
    Answers(Vec<Substitution>),
    Panic { message: String, file: String, line: usize },
}

#[derive(Default)]
pub struct WireWriter(pub String);

impl WireWriter {
    fn field(&mut self, value: impl ToString) -> &mut WireWriter {
        let text = value.to_string().replace('\\', "\\b").replace('\n', "\\n").replace('\r', "\\r");
        self.0 += &format!("{}:{text}", text.len());
        self
    }

    fn term(&mut self, term: &Term) -> &mut WireWriter {
        let parts: Vec<&Term> = term.subterms().collect();
        self.field(parts.len());
        for part in parts.into_iter().rev() {
            match part {
                Term::Var(var) => self.field('v').field(var.name()).field(var.copy()),
                Term::Compound(name, args) => self.field('c').field(name).field(args.len()),
                Term::Const(Const::Int(value)) => self.field('i').field(value),
                Term::Const(Const::Float(bits)) => self.field('f').field(bits),
                Term::Const(Const::Text(text)) => self.field('t').field(text),
                Term::Const(Const::BigInt(digits)) => self.field('b').field(digits),
                atom => self.field('a').field(atom),
            };
        }
        self
    }

    fn list<T>(
        &mut self,
        items: &[T],
        write: impl for<'w> Fn(&'w mut WireWriter, &T) -> &'w mut WireWriter,
    ) -> &mut WireWriter {
        items.iter().fold(self.field(items.len()), write)
    }

    fn clauses(&mut self, clauses: &[Clause]) -> &mut WireWriter {
        self.list(clauses, |writer, clause| writer.term(&clause.head).list(&clause.body, WireWriter::term))
    }

    fn substitution(&mut self, theta: &Substitution) -> &mut WireWriter {
        self.list(&theta.iter().collect::<Vec<_>>(), |writer, (var, value)| {
            writer.field(var.name()).field(var.copy()).term(value)
        })
    }

    pub fn call(&mut self, call: &WireCall) -> &mut WireWriter {
        match call {
            WireCall::Unify(x, y, theta) => self.field('U').term(x).term(y).substitution(theta),
            WireCall::Forward { clauses, query } => self.field('F').clauses(clauses).term(query),
            WireCall::Backward { clauses, goals, take } => {
                self.field('B').clauses(clauses).list(goals, WireWriter::term).field(take)
            }
        }
    }

    pub fn reply(&mut self, reply: &WireReply) -> &mut WireWriter {
        match reply {
            WireReply::Panic { message, file, line } => self.field('P').field(message).field(file).field(line),
            WireReply::Answers(answers) => self.field('A').list(answers, WireWriter::substitution),
        }
    }
}

/// A reader gives `None` at the end of the text, and for anything malformed.
pub struct WireReader<'a>(pub &'a str);

impl WireReader<'_> {
    fn field(&mut self) -> Option<String> {
        let (length, rest) = self.0.split_once(':')?;
        let field;
        (field, self.0) = rest.split_at_checked(length.parse().ok()?)?;
        Some(field.replace("\\n", "\n").replace("\\r", "\r").replace("\\b", "\\"))
    }

    fn parse<T: std::str::FromStr>(&mut self) -> Option<T> {
        self.field()?.parse().ok()
    }

    fn var(&mut self) -> Option<Var> {
        Some(Var::new(&self.field()?).numbered(self.parse()?))
    }

    fn term(&mut self) -> Option<Term> {
        let mut built = Vec::new();
        for _ in 0..self.parse::<usize>()? {
            let term = match &*self.field()? {
                "v" => Term::Var(self.var()?),
                "c" => {
                    let (name, first) = (self.field()?, built.len().checked_sub(self.parse()?)?);
                    Term::compound(name, built.drain(first..).rev())
                }
                "i" => Term::int(self.parse()?),
                "f" => Term::Const(Const::Float(self.parse()?)),
                "t" => Term::Const(Const::Text(self.field()?.into())),
                "b" => Term::Const(Const::BigInt(self.field()?.into())),
                "a" => Term::atom(self.field()?),
                _ => return None,
            };
            built.push(term);
        }
        built.pop().filter(|_| built.is_empty())
    }

    fn list<T, C: FromIterator<T>>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<C> {
        (0..self.parse::<usize>()?).map(|_| read(self)).collect()
    }

    fn clauses(&mut self) -> Option<Vec<Clause>> {
        self.list(|reader| Some(Clause { head: reader.term()?, body: reader.list(WireReader::term)? }))
    }

    fn substitution(&mut self) -> Option<Substitution> {
        self.list(|reader| Some((reader.var()?, reader.term()?)))
    }

    pub fn call(&mut self) -> Option<WireCall> {
        Some(match &*self.field()? {
            "U" => WireCall::Unify(self.term()?, self.term()?, self.substitution()?),
            "F" => WireCall::Forward { clauses: self.clauses()?, query: self.term()? },
            "B" => WireCall::Backward {
                clauses: self.clauses()?,
                goals: self.list(WireReader::term)?,
                take: self.parse()?,
            },
            _ => return None,
        })
    }

    pub fn reply(&mut self) -> Option<WireReply> {
        Some(match &*self.field()? {
            "P" => WireReply::Panic { message: self.parse()?, file: self.parse()?, line: self.parse()? },
            "A" => WireReply::Answers(self.list(WireReader::substitution)?),
            _ => return None,
        })
    }
}
