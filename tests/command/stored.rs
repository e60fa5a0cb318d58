//! What earlier releases wrote. These fixtures are never regenerated: a new version gets new ones.

use crate::shell::Shell;

const RESULTS: &str = "(3+2*x+4*y)/(1+7*x*y);\nx^3-3*x^2*y+3*x*y^2-y^3;";

#[test]
fn checkpoint_version_1() {
    // With no black box in the folder, every value has to come from the checkpoint.
    let command = "ratrec reconstruct --exec ./blackbox --vars x,y --threads 1 --checkpoint fixtures/checkpoint-1";
    assert_eq!(Shell::new().output(command), RESULTS);
}

#[test]
fn probe_files_version_1() {
    let command = "ratrec reconstruct --probe-files fixtures/probe-files-1 --vars x,y --few-rounds";
    assert_eq!(Shell::new().output(command), RESULTS);
}

#[test]
fn json_version_1() {
    let shell = Shell::new();
    assert_eq!(
        shell.output("ratrec reconstruct fixtures/result-1.json"),
        "f = (x^2*y+x*y^2)/(3-3*y);\n(-1)/(2);"
    );
    let rules = "x = y*(1/eps - a/eps) + 1/eps; y = y";
    let expected = shell.output(&format!("ratrec reconstruct -e '{rules}'"));
    assert_eq!(
        shell.output("ratrec reconstruct fixtures/rules-1.json | ratrec reconstruct"),
        expected
    );
    let later = shell.read("fixtures/result-1.json").replace("\"version\":1", "\"version\":99");
    shell.write("later.json", later);
    shell.refuses("ratrec reconstruct later.json", 2, &["version 99"]);
}
