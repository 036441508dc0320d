//! Implements the built-ins that test a term's type, take it apart and build it.

use indexmap::IndexSet;
use num_traits::Signed;

use super::builtin::{Primitive, calculation, test};
use super::number::Number;
use crate::engine::Engine;
use crate::engine::store::{Boxed, Cell, Halt, Step, Tag, names};
use crate::logic::Term;
use crate::syntax::translate_grammar_body;

pub const ALL: &[Primitive] = &[
    test("var", 1, |_, a| Ok(a[0].is_variable())),
    test("nonvar", 1, |_, a| Ok(!a[0].is_variable())),
    test("atom", 1, |_, a| Ok(a[0].tag() == Tag::Atom && a[0] != names::NIL)),
    test("atomic", 1, |_, a| Ok(!a[0].is_variable() && !a[0].is_compound())),
    test("compound", 1, |_, a| Ok(a[0].is_compound())),
    test("callable", 1, |e, a| Ok(e.store.functor(a[0]).tag() == Tag::Atom && a[0] != names::NIL)),
    test("integer", 1, |e, a| Ok(a[0].tag() == Tag::Int || matches!(e.store.bank.unbox(a[0]), Some(Boxed::Big(_))))),
    test("float", 1, |e, a| Ok(matches!(e.store.bank.unbox(a[0]), Some(Boxed::Float(_))))),
    test("string", 1, |e, a| Ok(matches!(e.store.bank.unbox(a[0]), Some(Boxed::Text(_))))),
    test("number", 1, |e, a| {
        Ok(a[0].tag() == Tag::Int || matches!(e.store.bank.unbox(a[0]), Some(Boxed::Big(_) | Boxed::Float(_))))
    }),
    test("ground", 1, |e, a| e.store.is_ground(a[0])),
    test("is_list", 1, |e, a| Ok(e.store.skip_items(a[0], usize::MAX)?.1 == names::NIL)),
    test("$skip_list", 3, |e, a| {
        let (count, tail) = e.store.skip_items(a[0], usize::MAX)?;
        Ok(e.unify(a[1], Cell::number(count))? && e.unify(a[2], tail)?)
    }),
    test("$natural", 1, |e, a| match e.number(a[0]) {
        Some(Number::Int(value)) if value.is_negative() => Err(e.domain_error("not_less_than_zero", a[0])),
        Some(Number::Int(_)) => Ok(true),
        _ => Err(e.type_error("integer", a[0])),
    }),
    calculation("$integers", 1, |e, a| {
        let items = e.store.args(a[0]).to_vec().into_iter().map(|arg| e.store.deref(arg)).collect::<Vec<_>>();
        match items.into_iter().find(|item| !item.is_variable() && !matches!(e.number(*item), Some(Number::Int(_)))) {
            Some(item) => Err(e.type_error("integer", item)),
            None => Ok(true),
        }
    }),
    test("functor", 3, functor),
    test("=..", 2, univ),
    test("$arg", 3, |e, a| match e.natural(a[0])?.checked_sub(1).and_then(|at| e.store.args(a[1]).get(at)) {
        Some(&arg) => e.unify(a[2], arg),
        None => Ok(false),
    }),
    test("copy_term", 2, |e, a| {
        let copy = e.freeze_unconstrained(a[0]).and_then(|frozen| e.store.thaw(frozen))?;
        e.unify(a[1], copy)
    }),
    test("term_variables", 2, |e, a| {
        let variables: IndexSet<Cell> = e.store.occurrences(a[0])?.into_iter().collect();
        e.unify_list(a[1], &Vec::from_iter(variables))
    }),
    test("unify_with_occurs_check", 2, |e, a| {
        let was_on = std::mem::replace(&mut e.store.occurs_check, true);
        let unifies = e.unify(a[0], a[1]);
        e.store.occurs_check = was_on;
        unifies
    }),
    test("throw", 1, |e, a| {
        Err(if a[0].is_variable() { e.instantiation_error() } else { Halt::Thrown(e.freeze_unconstrained(a[0])?) })
    }),
    test("$lambda", 3, lambda),
    test("$grammar_goal", 4, grammar_goal),
];

fn functor(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (term, name, arity) = (args[0], args[1], args[2]);
    if !term.is_variable() {
        let own_name = if term.is_compound() { engine.store.functor(term).with_arity(0) } else { term };
        return Ok(engine.unify(name, own_name)? && engine.unify(arity, Cell::number(engine.store.args(term).len()))?);
    }
    if name.is_variable() || name.is_compound() {
        return Err(engine.type_error("atomic", name));
    }
    let arity = engine.natural(arity)?;
    engine.store.spend_long(arity as u64)?;
    if arity > MAX_ARITY {
        return Err(Halt::Memory);
    }
    if arity == 0 || name.tag() != Tag::Atom {
        return construct(engine, name, &vec![name; arity.min(1)]).and_then(|built| engine.unify(term, built));
    }
    // The new term's arguments are fresh variables, so no occurs check is needed.
    let built = engine.store.begin(name.with_arity(arity));
    (0..arity).for_each(|_| _ = engine.store.fresh());
    engine.store.bind(term, built);
    Ok(true)
}

/// This is well within the arity that a functor cell can hold.
const MAX_ARITY: usize = 1 << 22;

fn construct(engine: &mut Engine, name: Cell, args: &[Cell]) -> Step<Cell> {
    match name.tag() {
        Tag::Atom => Ok(engine.store.compound(name, args)),
        Tag::Int | Tag::Boxed if args.is_empty() => Ok(name),
        Tag::Int | Tag::Boxed => Err(engine.type_error("atom", name)),
        _ => Err(engine.type_error("atomic", name)),
    }
}

fn univ(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (term, list) = (args[0], args[1]);
    if !term.is_variable() {
        let name = if term.is_compound() { engine.store.functor(term).with_arity(0) } else { term };
        if !list.is_variable() && list != names::NIL && engine.store.functor(list) != names::CONS {
            return Err(engine.type_error("list", list));
        }
        return engine.unify_list(list, &[&[name], engine.store.args(term)].concat());
    }
    let built = match engine.list(list)?.split_first() {
        None => return Err(engine.domain_error("non_empty_list", list)),
        Some((name, [_, ..])) if name.tag() != Tag::Atom => return Err(engine.type_error("atom", *name)),
        Some((name, args)) => construct(engine, *name, args)?,
    };
    engine.unify(term, built)
}

/// `'$lambda'(Parameters>>Body, args(...), Goal)` makes `Goal` a copy of the body, with its parameters bound.
fn lambda(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let copy = engine.freeze_unconstrained(args[0]).and_then(|frozen| engine.store.thaw(frozen))?;
    let [own, mut parameters, body] =
        [(args[0], 0), (copy, 0), (copy, 1)].map(|(term, at)| engine.store.deref(engine.store.arg(term, at)));
    if let (Some([free, _]), Some([copied, rest])) =
        (engine.store.parts(own, names::SLASH), engine.store.parts(parameters, names::SLASH))
    {
        let (free, braces) = (engine.store.deref(free), engine.store.bank.atom("{}"));
        if free != braces && engine.store.functor(free) != braces.with_arity(1) {
            return Err(engine.not_supported("a lambda whose free variables are not in braces"));
        }
        engine.unify(free, copied)?;
        parameters = rest;
    }
    let ((parameters, tail), given) = (engine.store.items(parameters)?, engine.store.args(args[1]).to_vec());
    let Some(extra) = given.get(parameters.len()..).filter(|_| tail == names::NIL) else {
        return Err(engine.not_supported("a lambda whose parameters do not fit its arguments"));
    };
    // The goal is bound before the parameters, while its occurs check is still cheap.
    let goal = if extra.is_empty() { body } else { engine.term("call", &[&[body], extra].concat()) };
    for (&left, &right) in [(&args[2], &goal)].into_iter().chain(parameters.iter().zip(&given)) {
        if !engine.unify(left, right)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `'$grammar_goal'(Body, Before, After, Goal)` translates a grammar body for `phrase/3`.
fn grammar_goal(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let frozen = engine.store.freeze(args[0])?;
    let (body, before, after) = (engine.store.export_briefly(frozen)?, Term::var("Before"), Term::var("After"));
    let Some(goal) = translate_grammar_body(&body, &before, &after).filter(|_| !args[0].is_variable()) else {
        let is_list = engine.store.functor(args[0]) == names::CONS;
        return Err(if is_list {
            engine.not_supported("partial lists in grammars")
        } else {
            engine.type_error("callable", args[0])
        });
    };
    let (translated, given) =
        (engine.store.import_live(&Term::compound("-", [body, before, after, goal]))?, engine.term("-", args));
    engine.unify(given, translated)
}
