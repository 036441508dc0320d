//! What passes between the grader and a student's program. Both are compiled from this file.
//!
//! A message is a run of fields, each its length, a colon and its text. Terms are written from the
//! inside out, so that neither side recurses on their depth.

use super::logic::{Clause, Const, Substitution, Term, Var};

/// One call of a student's implementation. It holds no hint of the right answer.
#[derive(Clone, Debug)]
pub enum Call {
    Unify(Term, Term, Substitution),
    Forward { clauses: Vec<Clause>, query: Term },
    Backward { clauses: Vec<Clause>, goals: Vec<Term>, take: usize },
}

#[derive(Clone, Debug)]
pub enum Reply {
    /// With how many bytes the program has printed so far.
    Answers {
        answers: Vec<Substitution>,
        output_length: usize,
    },
    Panic {
        message: String,
        file: String,
        line: usize,
    },
}

#[derive(Default)]
pub struct Writer(pub String);

impl Writer {
    fn field(&mut self, value: impl ToString) -> &mut Writer {
        let text = value.to_string();
        self.0 += &format!("{}:{text}", text.len());
        self
    }

    fn term(&mut self, term: &Term) -> &mut Writer {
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

    fn list<T>(&mut self, items: &[T], write: impl for<'w> Fn(&'w mut Writer, &T) -> &'w mut Writer) -> &mut Writer {
        items.iter().fold(self.field(items.len()), write)
    }

    fn clauses(&mut self, clauses: &[Clause]) -> &mut Writer {
        self.list(clauses, |writer, clause| writer.term(&clause.head).list(&clause.body, Writer::term))
    }

    fn substitution(&mut self, theta: &Substitution) -> &mut Writer {
        self.list(&theta.iter().collect::<Vec<_>>(), |writer, (var, value)| {
            writer.field(var.name()).field(var.copy()).term(value)
        })
    }

    pub fn call(&mut self, call: &Call) -> &mut Writer {
        match call {
            Call::Unify(x, y, theta) => self.field('U').term(x).term(y).substitution(theta),
            Call::Forward { clauses, query } => self.field('F').clauses(clauses).term(query),
            Call::Backward { clauses, goals, take } => {
                self.field('B').clauses(clauses).list(goals, Writer::term).field(take)
            }
        }
    }

    pub fn reply(&mut self, reply: &Reply) -> &mut Writer {
        match reply {
            Reply::Panic { message, file, line } => self.field('P').field(message).field(file).field(line),
            Reply::Answers { answers, output_length } => {
                self.field('A').list(answers, Writer::substitution).field(output_length)
            }
        }
    }
}

/// Gives `None` at the end of the text, and for anything malformed.
pub struct Reader<'a>(pub &'a str);

impl<'a> Reader<'a> {
    fn field(&mut self) -> Option<&'a str> {
        let (length, rest) = self.0.split_once(':')?;
        let field;
        (field, self.0) = rest.split_at_checked(length.parse().ok()?)?;
        Some(field)
    }

    fn parse<T: std::str::FromStr>(&mut self) -> Option<T> {
        self.field()?.parse().ok()
    }

    fn var(&mut self) -> Option<Var> {
        Some(Var::new(self.field()?).numbered(self.parse()?))
    }

    fn term(&mut self) -> Option<Term> {
        let mut built = Vec::new();
        for _ in 0..self.parse::<usize>()? {
            let term = match self.field()? {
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
        self.list(|reader| Some(Clause { head: reader.term()?, body: reader.list(Reader::term)? }))
    }

    fn substitution(&mut self) -> Option<Substitution> {
        self.list(|reader| Some((reader.var()?, reader.term()?)))
    }

    pub fn call(&mut self) -> Option<Call> {
        Some(match self.field()? {
            "U" => Call::Unify(self.term()?, self.term()?, self.substitution()?),
            "F" => Call::Forward { clauses: self.clauses()?, query: self.term()? },
            "B" => Call::Backward { clauses: self.clauses()?, goals: self.list(Reader::term)?, take: self.parse()? },
            _ => return None,
        })
    }

    pub fn reply(&mut self) -> Option<Reply> {
        Some(match self.field()? {
            "P" => Reply::Panic { message: self.parse()?, file: self.parse()?, line: self.parse()? },
            "A" => Reply::Answers { answers: self.list(Reader::substitution)?, output_length: self.parse()? },
            _ => return None,
        })
    }
}
