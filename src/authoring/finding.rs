//! The findings and the progress of the staff's long checks.

#[derive(Clone)]
pub enum ValidationFinding {
    Holds(String),
    Note(String),
    /// A warning is a weakness, unless the assignment's text intends it.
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
