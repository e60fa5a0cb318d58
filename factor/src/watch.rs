//! Progress and cancelling, without a parameter for them in every function.

use std::cell::RefCell;
use std::fmt::Arguments;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

type Observer = Box<dyn FnMut(Arguments<'_>) -> ControlFlow<()>>;

thread_local! {
    static OBSERVER: RefCell<Option<Observer>> = const { RefCell::new(None) };
}

/// What the stack is unwound with when the observer breaks.
struct Stopped;

/// Does `work`, and tells `observer` of each step that this crate takes in it on this thread. If the
/// observer breaks, the work is abandoned and the result is `None`.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use factor::{Poly, Q, rational, watch};
///
/// let quartic = Poly::from_integers(Q, &[1, 0, -10, 0, 1]);
/// let log = |step: std::fmt::Arguments| ControlFlow::Continue(eprintln!("{step}"));
/// assert_eq!(watch(log, || rational::factor(&quartic).factors.len()), Some(1));
/// assert_eq!(watch(|_| ControlFlow::Break(()), || rational::factor(&quartic)), None);
/// ```
///
/// Abandoning unwinds the stack, as a panic does but silently. So a program that is built with
/// `panic = "abort"` must not break.
pub fn watch<T>(
    observer: impl FnMut(Arguments<'_>) -> ControlFlow<()> + 'static,
    work: impl FnOnce() -> T,
) -> Option<T> {
    let outer = OBSERVER.replace(Some(Box::new(observer)));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    OBSERVER.set(outer);
    match outcome {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Stopped>() => None,
        Err(payload) => resume_unwind(payload),
    }
}

pub(crate) fn report(step: Arguments<'_>) {
    // The observer is out of its place meanwhile, so it may use this crate itself.
    let Some(mut observer) = OBSERVER.take() else { return };
    let verdict = observer(step);
    OBSERVER.set(Some(observer));
    if verdict.is_break() {
        resume_unwind(Box::new(Stopped));
    }
}
