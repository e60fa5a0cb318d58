use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    /// The switch of the run that this thread belongs to. Each run has threads of its own.
    static OF_THIS_THREAD: OnceCell<Cancel> = const { OnceCell::new() };
}

/// A switch that ends a run from another thread. Its clones are the same switch.
///
/// A run looks at it between calls to the black box, which it sizes to a fifth of a second, and
/// between the outputs that it lifts. It then ends with [`Error::Cancelled`](crate::Error::Cancelled).
///
/// ```
/// use engine::{Cancel, Error, Options, Session};
///
/// let cancel = Cancel::new();
/// let mut options = Options::default();
/// options.cancel = cancel.clone();
/// let session = Session::start(2, 1, options);
/// cancel.cancel();
/// assert!(matches!(session.finish(), Err(Error::Cancelled)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every run that has this switch, now or later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// The switch of the run that is calling a black box on this thread. A black box that is slow
    /// even at one point can watch it, and give up with any error.
    pub fn current() -> Option<Self> {
        OF_THIS_THREAD.with(|cancel| cancel.get().cloned())
    }

    pub(crate) fn make_current(&self) {
        OF_THIS_THREAD.with(|cancel| _ = cancel.set(self.clone()));
    }
}
