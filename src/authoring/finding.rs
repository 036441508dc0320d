//! What the staff's long checks have to say, as they run and when they are done.

#[derive(Clone)]
pub enum Finding {
    Holds(String),
    /// Worth a look.
    Note(String),
    /// A weakness, unless the assignment's text means it so.
    Warning(String),
    Fails(String),
}

impl Finding {
    pub fn gravity(&self) -> u8 {
        match self {
            Finding::Holds(_) => 0,
            Finding::Note(_) => 1,
            Finding::Warning(_) => 2,
            Finding::Fails(_) => 3,
        }
    }
}

pub trait Progress: Sync {
    fn start(&self, pieces_of_work: usize);
    fn advance(&self);
}
