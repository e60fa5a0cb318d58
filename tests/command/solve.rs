use crate::shell::Shell;

const BUBBLE: &str =
    "bubble[2,1] = bubble[1,1]*((-3+d)/(m2-s)) + bubble[1,0]*((2-d)/(2*m2^2-2*m2*s));";

fn with_target() -> Shell {
    let shell = Shell::new();
    shell.write("target", "bubble[2,1]\n");
    shell
}

#[test]
fn a_system_comes_from_a_file_gzip_a_pipe_or_a_folder() {
    let shell = with_target();
    shell.output("mkdir parts; head -n 13 examples/bubble.kira > parts/1; tail -n +14 examples/bubble.kira | gzip > parts/2.gz");
    for script in [
        "ratrec solve examples/bubble.kira",
        "gzip < examples/bubble.kira | ratrec solve -",
        "ratrec solve parts",
    ] {
        assert_eq!(shell.output(&format!("{script} --targets target")), BUBBLE);
    }
}

#[test]
fn masters_are_kept_listed_and_reported() {
    let shell = with_target();
    shell.write("masters", "bubble[2,0]");
    let listed = shell.output(
        "ratrec solve examples/bubble.kira --targets target --masters masters --list-masters",
    );
    assert_eq!(listed, "bubble[1,1];\nbubble[2,0];");
    shell.write("target", "{bubble[1, 1]}");
    let (_, out, errors) = shell.run("ratrec solve examples/bubble.kira --targets target");
    assert_eq!(
        [&out[..], &errors],
        ["bubble[1,1] = bubble[1,1];\n", "targets that are masters: bubble[1,1]\n"]
    );
}

#[test]
fn a_series_is_the_expansion_of_the_full_result() {
    let shell = Shell::new();
    let solve =
        "ratrec solve -e 'x*(d-4) = y*s + 1; y*(d-4)*(d-3) = d' --unknowns x,y --set 'd=4-2*eps'";
    let full = shell.output(&format!("{solve} | ratrec reconstruct --series eps:1"));
    assert_eq!(shell.output(&format!("{solve} --series eps:1")), full);
    // y = (4 − 2ε)/(−2ε(1 − 2ε)) = −(2/ε − 1)(1 + 2ε + 4ε² + …)
    assert_eq!(full.lines().last(), Some("y = eps^(-1)*(-2) + (-3) + eps*(-6);"));
}

#[test]
fn faults_are_named_with_their_place() {
    let shell = with_target();
    shell.write("two", "x + y = 1;\n2*x + 2*y = 3;");
    shell.refuses("ratrec solve two --unknowns x,y", 2, &["two:2", "inconsistent"]);
    shell.refuses("ratrec solve two", 2, &["two:1", "--unknowns"]);
    shell.write("square", "f[1]*(2)\nf[2]*(f[1])\n");
    shell.refuses("ratrec solve square", 2, &["square:2", "not linear", "f[1]"]);
    shell.write("target", "bubble[2,1]\nbubble[9,9]\n");
    shell.refuses(
        "ratrec solve examples/bubble.kira --targets target",
        2,
        &["target:2", "bubble[9,9]"],
    );
    shell.refuses(
        "gzip < examples/bubble.kira | head -c 200 > cut.gz; ratrec solve cut.gz",
        2,
        &["cut.gz", "cut off"],
    );
}

#[test]
fn a_folder_is_read_without_its_backups() {
    let shell = Shell::new();
    shell.output("mkdir kira plain");
    for name in ["kira/a.kira", "plain/a"] {
        shell.write(name, "T[2]*(1)\nT[1]*(-a)\n");
    }
    for name in ["kira/a.kira~", "kira/notes", "plain/a.bak"] {
        shell.write(name, "T[2]*(1)\nT[1]*(-2*a)\n");
    }
    for (folder, left) in [("kira", "a.kira~, notes"), ("plain", "a.bak")] {
        let (_, out, errors) =
            shell.run(&format!("echo 'T[2]' | ratrec solve {folder} --targets -"));
        assert_eq!(out, "T[2] = T[1]*(a);\n");
        assert!(errors.contains(left), "{errors}");
    }
    assert!(shell.run("ratrec solve kira/a.kira kira/notes").2.contains("every target is 0"));
}

#[test]
fn doubtful_systems_get_a_remark_or_a_way_on() {
    let shell = Shell::new();
    shell.write("joined", "T[2]*(1)\nT[1]*(-a)\n# the next\nT[3]*(1)\nT[1]*(-b)\n");
    assert!(shell.run("ratrec solve joined").2.contains("joined:3:1: this comment"));
    shell.write("tail", "F[2]*(1)\nF[1]*a+b\n");
    shell.refuses("ratrec solve tail", 2, &["tail:2:7", "brackets"]);
    for text in ["{G[2] - s*G[1], G[3] - G[2]}", "2*x + y", "{G[2] ->\n s*G[1]}"] {
        shell.write("typed", text);
        shell.refuses("ratrec solve typed", 2, &["typed:1", "--unknowns"]);
    }

    shell.write("in", "F[2]*(1)\nF[1]*(s)\n");
    shell.write("list", "(* saved *) {F[2],\n F[0]}");
    shell.refuses("ratrec solve in --targets list", 2, &["list:2", "F[0]", "--keep-unmentioned"]);
    let (_, out, errors) = shell.run("ratrec solve in --targets list --keep-unmentioned");
    assert_eq!(out, "F[2] = F[1]*(-s);\nF[0] = F[0];\n");
    assert!(errors.contains("not reduced: F[0]"), "{errors}");
    let (_, out, errors) = shell.run("ratrec solve in --masters list");
    assert_eq!(out, "F[1] = F[2]*((-1)/(s));\nF[2] = F[2];\n");
    assert!(errors.contains("unused: F[0]"), "{errors}");
}

#[test]
fn results_are_in_the_combinations_that_the_masters_name() {
    let shell = with_target();
    let solve = "ratrec solve examples/bubble.kira --targets target --masters masters";
    shell.write("masters", "N[1] = (d-3)*bubble[1,1]\nN[2] = (d-2)/m2*bubble[1,0]\n");
    let named = shell.output(solve);
    assert_eq!(named, "bubble[2,1] = N[2]*((-1)/(2*m2-2*s)) + N[1]*((1)/(m2-s));");
    shell.write("masters", "bubble[1,1]*(d-3)\n\nbubble[1,0]*((d-2)/m2)\n");
    assert_eq!(shell.output(solve), named.replace('N', "BASISLC"));
}

#[test]
fn any_symbol_is_an_unknown_and_its_results_read_back() {
    let shell = Shell::new();
    for (high, low) in [
        ("j[box,2,1]", "j[box,1,-1]"),
        ("GLI[\"t\",{1,1}]", "GLI[\"t\",{3,0}]"),
        ("G[1,{10,0}]", "G[2,{9,0}]"),
        ("f[a*b,2]", "f[a*b,1]"),
        ("unknown[18446744073709551615]", "unknown[9223372036854775808]"),
    ] {
        let expected = format!("{high} = {low}*(s);");
        shell.write("target", format!("{{{}}}", high.replace(',', ",\n ")));
        shell.write("kira", format!("{low}*(-s)\n{high}*(1)\n"));
        assert_eq!(shell.output("ratrec solve kira --targets target"), expected);
        shell.write("table", &expected);
        let head = high.split('[').next().unwrap();
        let again = format!("ratrec solve table --unknowns {head} --targets target");
        assert_eq!(shell.output(&again), expected);
        let turned = shell.output(&format!("{again} --masters target -q"));
        assert_eq!(turned, format!("{high} = {high};"));
    }
}

#[test]
fn a_table_that_is_turned_round_draws_a_remark() {
    let shell = Shell::new();
    shell.write("table.m", "{F[3] -> F[2],\n F[1] -> s*F[2]}");
    let errors = shell.run("ratrec solve table.m --unknowns F").2;
    assert!(errors.contains("table.m:2:2: this rule replaces F[1]"), "{errors}");
}

#[test]
fn an_amplitude_is_what_inserting_the_table_gives() {
    let shell = Shell::new();
    shell.write(
        "amp",
        "a = (Log[s] + 1/s)^2*bubble[2,1] - d*bubble[1,2]*Zeta[3] + bubble[9,9]*s + Log[s];
         b = 2*m2*bubble[2,0] - (d-2)*bubble[1,0];",
    );
    let (_, reduced, errors) = shell.run("ratrec solve examples/bubble.kira --amplitudes amp");
    assert!(errors.contains("not reduced: bubble[9,9]"), "{errors}");
    assert!(
        reduced.contains("bubble[1,1]*Log[s]^2*(") && reduced.ends_with("b = 0;\n"),
        "{reduced}"
    );
    shell.write("reduced", reduced);
    shell.output("ratrec solve examples/bubble.kira --targets examples/bubble.targets > table");
    shell.output("echo 'bubble[2,0] = bubble[1,0]*(d-2)/(2*m2);' >> table");
    let collect = "ratrec reconstruct --collect bubble,Log,Zeta";
    let inserted = shell.output(&format!("{collect} amp --insert table"));
    assert_eq!(shell.output(&format!("{collect} reduced")), inserted);

    for (amplitude, words) in
        [("a = bubble[2,1]*bubble[1,0]", "not linear"), ("1/bubble[1,0]", "denominator")]
    {
        shell.write("amp", amplitude);
        shell.refuses(
            "ratrec solve examples/bubble.kira --amplitudes amp",
            2,
            &[words, "bubble[1,0]"],
        );
    }
}

#[test]
fn the_imaginary_unit_decides_the_pivots() {
    let shell = Shell::new();
    let solve = "ratrec solve -q -e 'x + I*y = 1; I*x - y = I' --unknowns x,y --imaginary I";
    assert_eq!(shell.output(solve), "x = y*I*(-1) + (1);\ny = y;");
}

#[test]
fn a_served_system_has_the_coefficients_that_are_listed() {
    let shell = Shell::new();
    let solve = "ratrec solve -q -e 'x = a*z + 1/b; y = a*z' --unknowns x,y,z";
    let listed = shell.output(&format!("{solve} --list-outputs"));
    assert_eq!(listed, "# request: p a b\n1\tx\tz\n2\tx\t1\n3\ty\tz\n4\tz\tz");
    let found = shell.output(&format!("ratrec reconstruct --vars a,b --exec \"{solve} --serve\""));
    assert_eq!(found, "a;\n(1)/(b);\na;\n1;");
    shell.refuses(&format!("echo 101 1 | {solve} --serve"), 2, &["request"]);
    shell.refuses("ratrec solve - --serve < examples/bubble.kira", 2, &["standard input"]);
}

#[test]
fn a_matrix_has_a_determinant_and_an_inverse() {
    let shell = Shell::new();
    shell.write("m", "{{0, x, 1},\n {1/y, 0, 0}, {2, 1, y}}");
    assert_eq!(shell.output("ratrec det m"), "(1-x*y)/(y);");
    assert_eq!(shell.output("ratrec inverse m | ratrec det"), "(y)/(1-x*y);");
    let twice = shell.output("ratrec inverse m | ratrec inverse");
    assert_eq!(twice, "{{0, x, 1}, {(1)/(y), 0, 0}, {2, 1, y}};");
    assert_eq!(shell.output("ratrec det -e 'A[1] = [[x, 1], [x^2, x]]'"), "ADet[1] = 0;");
    assert!(shell.output("ratrec inverse m --format form").contains("inverse[3,2]"));
    shell.refuses("ratrec inverse -e '[[x, 1], [x^2, x]]'", 2, &["singular", "rank 1"]);
    shell.refuses("ratrec det -e '{{x, 1}}'", 2, &["not square"]);
    shell.refuses("ratrec det -e '{x, 1}'", 2, &["list of rows"]);
}
