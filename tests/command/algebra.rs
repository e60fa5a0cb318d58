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
    shell.refuses("ratrec factor -e 'x*y'", 2, &["one variable"]);
    shell.refuses("ratrec factor -e '1/x'", 2, &["not a polynomial"]);
    shell.refuses("ratrec factor -e x --modulus 6", 2, &["prime"]);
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
#[ignore = "needs python-flint"]
fn flint_agrees_on_random_polynomials() {
    let compared: usize = Shell::new().output("python3 fixtures/flint_agrees.py").parse().unwrap();
    assert!(compared > 2900);
}
