//! The input stands before a sound record, which must still be found. It is also tried as a header.
#![no_main]

use std::fs;

use engine::{Checkpoint, Probes, Values};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let open = || Checkpoint::open(folder.path(), "fuzz", 2, 2, 1);
    let write_header = |body: &[u8]| {
        let checksum = format!("crc32 {}\n", crc32fast::hash(body));
        fs::write(folder.path().join("header"), [body, checksum.as_bytes()].concat()).unwrap();
    };
    write_header(bytes);
    drop((Checkpoint::stored_outputs(folder.path()), open()));

    write_header(b"ratrec checkpoint 1\nproblem fuzz\nvariables 2\noutputs 2\nseed 1\n");
    fs::write(folder.path().join("probes"), bytes).unwrap();
    let (mut probes, mut values) =
        (Probes::new(ffield::Zp::new(101).unwrap(), 2), Values::new(1, 2));
    probes.push(&[3, 4]);
    values.set(0, Some(&[5, 6]));
    open().unwrap().record(&probes, &values, false).unwrap();
    assert_eq!(open().unwrap().look_up(&probes).unwrap(), (values, Vec::new()));
});
