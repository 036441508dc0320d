//! Draws the picture of a failure.

use super::diagnosis::Diagnosis;
use crate::engine::Engine;
use crate::judge::{QueryFailure, Symptom};
use crate::picture::{self, Picture, ProofFault};
use crate::syntax::Program;
use crate::trace::Inquiry;

/// A picture in a report has to be taken in at a glance.
const MOST_BOXES: usize = 15;

pub fn picture(engine: &Engine, program: &Program, failure: &QueryFailure, diagnosis: &Diagnosis) -> Option<Picture> {
    if let Some((proof, false_steps)) = &diagnosis.wrong_proof {
        let flaw = ProofFault { false_steps, blamed_line: diagnosis.lines.first().copied() };
        return Some(picture::proof(proof, flaw, (program, engine.dialect()), MOST_BOXES));
    }
    let (test, clauses) = (&failure.test, program.clauses().collect::<Vec<_>>());
    // Under an order-free search, what depth-first search does is beside the point.
    let is_telling = matches!(
        failure.symptom(),
        Symptom::Endless(_) | Symptom::Missing(_) | Symptom::Repeated(_) | Symptom::Fault(_)
    );
    let inquiry = Inquiry {
        engine,
        clauses: &clauses,
        query: &failure.case.query,
        search: test.search,
        settings: test.setup.settings,
        take: None,
    };
    let drawn =
        (is_telling && test.search.is_depth_first()).then(|| picture::search(inquiry, &program.source, MOST_BOXES));
    drawn.filter(|picture| picture.nodes.len() > 1)
}
