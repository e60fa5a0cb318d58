//! What a job has to say besides its result.

use std::fmt;

/// A line about the input or the result that its user should see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    text: String,
    is_urgent: bool,
}

impl Remark {
    pub(crate) fn new(text: impl fmt::Display, is_urgent: bool) -> Self {
        Self { text: text.to_string(), is_urgent }
    }

    /// Whether it should be shown even to a user who asked for quiet, as when input was overruled.
    pub fn is_urgent(&self) -> bool {
        self.is_urgent
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
