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
