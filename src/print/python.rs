//! Keeps results within what Python reads with its default settings.

/// Python refuses to read an integer of more digits.
pub(super) const MOST_DIGITS: usize = 4300;
/// The digits in each piece of a longer integer.
const PIECE: usize = 4000;
/// Python's compiler recurses on each term of a sum, and gives up at a depth of about 3,000.
const LONGEST_SUM: usize = 1000;
/// The terms in each group of a longer sum.
const GROUP: usize = 100;

/// Terms with the same sum, and few enough of them.
pub(super) fn in_short_sums(mut terms: Vec<String>) -> Vec<String> {
    while terms.len() > LONGEST_SUM {
        terms = terms.chunks(GROUP).map(|group| format!("({})", group.join(" + "))).collect();
    }
    terms
}

/// The same expression, with each integer that is too long written as `(a*10**4000+b)`.
pub(super) fn with_short_integers(text: String) -> String {
    let runs = || text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let is_long = |run: &[u8]| run.len() > MOST_DIGITS && run[0].is_ascii_digit();
    if !runs().any(is_long) {
        return text;
    }
    let mut short = String::new();
    let mut start = 0;
    for run in runs() {
        let piece = &text[start..start + run.len()];
        if is_long(run) {
            short += &in_pieces(piece);
        } else {
            short += piece;
        }
        start += run.len();
    }
    short
}

fn in_pieces(digits: &str) -> String {
    let mut terms = Vec::new();
    for below in (0..digits.len()).step_by(PIECE).rev() {
        let end = digits.len() - below;
        // Python reads no number with a leading zero.
        let piece = digits[end.saturating_sub(PIECE)..end].trim_start_matches('0');
        match (piece, below) {
            ("", _) => {}
            (_, 0) => terms.push(piece.to_string()),
            _ => terms.push(format!("{piece}*10**{below}")),
        }
    }
    format!("({})", in_short_sums(terms).join("+"))
}
