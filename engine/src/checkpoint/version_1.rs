//! The open checkpoints of version 1, so that a program from before there were plans resumes them.
//!
//! Such a program passes on only [`Checkpoint::seed`](super::Checkpoint::seed). Unless it runs directly
//! on `Checkpoint::around`, nothing else tells its run to follow the first plan. An unrelated run with
//! the same seed and shape follows that plan too, which can cost it probes but not its result.

use std::sync::{Arc, Mutex, Weak};

use ffield::Replay;

use super::record::Layout;
use crate::source::lock;

static POSTED: Mutex<Vec<Weak<(Replay, Layout)>>> = Mutex::new(Vec::new());

/// Keeps a checkpoint known to [`open_version_1`] until it is dropped.
#[derive(Debug)]
pub(super) struct Notice {
    _content: Arc<(Replay, Layout)>,
}

impl Notice {
    pub(super) fn post(replay: Replay, layout: Layout) -> Self {
        let content = Arc::new((replay, layout));
        let mut posted = lock(&POSTED);
        posted.retain(|notice| notice.strong_count() > 0);
        posted.push(Arc::downgrade(&content));
        Self { _content: content }
    }
}

/// The stored run of an open checkpoint of version 1 with this seed and shape.
pub(crate) fn open_version_1(seed: u64, variables: usize, outputs: usize) -> Option<Replay> {
    lock(&POSTED).iter().filter_map(Weak::upgrade).find_map(|notice| {
        let (replay, layout) = &*notice;
        let fits =
            replay.seed == seed && layout.variables == variables && layout.outputs == outputs;
        fits.then(|| replay.clone())
    })
}
