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
