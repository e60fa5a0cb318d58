//! Each language keeps a result's meaning, and that of its names.

use crate::shell::Shell;

fn with_awkward_names() -> Shell {
    let shell = Shell::new();
    shell.write("f", "(a_1 - 2*s[1,2]^2 + \\[Omega]*I + lambda)^3/(7 - E*a_1^2)");
    shell
}

#[test]
fn text_mathematica_and_json_read_back() {
    let shell = with_awkward_names();
    for command in [
        "reconstruct f",
        "reconstruct f -e 'r = -1/x' -e 0",
        "reconstruct examples/amplitude.txt --factored",
        "solve examples/bubble.kira --set d=4-2*eps --series eps:1",
        "guess -e '1 1 2 3 5 8' --next 2",
        "factor -e 'x^3/2-x/8'",
    ] {
        let expected = shell.output(&format!("ratrec {command} | ratrec reconstruct"));
        for format in ["mathematica", "json"] {
            shell.output(&format!("ratrec {command} --format {format} -o saved"));
            let script = "ratrec reconstruct saved | ratrec reconstruct";
            assert_eq!(shell.output(script), expected, "{command} as {format}");
        }
    }
    let once = shell.output("ratrec reconstruct f");
    assert_eq!(shell.output("ratrec reconstruct f | ratrec reconstruct"), once);
}

#[test]
fn names_stay_names() {
    let shell = Shell::new();
    for (format, expected) in [
        ("mathematica", "a\\[UnderBracket]1*s[1,2]^2*\\[Omega]"),
        ("python", "a_1*Symbol('s[1,2]')**2*Symbol('ω')"),
        ("latex", "a_{1} s_{1,2}^{2} \\omega"),
        ("form", "Symbols [a_1], [s[1,2]], [ω];\nLocal [result1] = [a_1]*[s[1,2]]^2*[ω];"),
    ] {
        assert_eq!(
            shell.output(&format!("ratrec reconstruct -e 'a_1*s[1,2]^2*ω' --format {format}")),
            expected
        );
    }
}

/// At E = 1, I = 2, a_1 = 3, lambda = 4, s[1,2] = 5 and ω = 6, the function is (−31)³/(−2).
const VALUE: &str = "29791/2";

#[test]
#[ignore = "needs SymPy"]
fn sympy_reads_python() {
    let shell = with_awkward_names();
    shell.write(
        "read.py",
        "import sys, sympy\nf = sympy.sympify(sys.stdin.read())\n\
         print(f.subs(list(zip(sorted(f.free_symbols, key=str), range(1, 7)))))",
    );
    assert_eq!(shell.output("ratrec reconstruct f --format python | python3 read.py"), VALUE);
    // It has more terms than Python's compiler takes in one sum.
    let long = "ratrec reconstruct -e '(1+x+y+z)^20' --format python | python3 read.py";
    assert_eq!(shell.output(long), 7u64.pow(20).to_string());
}

#[test]
#[ignore = "needs FORM"]
fn form_reads_form() {
    let shell = with_awkward_names();
    shell.output("ratrec reconstruct f --format form -o result.h");
    shell.write(
        "read.frm",
        "#-\nOff statistics;\n#include result.h\n\
         Multiply replace_(E,1, I,2, [a_1],3, lambda,4, [s[1,2]],5, [ω],6);\nPrint;\n.end\n",
    );
    let printed: String = shell.output("form -q read.frm").split_whitespace().collect();
    assert_eq!(printed, format!("[result1]={VALUE};"));
}

#[test]
#[ignore = "needs SymPy"]
fn sympy_reads_long_integers_and_long_rules() {
    let shell = Shell::new();
    shell.write(
        "read.py",
        "import sys, sympy\nf = sympy.sympify(sys.stdin.read())\n\
         f = f[sympy.Symbol('f')] if isinstance(f, dict) else f\n\
         print(f.xreplace({s: 1 for s in f.free_symbols}) == eval(sys.argv[1]))",
    );
    let read = |command: &str, value: &str| {
        shell.output(&format!("ratrec {command} --format python | python3 read.py '{value}'"))
    };
    assert_eq!(read("reconstruct -e '(10^8001+3^9000)*x - 1'", "10**8001+3**9000-1"), "True");
    let masters: Vec<String> = (1..=3300).map(|k| format!("m[{k}]*(-1)\n")).collect();
    shell.write("system", format!("f*(1)\n{}", masters.concat()));
    shell.write("target", "f");
    shell.write("masters", (1..=3300).map(|k| format!("m[{k}]\n")).collect::<String>());
    assert_eq!(read("solve system --targets target --masters masters", "3300"), "True");
}

#[test]
#[ignore = "needs FORM"]
fn a_remark_gives_the_settings_that_form_needs() {
    let shell = Shell::new();
    let (_, _, remark) =
        shell.run("ratrec reconstruct -e '1/((1+x+y+z)^27+x)' --format form -o result.h");
    let settings: Vec<&str> = remark.split('`').filter(|text| text.starts_with("#:")).collect();
    let program = "#-\nOff statistics;\n#include result.h\n.end\n";
    shell.write("default.frm", program);
    shell.write("advised.frm", format!("{}\n{program}", settings.join("\n")));
    assert_ne!(shell.run("form -q default.frm").0, Some(0));
    assert_eq!(shell.output("form -q advised.frm"), "");
    assert!(
        !shell.run("ratrec reconstruct -e '1/((1+x+y+z)^20+x)' --format form").2.contains("#:")
    );
}

#[test]
fn a_form_table_has_functions_and_no_declarations() {
    let shell = Shell::new();
    shell.write("system", "F[2,1]*(s)\nF[1,1]*(d-3)\nF[1,-1]*(-s)\n");
    let table = shell.output("ratrec solve system --format form-table");
    assert_eq!(table.lines().next(), Some("id F(2,1) = F(1,1)*rat(3-d,s) + F(1,-1);"));
    assert!(table.lines().skip(1).all(|line| line.starts_with("* F(1,")), "{table}");
    assert!(shell.run("ratrec solve system --format form").2.contains("--format form-table"));
}

/// The table says F(2,1) = F(1,1)·(3−d)/s and F(3,1) = F(1,1)·(d−4)(d−3)/(2s²) − F(1,0)/(2s).
#[test]
#[ignore = "needs FORM"]
fn form_reduces_an_amplitude_with_a_table() {
    let shell = Shell::new();
    shell.write("system", "F[2,1]*(s)\nF[1,1]*(d-3)\n\nF[3,1]*(2*s)\nF[2,1]*(d-4)\nF[1,0]*(1)\n");
    shell.write(
        "reduce.frm",
        "#-\nOff statistics;\nSymbols d, s;\nCFunctions F, rat;\nPolyRatFun rat;\n\
         Local amp = F(3,1)*rat(2*s^2,1) + F(2,1)*rat(s*(d-4),1);\n#include table.h\nPrint;\n.end\n",
    );
    for flags in ["", "--factored", "--apart d"] {
        shell.output(&format!("ratrec solve system --format form-table {flags} -o table.h"));
        let printed: String = shell.output("form -q reduce.frm").split_whitespace().collect();
        assert_eq!(printed, "amp=F(1,0)*rat(-s,1);", "{flags}");
    }
}

#[test]
fn lists_keep_their_nesting_where_a_language_has_lists() {
    let shell = Shell::new();
    let print = |format: &str| {
        shell.output(&format!(
            "ratrec reconstruct -e 'm = {{{{x/x, y}}, {{0}}}}; y' --nested --format {format}"
        ))
    };
    assert_eq!(print("text"), "m = {{1, y}, {0}};\ny;");
    assert_eq!(print("mathematica"), "{\nm -> {{1, y}, {0}},\ny\n}");
    assert_eq!(print("python"), "{\n'm': [[1, y], [0]],\n2: y\n}");
    assert_eq!(print("latex"), "m_{1,1} = 1\nm_{1,2} = y\nm_{2,1} = 0\ny");
}

#[test]
fn gzip_may_be_padded_with_zeros() {
    let script = "(echo 'x;' | gzip; head -c 512 /dev/zero; echo y | gzip; head -c 99 /dev/zero)";
    assert_eq!(Shell::new().output(&format!("{script} | ratrec reconstruct")), "x;\ny;");
}
