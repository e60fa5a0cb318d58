//! `factor`, `roots` and `lift`.

use crate::shell::Shell;

#[test]
fn factors() {
    let shell = Shell::new();
    assert_eq!(
        shell.output("ratrec factor -e '3*x^2-27; t = 0; -x^3/2'"),
        "3*(-3+x)*(3+x);\nt = 0;\n-1/2*x^3;"
    );
    assert_eq!(
        shell.output("ratrec factor -e 'x^4+x^3+3*x^2+4*x+5' --modulus 7"),
        "(5+x)*(6+x)*(6+4*x+x^2);"
    );
    assert_eq!(shell.output("ratrec factor -e 'z^4+z^2' --modulus 2"), "z^2*(1+z)^2;");
    shell.refuses("ratrec factor -e x --modulus 6", 2, &["prime"]);
}

#[test]
fn factors_of_quotients_in_several_variables() {
    let shell = Shell::new();
    for (input, flags, factored) in [
        ("x^3*y-x*y^3", "", "(x-y)*x*(x+y)*y;"),
        ("1/x", "", "(1)/(x);"),
        ("(x^3-y^3)/(2*y^2-2*x^2)", "", "(-(x^2+x*y+y^2))/(2*(x+y));"),
        ("1/(x-y)-1/(x+y)", "", "(2*y)/((x-y)*(x+y));"),
        ("(x+y)^2-(x-y)^2-4*x*y", "", "0;"),
        ("x^2+y^2+z^2", "--modulus 2", "(x+y+z)^2;"),
        ("(x+8*y)/(3*x+3*y)", "--modulus 7", "5;"),
        ("(2*x+7*y)^2/(3*y+7)^2", "--modulus 7", "(2*x^2)/(y^2);"),
        ("7*x*y", "--modulus 7", "0;"),
    ] {
        assert_eq!(shell.output(&format!("ratrec factor -e '{input}' {flags}")), factored);
    }
    shell.refuses("ratrec factor -e 'x*y/7' --modulus 7", 2, &["divisible by the modulus 7"]);
}

/// Each way of reading must give the function that reconstruction gives.
#[test]
fn factors_multiply_back() {
    let shell = Shell::new();
    for input in [
        "(2*x^2-3*x)^9*(x+5/7)^6/3+x",
        "((x/2+y)^3-x*y)^2*(x-y)-x^7/64",
        "x*(1+x*(2+x*(3+x*(4+x))))-(y-(z-x))",
        "(1+x+y+z)^32-(x+y+z+1)^31*(x+y+z)",
        "(x^2-1)^3/(x+1)^3+1",
    ] {
        let expanded = shell.output(&format!("ratrec reconstruct -e '{input}'"));
        let back = shell.output(&format!("ratrec factor -e '{input}' | ratrec reconstruct"));
        assert_eq!(back, expanded, "{input}");
    }
}

#[test]
fn the_degree_limit_is_for_reconstruction_alone() {
    let shell = Shell::new();
    // There is one cyclotomic factor for each of the 50 divisors.
    assert_eq!(shell.output("ratrec factor -e 'x^30000-1'").matches('(').count(), 50);
    assert_eq!(shell.output("ratrec factor -e '(x^2-1)^500000'"), "(-1+x)^500000*(1+x)^500000;");
    assert_eq!(shell.output("ratrec roots -e '(x^30000-1)/(x-1)'"), "-1;");
    assert_eq!(shell.output("ratrec roots -e '(x+1)^101=1' --max-degree 5"), "0;");
    let (status, _, errors) = shell.run("ratrec factor -e 'x^90+1/x' --max-degree 20");
    assert!(status == Some(1) && errors.contains("--max-degree") && !errors.contains("black box"));
    shell.refuses("ratrec factor -e '(x^100000)^100000-1'", 1, &["too large", "degree"]);
    shell.refuses("ratrec factor -e '(x+y+z)^100000+1'", 1, &["too large", "GB"]);
}

#[test]
fn roots_of_equations() {
    let shell = Shell::new();
    for (input, roots) in [
        ("x = x^2 - 2", "-1;\n2;"),
        ("x^2 - 5x + 6 = 0", "2;\n3;"),
        ("p = x^2 - 4", "-2;\n2;"),
        ("2*t == 3", "3/2;"),
        ("x + 1/x = 5/2", "1/2;\n2;"),
        ("(x^2 - 1)/(x - 1)^2 = 0", "-1;"),
    ] {
        assert_eq!(shell.output(&format!("ratrec roots -e '{input}'")), roots);
    }
    assert_eq!(shell.output("ratrec roots -e '(x+8)*(x+2)/(x+1) = 0' --modulus 7"), "5;");
    shell.refuses("ratrec roots -e '1/x'", 2, &["not a polynomial", "= 0"]);
    shell.refuses("ratrec roots -e 'x = y*x'", 2, &["one variable"]);
}

#[test]
fn tiny_roots_keep_sign_and_digits() {
    let shell = Shell::new();
    let root = format!("0.{}14142", "0".repeat(29));
    let printed = shell.output("ratrec roots -e 'x^2 - 2/10^60' --digits 5");
    assert_eq!(printed, format!("-{root};\n{root};"));
    assert_eq!(shell.output("ratrec roots -e 'x^3 - 2/10^6' --digits 5"), "0.01260;");
    let (_, _, errors) = shell.run("ratrec roots -e 'x^30 - 2*(100*x-1)^2'");
    assert!(errors.contains("differs from the one before"), "{errors}");
}

#[test]
fn json_has_minimal_polynomials_at_any_degree() {
    let json = Shell::new().output("ratrec roots -e 'x^303-2*x^300+x^3-2' --format json");
    let document: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(document["results"][0]["root_of"][1]["exponents"][0], 3);
}

#[test]
fn factoring_tells_its_progress_and_can_be_cancelled() {
    let mut job = ratrec::Job::default();
    let cancel = job.options.cancel.clone();
    job.options.on_progress = Some(std::sync::Arc::new(move |progress: &ratrec::Progress| {
        assert!(progress.activity.is_some());
        cancel.cancel();
    }));
    assert_eq!(job.factor("x^90-x-1").unwrap_err().kind(), ratrec::ErrorKind::Cancelled);
}

#[test]
fn roots() {
    let shell = Shell::new();
    let wilkinson: String = (1..=20).map(|root| format!("*(x-{root})")).collect();
    let expected: Vec<String> = (1..=20).map(|root| format!("{root};")).collect();
    assert_eq!(shell.output(&format!("ratrec roots -e '1{wilkinson}'")), expected.join("\n"));
    assert_eq!(
        shell.output("ratrec roots -e '(x^2-2)*(3*x-1)^2' --digits 5"),
        "-1.41421;\n1/3;\n1/3;\n1.41421;"
    );
    assert_eq!(shell.output("ratrec roots -e 'x^2+1' --modulus 13"), "5;\n8;");
    shell.refuses("ratrec roots -e 0", 1, &["every number"]);
}

#[test]
fn lifts() {
    let shell = Shell::new();
    assert_eq!(shell.output("ratrec lift 34:101 69:103"), "1/3;");
    assert_eq!(shell.output("ratrec lift --integer -1:3 3:5 2:7"), "23;");
    assert_eq!(shell.output("ratrec lift --integer 1:4 3:6"), "-3;");
    shell.refuses("ratrec lift 1:4 2:6", 2, &["2:6 contradicts"]);
    // −22/7, with a wrong third residue.
    let primes = [1_000_003u64, 1_000_033, 1_000_037, 1_000_039, 1_000_081];
    let residue = |p: u64| (0..7).map(|k| k * p + p - 22).find(|n| n % 7 == 0).unwrap() / 7;
    let arguments: String =
        primes.map(|p| format!(" {}:{p}", residue(p) + u64::from(p == primes[2]))).concat();
    let (_, out, errors) = shell.run(&format!("ratrec lift{arguments}"));
    assert!(out == "-22/7;\n" && errors.contains(":1000037 is wrong"), "{out}{errors}");
}

#[test]
fn integers_are_outvoted_and_doubted() {
    let shell = Shell::new();
    for (residues, integer, remark) in [
        ("5:1000003 5:1000033 5:1000037 6:1000039 -q", "5", "6:1000039 is wrong"),
        ("-9:1000003 1:1000033 -9:1000037 -9:1000039", "-9", "1:1000033 is wrong"),
        ("5:1000003 6:1000039", "194452583361", "chance"),
        ("666669:1000003 666689:1000033", "-333345333366", "1/3"),
    ] {
        let (_, out, errors) = shell.run(&format!("ratrec lift --integer {residues}"));
        assert!(out == format!("{integer};\n") && errors.contains(remark), "{out}{errors}");
    }
    assert_eq!(shell.run("ratrec lift --integer 5:1000003 5:1000033").2, "");
}

#[test]
fn lift_reads_files_and_powers() {
    let shell = Shell::new();
    assert_eq!(shell.output("ratrec lift 1537228672809129301:2^61-1"), "1/3;");
    assert_eq!(shell.output("ratrec lift '-7: 3 * 2**30 + 1'"), "-7;");
    for content in [
        "34:101 69:103",
        "# two primes\r\n34:101,\r\n\r\n-34:103 # the second\r\n",
        "residue,modulus\n34,101\n69,103\n",
        "34\t10^2+1\n69\t103\n",
        "34 mod 101\n69 (mod 103)\n",
        "[Mod(34, 101), Mod(69, 103)]",
    ] {
        shell.write("residues", content);
        assert_eq!(shell.output("ratrec lift residues"), "1/3;", "{content}");
    }
    assert_eq!(shell.output("echo 34:101 69:103 | ratrec lift"), "1/3;");
    assert_eq!(shell.output("echo 34:101 | ratrec lift - 69:103"), "1/3;");
    for line in ["34 101 69 103", "1:2^(3+4)", "1:2^-3", "1:9^999999999", "1:2*-3", "1.5:7", "3:"] {
        shell.write("residues", format!("1:5\n{line}\n"));
        shell.refuses("ratrec lift residues", 2, &["residues:2", "two integers"]);
    }
    shell.refuses("ratrec lift 34", 2, &["two integers"]);
    shell.refuses("ratrec lift missing.txt", 2, &["missing.txt"]);
    shell.refuses("ratrec lift", 2, &["no residue"]);
}

#[test]
#[ignore = "needs python-flint"]
fn flint_agrees_on_random_polynomials() {
    let compared: usize = Shell::new().output("python3 fixtures/flint_agrees.py").parse().unwrap();
    assert!(compared > 2900);
}
