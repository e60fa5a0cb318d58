//! The input stands before a sound record, which must still be found, in a log of each version. It is
//! also tried as a header, and as the body of a record whose checksum is right.
#![no_main]

use std::fs;

use engine::{Checkpoint, Probes, Values, Zp};

const HEADERS: [&[u8]; 2] = [
    b"ratrec checkpoint 1\nproblem fuzz\nvariables 2\noutputs 2\nseed 1\n",
    b"ratrec checkpoint 2\nproblem fuzz\nvariables 2\noutputs 2\nseed 1\nplan 2\n",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let open = || Checkpoint::open(folder.path(), "fuzz", 2, 2, 1);
    let write_header = |body: &[u8]| {
        let checksum = format!("crc32 {}\n", crc32fast::hash(body));
        fs::write(folder.path().join("header"), [body, checksum.as_bytes()].concat()).unwrap();
    };
    write_header(bytes);
    drop((Checkpoint::stored_outputs(folder.path()), open()));

    let mut probes = Probes::new(Zp::new(101).unwrap(), 2);
    probes.push(&[3, 4]);
    let mut values = Values::new(1, 2);
    values.set(0, Some(&[5, 6]));
    for header in HEADERS {
        write_header(header);
        fs::write(folder.path().join("probes"), bytes).unwrap();
        let (_, missing) = open().unwrap().look_up(&probes).unwrap();
        if missing == [0] {
            open().unwrap().record(&probes, &values, false).unwrap();
            assert_eq!(open().unwrap().look_up(&probes).unwrap(), (values.clone(), Vec::new()));
        }
    }

    let body = &bytes[..bytes.len() / 8 * 8];
    let sizes = [body.len() as u32 / 8, crc32fast::hash(body)].map(u32::to_le_bytes);
    let record = [b"\xfeprobes\xfe", sizes.as_flattened(), body].concat();
    fs::write(folder.path().join("probes"), record).unwrap();
    open().unwrap().look_up_some(&probes, &[1]).unwrap();
});
