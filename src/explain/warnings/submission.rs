//! Gathers the warnings on a submission.

use super::known_relations::KnownRelations;
use super::lint::{lint, singletons};
use crate::course::{Assignment, GivenAs};
use crate::syntax::{Diagnostic, Notation, Program};

/// Gives the first line of the clause that a diagnostic is about.
pub fn clause_of(program: &Program, diagnostic: &Diagnostic) -> Option<usize> {
    let (_, origin) =
        program.items[..program.items.partition_point(|(_, origin)| origin.line <= diagnostic.line)].last()?;
    (diagnostic.excerpt.is_some() && diagnostic.line <= program.source.line_of(origin.span.end)).then_some(origin.line)
}

/// Gives the likely mistakes, and then the singleton variables of other clauses, since a mistake often leaves one.
pub fn warnings(program: &Program, notation: Notation, known_relations: &KnownRelations) -> [Vec<Diagnostic>; 2] {
    let (mistakes, mut lone) = (lint(program, notation, known_relations), singletons(program, notation));
    let explained: Vec<_> = mistakes.iter().map(|mistake| clause_of(program, mistake)).collect();
    lone.retain(|warning| !explained.contains(&clause_of(program, warning)));
    [mistakes, lone]
}

/// Lists what the program may call, as far as a student can know.
pub fn known_relations(assignment: &Assignment, program: &Program) -> KnownRelations {
    let (notation, mut known_relations) = (assignment.dialect.notation(), KnownRelations::default());
    known_relations.define(notation, program);
    for (place, (_, given)) in assignment.given.iter().enumerate() {
        if assignment.is_public_given(place) && assignment.given_as[place] != GivenAs::Checker {
            known_relations.define(notation, given);
        }
    }
    for test in assignment.public_queries() {
        notation
            .calls(&test.query.goals)
            .iter()
            .filter(|call| call.extra == 0)
            .for_each(|call| known_relations.expect(notation, &call.goal));
        let relations = test.cases[0].world.iter().flat_map(|world| &world.kind.relations);
        relations.for_each(|relation| known_relations.define_relation(notation, &relation.pattern));
    }
    known_relations
}
