use sha2::{Digest, Sha256};

/// What tells one problem's checkpoint from another's. Stored checkpoints hold it, so a problem that
/// could be posed before must keep its labels, its texts and their order.
#[derive(Clone, Default)]
pub(crate) struct Fingerprint(Option<Sha256>);

impl Fingerprint {
    /// Hashing a large input takes time, so it is done only for a run with a checkpoint.
    pub(crate) fn new(is_needed: bool) -> Self {
        Self(is_needed.then(Sha256::new))
    }

    pub(crate) fn add(&mut self, label: &str, text: &str) {
        if let Some(hash) = &mut self.0 {
            hash.update(format!("{label} {}\n", text.len()));
            hash.update(text);
        }
    }

    pub(crate) fn hex(self) -> String {
        self.0.into_iter().flat_map(Digest::finalize).map(|byte| format!("{byte:02x}")).collect()
    }
}
