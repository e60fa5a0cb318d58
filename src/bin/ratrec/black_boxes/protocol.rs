//! The lines that programs read and write: `p x1 … xn`, answered by `y1 … ym` or `?`.

use std::fmt::Write;

use ffield::{BigInt, Field, Probes, Zp};

/// The requests for a batch, a line each.
pub(crate) fn requests(probes: &Probes) -> String {
    let mut text = String::new();
    for index in 0..probes.len() {
        // Writing to a string cannot fail.
        let _ = write!(text, "{}", probes.field().modulus());
        (0..probes.variables())
            .for_each(|variable| _ = write!(text, " {}", probes.column(variable)[index]));
        text.push('\n');
    }
    text
}

/// The prime and the point of a request.
fn parse_request(line: &str) -> Option<(u64, Vec<u64>)> {
    let numbers: Vec<u64> =
        line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let (&prime, point) = numbers.split_first()?;
    point.iter().all(|&x| x < prime).then(|| (prime, point.to_vec()))
}

/// The values, or `None` for `?`. Integers may be negative or unreduced. The error says what is wrong
/// with the line, which must have `outputs` values if that is known.
pub(crate) fn parse_reply(
    line: &str,
    zp: &Zp,
    outputs: Option<usize>,
) -> Result<Option<Vec<u64>>, String> {
    let line = line.trim_start_matches('\u{feff}').trim();
    if line == "?" {
        return Ok(None);
    }
    let integer = |word: &str| {
        word.parse()
            .map(|n| zp.reduce(n))
            .ok()
            .or_else(|| Some(zp.big_integer(&word.parse::<BigInt>().ok()?)))
    };
    match (line.split_whitespace().map(integer).collect::<Option<Vec<u64>>>(), outputs) {
        (Some(values), _) if values.is_empty() => Err("an empty line, not integers or `?`".into()),
        (Some(values), Some(outputs)) if values.len() != outputs => {
            Err(format!("{} values, after {outputs} before", values.len()))
        }
        (Some(values), _) => Ok(Some(values)),
        (None, _) => {
            Err(format!("`{:.200}`, not integers or `?`", line.replace(char::is_control, " ")))
        }
    }
}

/// A file of requests, which all have one prime.
pub(crate) fn parse_requests(text: &str, variables: usize) -> Option<Probes> {
    let requests: Vec<(u64, Vec<u64>)> = text.lines().map(parse_request).collect::<Option<_>>()?;
    let mut probes = Probes::new(Zp::new(requests.first()?.0).ok()?, variables);
    for (prime, point) in &requests {
        (*prime == probes.field().modulus() && point.len() == variables)
            .then(|| probes.push(point))?;
    }
    Some(probes)
}

/// A last line without its end is from a job that was killed or is still writing, and is left out.
pub(crate) fn parse_replies(
    text: &str,
    probes: &Probes,
    outputs: &mut Option<usize>,
) -> Result<Vec<Option<Vec<u64>>>, String> {
    let mut replies = Vec::new();
    for (line, number) in text[..text.rfind('\n').unwrap_or(0)].trim_end().lines().zip(1..) {
        if number > probes.len() {
            return Err(format!("{number}: there are more answers than requests"));
        }
        let reply = parse_reply(line, probes.field(), *outputs)
            .map_err(|what| format!("{number}: the answer is {what}"))?;
        *outputs = outputs.or(reply.as_ref().map(Vec::len));
        replies.push(reply);
    }
    Ok(replies)
}
