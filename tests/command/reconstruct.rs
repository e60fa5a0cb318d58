use ratrec::ffield::Kernel;

use crate::shell::Shell;

#[test]
fn the_notes_example_and_edge_cases() {
    let (shell, notes) =
        (Shell::new(), "(3+2*x+4*y+7*x^2+5*x*y+6*y^2)/(1+7*x+8*y+10*x^2+x*y+9*y^2)");
    for method in ["auto", "aux-t"] {
        let found = shell
            .output(&format!("ratrec reconstruct --method {method} -e '{notes}; x-x; 6/4; x*y/x'"));
        assert_eq!(found, format!("{notes};\n0;\n(3)/(2);\ny;"));
    }
    assert_eq!(shell.output("ratrec reconstruct -e '2^100/2^99'"), "2;");
    assert_eq!(shell.output("echo 'x10+x2' | ratrec reconstruct"), "x2+x10;");
    assert_eq!(shell.output("ratrec reconstruct -e 'x+y' --vars y,x"), "y+x;");
    assert_eq!(
        shell.output("ratrec reconstruct -e 'x/(2*y-4)' --normalize lowest"),
        "(-1/4*x)/(1-1/2*y);"
    );
    assert_eq!(
        shell.output("ratrec reconstruct -e '1/(x^2-1)+x/(x^2-1)' --factored"),
        "(-1)/(1-x);"
    );
}

#[test]
fn the_bytes_are_the_same_for_any_seed_threads_kernel_and_method() {
    let shell = Shell::new();
    shell.write("f", "(3+x-70*y+z/11)^9/((x-y)^2*(1+z*y^3)); 2^200*(x+y+z)^3");
    let expected = shell.output("ratrec reconstruct f");
    for (seed, kernel) in Kernel::available().enumerate() {
        for (threads, method) in (1..).zip(["auto", "aux-t", "zippel", "lines"]) {
            let flags = format!("--seed {seed} --threads {threads} --method {method}");
            let script = format!("RATREC_KERNEL={} ratrec reconstruct f {flags}", kernel.name());
            assert_eq!(shell.output(&script), expected, "{script}");
        }
    }
    for method in ["nested", "ben-or-tiwari"] {
        let found =
            shell.output(&format!("ratrec reconstruct -e '2^200*(x+y+z)^3' --method {method}"));
        assert_eq!(Some(&found[..]), expected.lines().last());
    }
}

#[test]
fn faults_are_named_with_their_place() {
    let shell = Shell::new();
    shell.write("f.txt", "x;\n (1 + * y)");
    shell.refuses("ratrec reconstruct f.txt", 2, &["f.txt:2:7", "found `*`"]);
    shell.refuses("ratrec reconstruct -e '1/(x-x)'", 2, &["1:2", "division by zero"]);
    shell.refuses("ratrec reconstruct -e 'sqrt(x)'", 2, &["`sqrt` is not a rational function"]);
    shell.refuses("ratrec reconstruct -e '1/2x'", 2, &["ambiguous"]);
    shell.refuses("ratrec reconstruct -e 'x*y' --vars x", 2, &["--vars", "variable y"]);
    shell.refuses("ratrec reconstruct missing.txt", 2, &["missing.txt"]);
    shell.refuses("ratrec reconstruct -e x -o no/folder", 2, &["cannot write no/folder"]);
    shell.refuses(
        "ratrec reconstruct -e 'x^50' --max-degree 20",
        1,
        &["limit of 20", "--max-degree"],
    );
    shell.refuses("ratrec reconstruct -e '1/x' --method nested", 1, &["not a polynomial"]);
    shell.refuses("RATREC_KERNEL=abacus ratrec reconstruct -e x", 2, &["abacus"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let script = "(ratrec reconstruct -q -e '(1+x+y+z)^30'; echo $? >&2) | head -c 5";
    assert_eq!(Shell::new().run(script), (Some(0), "1+30*".into(), "0\n".into()));
}

#[test]
fn completions_and_the_man_page_list_the_flags() {
    let shell = Shell::new();
    for script in [
        "ratrec completions bash",
        "ratrec completions zsh",
        "ratrec completions fish",
        "ratrec man",
    ] {
        assert!(shell.output(script).contains("checkpoint"), "{script}");
    }
}

/// FireFly's formulas (Klappert, Klein and Lange, arXiv:2004.01463), and the probes to stay within.
#[test]
fn probe_counts() {
    let powers = |range: std::ops::RangeInclusive<u32>| {
        range.map(|i| format!("+x{i}^20")).collect::<String>()
    };
    let shell = Shell::new();
    for (formula, terms, most) in [
        ("((1+x1+x2+x3+x4+x5)^17-1)/(x4-x2+(x1*x2*x3*x4*x5)^10)".to_string(), 26_336, 30_000),
        ("((1+x1+x2+x3+x4)^20-1)/((1+x1+x2+x3+x4)^20-1+x1^20)".to_string(), 21_250, 25_000),
        ("(x1^100+x2^200+x3^300)/(x1*x2*x3*x4*x5+(x1*x2*x3*x4*x5)^4)".to_string(), 5, 2507),
        (format!("({})/({}-({}))", powers(1..=20), powers(1..=10), powers(11..=20)), 40, 1039),
    ] {
        shell.output(&format!(
            "ratrec reconstruct -e '{formula}' --seed 1 --stats stats.json -o result"
        ));
        assert_eq!(shell.statistic("terms"), terms);
        assert!(shell.statistic("probes") <= most, "{formula}: {}", shell.statistic("probes"));
    }
}

#[test]
#[ignore = "needs python-flint"]
fn flint_agrees_on_random_expression_trees() {
    let shell = Shell::new();
    assert_eq!(shell.output("python3 fixtures/random_trees.py 200 1"), "200");
    assert_eq!(shell.output("python3 fixtures/random_trees.py 15 100"), "1500");
}

/// Modulo a prime that is 1 modulo 2^18, such coefficients look like shorter ones.
#[test]
fn powers_of_two_lift_within_wangs_bound() {
    let shell = Shell::new();
    for (expression, expected, primes) in [
        ("2048 + x/16384", "(33554432+x)/(16384);", 1),
        ("x/2^16 + y/3^40", "(12157665459056928801*x+65536*y)/(796764763524754885902336);", 3),
    ] {
        for seed in 0..8 {
            let flags = format!("--seed {seed} --max-primes {primes} --prime-bits 50");
            let found = shell.output(&format!("ratrec reconstruct -e '{expression}' {flags}"));
            assert_eq!(found, expected);
        }
    }
}
