//! From bytes to text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) struct Decoded {
    pub(super) text: String,
    /// Whether a letter depends on a code page that was only assumed.
    pub(super) is_guessed: bool,
}

/// A byte-order mark decides, then the encoding named, then the look of the bytes.
pub(super) fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<Decoded, String> {
    let named = label.map(encoding_named).transpose()?;
    let unmarked = || named.or_else(|| utf16_of(&bytes)).map(|encoding| (encoding, 0));
    let mut is_guessed = false;
    let text = match Encoding::for_bom(&bytes).or_else(unmarked) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| format!("it is not valid {}", encoding.name()))?
            .into_owned(),
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
                is_guessed = text.chars().any(|c| !c.is_ascii() && c.is_alphabetic());
                text.into_owned()
            }
        },
    };
    let is_binary = text.bytes().take(1 << 16).any(|byte| byte < b'\t');
    if is_binary {
        return Err(
            "this is not a text file; save it as plain text or CSV, in UTF-8 or UTF-16".into()
        );
    }
    Ok(Decoded { text, is_guessed })
}

fn encoding_named(label: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| format!("--encoding {label}: unknown encoding"))
}

/// Without a mark, UTF-16 shows in the zero byte of each ASCII character.
fn utf16_of(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.as_chunks::<2>().0;
    let pairs = &pairs[..pairs.len().min(512)];
    let is_mostly_zero_at = |parity: usize| {
        let ascii = pairs.iter().filter(|pair| pair[parity] == 0 && pair[1 - parity] != 0);
        2 * ascii.count() > pairs.len()
    };
    if is_mostly_zero_at(1) { Some(UTF_16LE) } else { is_mostly_zero_at(0).then_some(UTF_16BE) }
}
