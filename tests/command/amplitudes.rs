//! Amplitudes: tables inserted, symbols collected, and the way to FORM and back.

use crate::shell::{Shell, project};

/// A shell with an amplitude in the integrals of the bubble.
fn with_amplitude() -> Shell {
    let shell = Shell::new();
    shell.write("amp.m", "amp = s*bubble[2,1] + Log[s]*bubble[1,2]/m2 + bubble[1,1] + 1/s");
    shell
}

#[test]
fn a_table_in_any_format_gives_the_same_amplitude() {
    let shell = with_amplitude();
    let in_format = |format: &str| {
        shell.output(&format!("ratrec solve examples/bubble.kira --format {format} -o table"));
        shell.output("ratrec reconstruct amp.m --insert table --collect Log")
    };
    let expected = in_format("text");
    assert!(expected.contains("bubble[1,1]*Log[s]*(") && !expected.contains("bubble[2,1]"));
    for format in ["mathematica", "json", "python", "form", "form-table"] {
        assert_eq!(in_format(format), expected, "{format}");
    }
}

#[test]
fn the_steps_combine() {
    let shell = Shell::new();
    shell.write("table", "{F[2] -> F[1]/(d - 4 + I*x), F[3] -> 0}");
    let flags =
        "--insert table --set d=4-2*eps --series eps:1 --imaginary I --collect Log --nested";
    assert_eq!(
        shell.output(&format!("ratrec reconstruct -e '{{x^2*F[2], {{F[3] + Log[x]^2}}}}' {flags}")),
        "{F[1]*I*(-x) + F[1]*eps*(-2), {Log[x]^2}};"
    );
}

#[test]
fn a_series_in_several_variables_is_taken_in_their_order() {
    let shell = Shell::new();
    let series = |flags: &str| shell.output(&format!("ratrec reconstruct -e 'z/(x+y)' {flags}"));
    assert_eq!(series("--series x:1,y:0"), "y^(-1)*(z) + x*y^(-2)*(-z);");
    assert_eq!(series("--series y:0 --series x:5"), "x^(-1)*(z);");
}

#[test]
fn tables_apply_to_the_masters_of_a_system() {
    let shell = Shell::new();
    shell.write("system", "F[2]*(s)\nF[1]*(-1)\n");
    shell.write("targets", "F[2]");
    shell.write("table", "F[1] = s*Log[s] + N[1]");
    let script = "ratrec solve system --targets targets --insert table";
    assert_eq!(shell.output(script), "F[2] = Log[s] + N[1]*((1)/(s));");
    // They also turn an amplitude's symbols into unknowns, before it is reduced.
    shell.write("amp", "s*A[1]");
    let script =
        "echo 'A[1] -> F[2]' | ratrec solve system --amplitudes amp --insert table --insert -";
    assert_eq!(shell.output(script), "Log[s]*(s) + N[1];");
}

#[test]
fn forty_masters_take_few_probes_once_collected() {
    let shell = Shell::new();
    let term = |n: u32| format!("+M[{n}]/({n}*s + {}*t - {}*u + d + 1)", n % 7 + 1, n % 11 + 1);
    shell.write("sum", String::from_iter((1..=40).map(term)));
    let result = shell.output("ratrec reconstruct sum --collect M --stats stats.json");
    assert!(result.starts_with("M[1]*((1)/(1+d+s+2*t-2*u)) + M[2]*"), "{result}");
    assert!(shell.statistic("probes") <= 100);
    shell.refuses("ratrec reconstruct sum --max-probes 100", 1, &["--collect M"]);
}

#[test]
fn faults_name_their_place() {
    let shell = Shell::new();
    shell.write("cycle", "{F[1] -> F[2],\n F[2] -> s*F[1]}");
    shell.write("open", "{F[1] -> (s,\n F[2] -> 0}");
    shell.write("deep", "f[".repeat(100_000));
    shell.write("many", String::from_iter((0..1001).map(|n| format!("+M[{n}]"))));
    for (arguments, words) in [
        ("-e F[2] --insert cycle", "cycle:2:2: the rules form a cycle: F[2] -> F[1] -> F[2]"),
        ("-e F[2] --insert open", "open:1:10: this `(`"),
        ("-e 'M[2] + 1/(1+M[1])' --collect M", ":1:9: M[1] stands in a denominator"),
        ("-e 'Gamma[1+eps]/eps' --series eps:0 --collect Gamma", ":1:1: Gamma[1+eps] is opaque"),
        ("deep", "deep:1:402"),
        ("many", "--max-variables"),
    ] {
        shell.refuses(&format!("set -f; ratrec reconstruct {arguments}"), 2, &[words]);
    }
    shell.output("ratrec reconstruct many --collect M");
}

#[test]
#[ignore = "needs FORM"]
fn form_reduces_an_amplitude_with_a_table_and_its_output_is_read_back() {
    let shell = Shell::new();
    shell.write("amp.h", "A = s*bubble(2,1) + log(s)*bubble(1,2)*den(m2) + bubble(1,1);");
    shell.output("ratrec solve examples/bubble.kira --format form-table -o table.h");
    shell.write(
        "reduce.frm",
        "Symbols d, m2, s;\nCFunctions bubble, log, rat;\nPolyRatFun rat;\n\
         Local A = rat(s,1)*bubble(2,1) + log(s)*bubble(1,2)*rat(1,m2) + bubble(1,1);\n\
         #include table.h\nBracket bubble;\nPrint;\n.end\n",
    );
    let read = "ratrec reconstruct --from form --collect bubble,log";
    let expected = shell.output(&format!("{read} amp.h --insert table.h"));
    assert!(!expected.contains("bubble[2,1]"));
    for form in ["form", "form -q"] {
        assert_eq!(shell.output(&format!("{form} reduce.frm | {read}")), expected, "{form}");
    }
}

#[test]
#[ignore = "needs FORM"]
fn forms_optimised_output_is_read_back() {
    let shell = Shell::new();
    let formula = "(1 + x + y/3 - z)^6*(7^100 + x*y)";
    let expected = shell.output(&format!("ratrec reconstruct -e 'A = {formula}'"));
    for (setup, output, script) in [
        ("", "Print;", "form optimise.frm"),
        ("", "#optimize A\n#write \"%O\"\n#write \"A = %e\", A", "form -q optimise.frm"),
        ("ExtraSymbols,array,w;", "Print;", "form -q optimise.frm"),
    ] {
        let start = format!("Symbols x, y, z;\n{setup}\nFormat O2;\nLocal A = {formula};\n.sort");
        shell.write("optimise.frm", format!("{start}\n{output}\n.end\n"));
        let printed = shell.output(&format!("{script} | tee printed"));
        assert!(printed.contains("Z1_=") || printed.contains("w(1)="), "{printed}");
        assert_eq!(shell.output("ratrec reconstruct printed --from form"), expected, "{printed}");
    }
}

#[test]
#[ignore = "needs FORM"]
fn the_tutorials_program_reads_the_partial_fractions() {
    let shell = with_amplitude();
    let page = std::fs::read_to_string(project("docs/amplitudes.md")).unwrap();
    let program = page.split("```").find_map(|block| block.strip_prefix("form\n")).unwrap();
    shell.write("read.frm", program);
    let solve = "ratrec solve examples/bubble.kira --amplitudes amp.m";
    shell.output(&format!("{solve} --apart s --format form-table -o amp.h"));
    let collect = "ratrec reconstruct --from form --collect bubble,Log";
    let expected = shell.output(&format!("{solve} | {collect}"));
    assert_eq!(shell.output(&format!("form read.frm | {collect}")), expected);
}
