//! `--apart` and `--factored`.

use crate::shell::Shell;

const POLES: &str =
    "f = (1+y)/((x-1)^2*(y+z)^3) + z/((x-y)*(1+y-z)^2) - 2/3/((x^2+z)*(x+y)); g = 0; h = x*y";

#[test]
fn each_form_is_the_same_by_every_route_and_reads_back() {
    let shell = Shell::new();
    shell.write("f", POLES);
    let expanded = shell.output("ratrec reconstruct f");
    for form in ["--apart x", "--apart z,x", "--apart auto", "--factored"] {
        let first = shell.output(&format!("ratrec reconstruct f {form} --seed 1"));
        assert_ne!(first, expanded);
        for route in ["--seed 2 --threads 3", "--few-rounds", "--method zippel", "--prime-bits 31"]
        {
            assert_eq!(
                shell.output(&format!("ratrec reconstruct f {form} {route}")),
                first,
                "{route}"
            );
        }
        shell.write("result", first);
        assert_eq!(shell.output("ratrec reconstruct result"), expanded, "{form}");
    }
}

#[test]
fn a_system_is_taken_apart() {
    let solved = Shell::new().output("ratrec solve -e 'd*(d-1)*u = 1+s' --unknowns u --apart d -q");
    assert_eq!(solved, "u = (-1-s)/(d) + (1+s)/(-1+d);");
}

#[test]
fn a_checkpoint_gives_every_probe_back() {
    let shell = Shell::new();
    shell.write("f", POLES);
    let run = "ratrec reconstruct f --apart x,y --checkpoint saved -q";
    let first = shell.output(run);
    let size = shell.output("cat saved/* | wc -c");
    assert_eq!(shell.output(run), first);
    assert_eq!(shell.output("cat saved/* | wc -c"), size);
}

#[test]
fn factors_are_found_modulo_a_prime() {
    // 2 is a square modulo this prime: that of 59713600.
    let factored =
        Shell::new().output("ratrec reconstruct -e '1/(1-2*x^2)' --factored --modulus 1000000007");
    assert_eq!(factored, "(1)/((1+59713600*x)*(1+940286407*x));");
}

#[test]
fn bad_requests_are_refused() {
    let shell = Shell::new();
    shell.refuses("ratrec reconstruct -e 1/x --apart q", 2, &["`q`", "variables (x)"]);
    shell.refuses("ratrec reconstruct -e 1/x --apart x,x", 2, &["twice"]);
    shell.refuses("ratrec reconstruct -e 1/x --apart x --factored", 2, &["--factored"]);
    shell.refuses("ratrec reconstruct -e 1/x --apart x --modulus 1000000007", 2, &["--modulus"]);
}
