//! The bytes of an input, unpacked, within a limit in MB.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MB: u64 = 1 << 20;
const LARGEST: u64 = 4096 * MB;
/// Real systems pack about 10 to 1, and a bomb 1,000 to 1.
const LARGEST_RATIO: u64 = 100;
const ALWAYS_UNPACKED: u64 = 32 * MB;
const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];

pub(super) fn of_file(path: &Path, limit: Option<u64>) -> Result<Vec<u8>, String> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    load(&file, size, limit)
}

pub(super) fn of_stdin(limit: Option<u64>) -> Result<Vec<u8>, String> {
    load(io::stdin().lock(), 0, limit)
}

fn load(reader: impl Read, expected: u64, limit: Option<u64>) -> Result<Vec<u8>, String> {
    let limit = limit.map(|limit| limit.saturating_mul(MB));
    let mut bytes = Vec::new();
    append(&mut bytes, reader, expected, limit.unwrap_or(LARGEST))
        .map_err(|error| error.to_string())?;
    if bytes.starts_with(&GZIP_MARK) { unpack(&bytes, limit) } else { Ok(bytes) }
}

/// Unlike `read_to_end`, this turns a lack of memory into an error.
fn append(bytes: &mut Vec<u8>, mut reader: impl Read, expected: u64, limit: u64) -> io::Result<()> {
    let too_large = || {
        let message = format!("the input exceeds the limit of {} MB (--max-input)", limit / MB);
        io::Error::new(io::ErrorKind::FileTooLarge, message)
    };
    if expected > limit {
        return Err(too_large());
    }
    bytes.try_reserve_exact(expected as usize)?;
    let mut chunk = vec![0; 1 << 16];
    loop {
        match reader.read(&mut chunk) {
            Ok(0) => return Ok(()),
            Ok(count) if (bytes.len() + count) as u64 > limit => return Err(too_large()),
            Ok(count) => {
                bytes.try_reserve(count)?;
                bytes.extend_from_slice(&chunk[..count]);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// Unpacks member after member. Tapes and block devices pad a member with zeros, which are passed over.
fn unpack(packed: &[u8], limit: Option<u64>) -> Result<Vec<u8>, String> {
    let usual = (packed.len() as u64 * LARGEST_RATIO).clamp(ALWAYS_UNPACKED, LARGEST);
    let mut bytes = Vec::new();
    let mut rest = packed;
    while !rest.is_empty() {
        let member = flate2::bufread::GzDecoder::new(&mut rest);
        if let Err(error) = append(&mut bytes, member, 0, limit.unwrap_or(usual)) {
            let at = packed.len() - rest.len();
            return Err(match error.kind() {
                io::ErrorKind::FileTooLarge | io::ErrorKind::OutOfMemory => {
                    format!("cannot unpack it: {error}")
                }
                _ if rest.is_empty() => {
                    format!("the gzip data is cut off or damaged at its end, byte {at}: {error}")
                }
                _ => format!("the gzip data is damaged near byte {at}: {error}"),
            });
        }
        let padding = rest.iter().take_while(|&&byte| byte == 0).count();
        rest = &rest[padding..];
    }
    Ok(bytes)
}
