//! What the staff's long checks have to say, as they run and when they are done.

#[derive(Clone)]
pub enum ValidationFinding {
    Holds(String),
    /// Worth a look.
    Note(String),
    /// A weakness, unless the assignment's text means it so.
    Warning(String),
    Fails(String),
}

impl ValidationFinding {
    pub fn gravity(&self) -> u8 {
        match self {
            ValidationFinding::Holds(_) => 0,
            ValidationFinding::Note(_) => 1,
            ValidationFinding::Warning(_) => 2,
            ValidationFinding::Fails(_) => 3,
        }
    }
}

pub trait ProgressSink: Sync {
    fn start(&self, pieces_of_work: usize);
    fn advance(&self);
}
