//! Chooses and draws the picture of a query.

use serde::Deserialize;

use super::figure::Picture;
use super::proof::{ProofFault, proof};
use super::rounds::rounds;
use super::search::search;
use super::unification::unification;
use crate::engine::{Limits, QueryRequest, Search};
use crate::syntax::{Program, Query};
use crate::trace::Inquiry;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum PictureKind {
    /// The proof of the first answer, or of the last that is taken
    Proof,
    /// The depth-first search tree
    Search,
    /// Forward chaining, round by round
    Rounds,
    /// The steps of a query `A = B`
    Unification,
}

/// Draws about `most` boxes, of the most telling kind if none is given. An error says why there is nothing to draw.
pub fn of_query(
    inquiry: Inquiry,
    program: &Program,
    kind: Option<PictureKind>,
    most: usize,
) -> Result<Picture, &'static str> {
    let Inquiry { engine, query, settings, .. } = inquiry;
    let equation = match &query.goals[..] {
        [goal] if let ("=", [left, right]) = (goal.name().unwrap_or_default(), goal.args()) => {
            Ok(unification(engine.dialect(), left, right, settings.occurs_check))
        }
        _ => Err("only a query `A = B` has a unification to draw"),
    };
    let (searched, chained) = (|| search(inquiry, &program.source, most), || rounds(inquiry, &program.source, most));
    match kind {
        Some(PictureKind::Unification) => equation,
        Some(PictureKind::Search) => Ok(searched()),
        Some(PictureKind::Rounds) => Ok(chained()),
        Some(PictureKind::Proof) => proved(inquiry, program, most),
        None if inquiry.search == Search::Forward => Ok(chained()),
        None => Ok(equation.or_else(|_| proved(inquiry, program, most)).unwrap_or_else(|_| searched())),
    }
}

fn proved(
    Inquiry { engine, query, search, take, .. }: Inquiry,
    program: &Program,
    most: usize,
) -> Result<Picture, &'static str> {
    let outcome =
        engine.solve(QueryRequest { take: take.or(Some(1)), ..QueryRequest::new(query, search, Limits::TEST) });
    let answer = outcome.answers.last().ok_or("the query has no answer, so there is no proof to draw")?;
    let found = match search {
        Search::Dfs => engine.prove_depth_first(query, Some(outcome.answers.len() - 1), Limits::TEST),
        _ => engine.prove(&Query::new(query.goals_with(answer)), Limits::TEST),
    };
    let found =
        found.filter(|found| !found.roots.is_empty()).ok_or("no proof was found that uses a clause of the program")?;
    Ok(proof(&found, ProofFault::default(), (program, engine.dialect()), most))
}
