//! Opaque symbols, the languages of other systems, and what is said where they differ.

use expr::Dialect::*;
use expr::{Dialect, ErrorKind, Graph, RemarkKind};

fn graph_in(dialect: Dialect) -> Graph {
    let mut graph = Graph::default();
    graph.set_dialect(dialect);
    graph
}

/// Asserts that a text has the labels and values of a plain one.
#[track_caller]
fn assert_means(mut graph: Graph, text: &str, plain: &str) {
    let found = graph.parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    graph.set_dialect(Plain);
    let expected = graph.parse(plain).unwrap();
    let meaning = |own: &expr::Statement| (own.name.clone(), graph.sample(own.node));
    assert!(found.iter().map(meaning).eq(expected.iter().map(meaning)), "{text}");
}

#[test]
fn a_symbol_has_one_spelling() {
    for (dialect, text, spelling) in [
        (Plain, "GLI[\"t a\", {1,\n 0}]", "GLI[\"t a\",{1,0}]"),
        (Plain, "j[box, +1, −01, -0]", "j[box,1,-1,0]"),
        (Plain, "Log[s t]", "Log[s*t]"),
        (Plain, "Log[2s (1 - x)]", "Log[2*s*(1-x)]"),
        (Plain, "Log[st (* ] *)]", "Log[st]"),
        (Plain, "f[\"]\\\"\"]", "f[\"]\\\"\"]"),
        (Plain, "Derivative[1][f][\\[Epsilon]\\[ScriptL]]", "Derivative[1][f][ϵ\\[ScriptL]]"),
        (Plain, "f[\"a\\[UnderBracket]b\", 12\\\n 34]", "f[\"a_b\",1234]"),
        (Plain, "unknown[18446744073709551615]", "unknown[18446744073709551615]"),
        (Plain, "Global`f[Global`s, A`s]", "f[s,A`s]"),
        (Plain, "a\\[UnderBracket]1\\:03b5", "a_1ε"),
        (Plain, "basis@12", "basis[12]"),
        (Form, "Li(2, log(1-x)*(s))", "Li[2,log[1-x]*(s)]"),
        (Form, "[F[2,1]]", "F[2,1]"),
        (Form, "[1 - x]", "Name[\"1-x\"]"),
        (Form, "f([a_1], [1-x])", "f[a_1,Name[\"1-x\"]]"),
        (Fortran, "log(1.5d-3*x)", "log[1.5e-3*x]"),
        (Python, "sin(2*Symbol('x'))", "sin[2*x]"),
        (Form, "p1.p2", "Dot[p1,p2]"),
        (Maple, "INT(\"a\", [1, 0])", "INT[\"a\",{1,0}]"),
        (Python, "Symbol('s[1, 2]', real=True)", "s[1,2]"),
    ] {
        assert_eq!(graph_in(dialect).symbol(text).as_deref(), Ok(spelling));
        assert_eq!(Graph::name_of(spelling).as_deref(), Some(spelling));
    }
}

#[test]
fn each_dialect_has_its_own_meaning() {
    for (dialect, text, plain) in [
        (Plain, "x+1 // the first\n - y /* c */", "x+1-y"),
        (Plain, "2d-3", "2*d - 3"),
        (Plain, "a = {x}\n\nb = {y}", "a[1] = x; b[1] = y"),
        (Form, "F = z*rat(1,x+y) + num(3-d)*den(s)^2*Den(den(t));", "F = z/(x+y) + (3-d)*t/s^2"),
        (
            Form,
            "* c\nS x;\nCF f;\nL A = f(x)^-1;\nLocal B = A*x;\nPrint +s;\n.end",
            "A = 1/f[x]; B = x/f[x]",
        ),
        (Form, "Z1_=x+1;\nZ2_=Z1_*y;\nZ1_=Z1_*Z2_;\nF=Z1_+1;", "F = (x+1)^2*y+1"),
        (Form, "w(1)=x+1;\nw(1)=w(1)**2;\nF=w(1)*y;", "F = (x+1)^2*y"),
        (Form, "id F(2) = F(1)*x;\nid,only F(3) = 0;", "F[2] = F[1]*x; F[3] = 0"),
        (Fortran, "1.5d0*x**2 + &\n & 2.D-1*a(1) ! c", "3/2*x^2 + a[1]/5"),
        (Maple, "f := ln(x)/2: [y, 1]", "f = ln[x]/2; y; 1"),
        (Mathematica, "a = 1/2 x(y+1)\nb = 2e3 + 2*^3", "a = x*(y+1)/2; b = 2*e3 + 2000"),
        (Maxima, "f: 1.5b-3*%pi$ log(x);", "f = 3/2000*_pi; log[x]"),
        (Oscar, "(x+1)\n//(y-1); a/b//c; -1//2*x^2//y", "(x+1)/(y-1); a*c/b; -x^2/2/y"),
        (Pari, "1.5000 E-5*x \\\\ c\ny", "3*x/200000; y"),
        (Python, "{'f': Rational(1, 2)*sin(x)**2, Symbol('g'): 1}", "f = sin[x]^2/2; g = 1"),
        (Singular, "(x2y-xy2)/(x-y)", "x*y"),
        (Singular, "_[1]=1/2x2-3e2\n_[2]=y/2x+x(1)^2", "_[1] = x^2/2-3*e^2; _[2] = y/(2*x)+x[1]^2"),
    ] {
        assert_means(graph_in(dialect), text, plain);
    }
}

#[test]
fn a_log_of_forms_gives_what_it_prints() {
    let log = "FORM 4.3 (Nov 11 2022) 64-bits    Run: today\n    Symbols x;\n    Local F = (1+x)^2;\n    \
        Print;\n    .end\n\nTime =       0.00 sec    Generated terms =          3\n               \
        F         Terms in output =          3\n                         Bytes used      =        108\n\n   \
        F =\n      1 + 2*x\n       + x^2;\n\n  0.00 sec out of 0.00 sec\n";
    assert_means(graph_in(Form), log, "F = (1+x)^2");
}

#[test]
fn what_another_system_would_read_otherwise_is_refused() {
    let other = ErrorKind::OtherDialect;
    for (dialect, text, kind, start) in [
        (Plain, "1.5d0*x", other(Fortran), "1:4: in `1.5d0`"),
        (Plain, "2.D-3", other(Fortran), "1:3"),
        (Plain, "1.5 E-5", other(Pari), "1:4"),
        (Plain, "1.5b-3", other(Maxima), "1:4"),
        (Plain, "z*den(s)", other(Form), "1:3: `den` is used as a function, which is arithmetic"),
        (Plain, "Symbols x, y;", other(Form), "1:10"),
        (Plain, "Z1_=x+1;\nF=Z1_;", other(Form), "2:1"),
        (Plain, "(x+1) // (y-1)", other(Oscar), "1:7"),
        (Plain, "sin x/x", ErrorKind::Syntax, "1:1: `sin` is not"),
        (Plain, "0x1F", ErrorKind::Syntax, "1:1: only decimal"),
        (Plain, "A`−x", ErrorKind::Syntax, "1:3: expected a name"),
        (Plain, "1_000", ErrorKind::Syntax, "1:2"),
        (Plain, "x + f[g[1}]", ErrorKind::Syntax, "1:8: this `[` is not closed before `}`"),
        (Plain, "f[1,\ng[2]", ErrorKind::Syntax, "1:2: this `[` is never closed"),
        (Plain, &"f[".repeat(100_000), ErrorKind::Syntax, "1:402: the brackets"),
        (Form, "den(p,m)", ErrorKind::Syntax, "1:1: this function is arithmetic"),
        (Form, "rat(1,x-x)", ErrorKind::DivisionByZero, "1:1"),
        (Form, "Local F = x;\nid x = 1;", ErrorKind::Syntax, "2:4: FORM's programs"),
        (Form, "#include a.h\nF = 1;", ErrorKind::Syntax, "1:1: FORM's preprocessor"),
        (Singular, "x1*y", ErrorKind::Syntax, "1:1: `x1` is not in"),
        (Singular, "mu^2", ErrorKind::Syntax, "1:1: `mu` is not in"),
    ] {
        let error = graph_in(dialect).parse(text).expect_err(text);
        assert!(
            error.kind() == kind && error.to_string().starts_with(start),
            "{text:.40}: {error}"
        );
    }
}

#[test]
fn what_may_be_misread_draws_a_remark() {
    let other = RemarkKind::OtherDialect;
    for (text, kind, start) in [
        ("(x2y-xy2)/(x-y)", other(Singular), "in:1:2: `x2y`"),
        ("x2+y2", other(Singular), "in:1:1: `x2`"),
        ("(x+1)\n//(y-1)", other(Oscar), "in:2:1: `//`"),
        ("x + 1d0", other(Fortran), "in:1:6: in `1d0`"),
        ("2e-3 + e", other(Mathematica), "in:1:1: `2e-3`"),
        ("x +\n I", RemarkKind::ImaginaryUnit, "in:2:2: `I`"),
        ("1 + 2j", RemarkKind::ImaginaryUnit, "in:1:6: `j`"),
        ("x^2 + 2xy + y^2", RemarkKind::SuspectName, "in:1:8: `xy`"),
        ("sin^2 x", RemarkKind::SuspectName, "in:1:1: `sin`"),
        ("x/Infinity", RemarkKind::SuspectName, "in:1:3"),
        ("A`x - x", RemarkKind::SuspectName, "in:1:1"),
        ("Sqrt[2]^2", RemarkKind::AlgebraicSymbol, "in:1:1"),
        ("f = x; f = y", RemarkKind::RepeatedLabel, "in:1:8: the label `f`"),
    ] {
        let mut graph = Graph::default();
        graph.read("in", text).unwrap();
        let remarks = graph.take_remarks();
        assert_eq!(Vec::from_iter(remarks.iter().map(|remark| remark.kind)), [kind], "{text}");
        assert!(remarks[0].to_string().starts_with(start), "{}", remarks[0]);
        assert_eq!(graph.take_remarks(), []);
    }
    for text in ["x1 + x2", "m2*s12 - s23", "s12 + s23", "// title\nx; // y", "gamma*Log[s]*i"] {
        let mut graph = Graph::default();
        graph.parse(text).unwrap();
        assert_eq!(graph.take_remarks(), [], "{text}");
    }
}

#[test]
fn settings_reach_inside_symbols_or_are_refused() {
    let with = |name: &str, value: &str| {
        let mut graph = Graph::default();
        graph.set(name, value).unwrap();
        graph
    };
    assert_means(with("s", "2"), "s*Log[s]*f[\"s\",ss,s[1]]", "2*Log[2]*f[\"s\",ss,s[1]]");
    assert_means(with("s", "1 - t"), "Li[s,s^2]", "Li[1-t,(1-t)^2]");
    assert_means(with("m[1]", "0"), "m[1] + f[m[1],m[2]]", "f[0,m[2]]");
    assert_eq!(with("s", "2").parse("D[f[s],s]").unwrap_err().kind(), ErrorKind::InsideSymbol);
    assert_eq!(with("a", "Log[s]").set("s", "2").unwrap_err().kind(), ErrorKind::NameInUse);

    let mut graph = Graph::default();
    graph.define("s", expr::Node::ONE);
    assert_eq!(graph.parse("Log[s]").unwrap_err().kind(), ErrorKind::InsideSymbol);
    let node = graph.parse_one("Gamma[1+eps]/eps").unwrap();
    assert_eq!(graph.series(&[node], "eps", 0).unwrap_err().kind(), ErrorKind::InsideSymbol);

    let mut graph = with("D", "4");
    graph.parse("x/(d-4)").unwrap();
    graph.remark_on_unused_settings();
    assert_eq!(graph.take_remarks()[0].message, "`D` is set, but does not occur, though `d` does");
}
