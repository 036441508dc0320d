//! Converts between cells and the [`Term`]s that the rest of the grader uses.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Boxed, Cell, Step, Store, Tag};
use crate::logic::{Const, Term, Var};

/// Each part of an exported term is charged this many bytes, which covers its text too.
const EXPORTED_BYTES: usize = 64;

impl Store {
    /// Freezes `term`. Slot *n* is the *n*th of `vars`, to which new variables are added.
    pub fn import(&mut self, term: &Term, vars: &mut IndexSet<Var, FxBuildHasher>) -> Step<Cell> {
        let (mut built, mut pending) = (Vec::with_capacity(16), Vec::with_capacity(16));
        pending.push((term, 0));
        while let Some((term, args_done)) = pending.pop() {
            self.spend(4)?;
            let cell = match term {
                Term::Var(var) => Cell::new(Tag::Slot, vars.insert_full(var.clone()).0),
                Term::Const(constant) => self.constant(constant),
                Term::Compound(_, args) if args_done < args.len() => {
                    pending.extend([(term, args_done + 1), (&args[args_done], 0)]);
                    continue;
                }
                Term::Compound(name, _) => {
                    let (functor, first) = (self.bank.atom(name), built.len() - args_done);
                    let compound = self.bank.compound(functor, &built[first..]);
                    built.truncate(first);
                    compound
                }
            };
            built.push(cell);
        }
        Ok(built[0])
    }

    pub fn import_live(&mut self, term: &Term) -> Step<Cell> {
        let frozen = self.import(term, &mut IndexSet::default())?;
        self.thaw(frozen)
    }

    pub fn constant(&mut self, constant: &Const) -> Cell {
        match constant {
            Const::Atom(name) => self.bank.atom(name),
            Const::Int(value) => Cell::int(*value).unwrap_or_else(|| self.bank.integer((*value).into())),
            Const::BigInt(digits) => {
                self.meter.spent += quadratic_steps(digits.len() / 2) as u64;
                self.bank.integer(digits.parse().unwrap_or_default())
            }
            Const::Float(bits) => self.bank.boxed(Boxed::Float(*bits)),
            Const::Text(text) => self.bank.boxed(Boxed::Text(text.clone())),
        }
    }

    /// Converts a live or frozen cell. Slots become `_1`, `_2` and so on.
    pub fn export(&mut self, cell: Cell) -> Step<Term> {
        let (mut built, mut pending) = (Vec::with_capacity(16), Vec::with_capacity(16));
        pending.push((cell, 0));
        while let Some((cell, args_done)) = pending.pop() {
            let cell = self.deref(cell);
            if let Some(arg) = self.args(cell).get(args_done) {
                pending.extend([(cell, args_done + 1), (*arg, 0)]);
                self.hold(EXPORTED_BYTES)?;
                continue;
            }
            let term = match cell.tag() {
                Tag::Var => Term::var(&format!("_G{}", cell.index())),
                Tag::Slot => Term::var(&format!("_{}", cell.index() + 1)),
                Tag::Int => Term::int(cell.as_int().unwrap_or_default()),
                Tag::Boxed => self.export_boxed(cell)?,
                _ => {
                    let name = self.bank.name(self.functor(cell)).clone();
                    self.hold(name.len())?;
                    if args_done == 0 {
                        Term::atom(name)
                    } else {
                        Term::compound(name, built.drain(built.len() - args_done..))
                    }
                }
            };
            built.push(term);
        }
        Ok(built.swap_remove(0))
    }

    fn export_boxed(&mut self, cell: Cell) -> Step<Term> {
        let bytes = self.bank.unbox(cell).map_or(0, Boxed::bytes);
        self.hold(bytes)?;
        if let Some(Boxed::Big(_)) = self.bank.unbox(cell) {
            self.spend(quadratic_steps(bytes))?;
        }
        Ok(Term::Const(match self.bank.unbox(cell) {
            Some(Boxed::Big(value)) => {
                i64::try_from(value).map_or_else(|_| Const::BigInt(value.to_string().into()), Const::Int)
            }
            Some(Boxed::Float(bits)) => Const::Float(*bits),
            Some(Boxed::Text(text)) => Const::Text(text.clone()),
            None => Const::Int(0),
        }))
    }

    /// Exports a term that the caller will not keep, so its memory is not charged.
    pub fn export_briefly(&mut self, cell: Cell) -> Step<Term> {
        let held = self.meter.held;
        let term = self.export(cell);
        self.meter.held = held;
        term
    }
}

fn quadratic_steps(bytes: usize) -> usize {
    (bytes / 8).saturating_pow(2) / 4
}
