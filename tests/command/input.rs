//! Files as people save them, and files that no one should have saved.

use crate::shell::Shell;

/// Ways to save one text.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        format!("\n\n{text}\n\n").into(),
        text.replace('-', "−").replace(' ', "\u{a0}").into(),
        utf16(format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text.into(), u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&text.replace('*', "·").replace(' ', "\u{a0}")).0.into(),
    ]
}

#[test]
fn every_command_reads_every_saving() {
    let shell = Shell::new();
    for (command, text) in [
        ("reconstruct", shell.read("examples/amplitude.txt")),
        ("solve", shell.read("examples/bubble.kira")),
        ("solve --unknowns x,y", "a*x + y = 1;\nx - b*y = 2;\n".into()),
        ("solve examples/bubble.kira --targets", "bubble[2, -1]\nbubble[1,2]\n".into()),
        ("guess", "n, value\n-1, -3\n0, -1\n2, 3\n".into()),
        ("factor", "2*x^2\n - 8;\n".into()),
        ("roots", "2*x^2\n - 8\n".into()),
    ] {
        shell.write("input", &text);
        let expected = shell.output(&format!("ratrec {command} input"));
        assert_eq!(shell.output(&format!("gzip < input | ratrec {command} -")), expected);
        for (index, bytes) in savings(&text).into_iter().enumerate() {
            shell.write("input", bytes);
            assert_eq!(
                shell.output(&format!("ratrec {command} input")),
                expected,
                "{command}, {index}"
            );
        }
    }
}

#[test]
fn a_code_page_can_be_named() {
    let shell = Shell::new();
    shell.write("greek", encoding_rs::WINDOWS_1253.encode("2·ε²").0);
    assert_eq!(shell.output("ratrec reconstruct greek --encoding windows-1253"), "2*ε^2;");
    assert!(shell.run("ratrec reconstruct greek").2.contains("--encoding"));
}

#[test]
fn hostile_files_are_refused_within_a_gigabyte() {
    let shell = Shell::new();
    shell.write("nested", ["(".repeat(1_000_000), "x".into(), ")".repeat(1_000_000)].concat());
    shell.write("binary", Vec::from_iter((0..100_000u32).map(|n| (n.wrapping_mul(n) >> 7) as u8)));
    // Members of a gzip file follow one another, so this unpacks to 4 GB.
    shell.output("head -c 4000000 /dev/zero | tr '\\0' ' ' | gzip > part");
    shell.write("bomb", std::fs::read(shell.path("part")).unwrap().repeat(1000));
    for (input, words) in [
        ("nested", "--max-nesting"),
        ("-e 'x^99999999999'", "--max-exponent"),
        ("-e '9^9^9^9'", "--max-exponent"),
        ("bomb", "--max-input"),
        ("binary", "not a text file"),
    ] {
        shell.refuses(
            &format!("ulimit -v 1048576; ratrec reconstruct --threads 2 {input}"),
            2,
            &[words],
        );
    }
    assert_eq!(shell.output("ratrec reconstruct nested --max-nesting 1000000"), "x;");
}

#[test]
fn text_of_another_system_is_refused_with_the_flag_that_reads_it() {
    let shell = Shell::new();
    for (text, language, value) in [
        ("1.5d0*x", "fortran", "(3*x)/(2);"),
        ("1.5 E-1", "pari", "(3)/(20);"),
        ("1.5b-1", "maxima", "(3)/(20);"),
        ("x//2", "oscar", "(x)/(2);"),
        ("z*den(s)", "form", "(z)/(s);"),
    ] {
        let flag = format!("--from {language}");
        shell.refuses(&format!("ratrec reconstruct -e '{text}'"), 2, &[&flag]);
        assert_eq!(shell.output(&format!("ratrec reconstruct -e '{text}' {flag}")), value);
    }
    shell.refuses("ratrec reconstruct -e 'sin x/x'", 2, &["1:1: `sin`"]);
}

#[test]
fn what_may_be_misread_draws_a_remark() {
    let shell = Shell::new();
    shell.write("wrapped", "(x+1)\n//(y-1)\n");
    for (arguments, words) in [
        ("reconstruct -e '(x2y-xy2)/(x-y)'", "--from singular"),
        ("reconstruct wrapped", "wrapped:2:1: `//`"),
        ("reconstruct -e 'f = x' -e 'f = y'", "`f` is used twice"),
        ("reconstruct -e 'x/(d-4)' --set D=4-2*eps", "`D` is set, but does not occur"),
        ("solve -e 'x + I*y = 1; x - y = 0' --unknowns x,y", "--imaginary"),
    ] {
        let (status, _, remarks) = shell.run(&format!("ratrec {arguments}"));
        assert!(status == Some(0) && remarks.contains(words), "{arguments}: {remarks}");
    }
    let quiet = shell.run("ratrec reconstruct -e 'x+1 // the first'");
    assert_eq!(quiet, (Some(0), "1+x;\n".into(), String::new()));
}
