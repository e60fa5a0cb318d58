use crate::shell::Shell;

#[test]
fn sequences_and_tables() {
    let shell = Shell::new();
    for (values, formula) in [
        ("0 1 5 14 30 55", "(x+3*x^2+2*x^3)/(6);"),
        ("14 62 396 1544 4322 9834 19472", "14+9*x+11*x^2+16*x^3+12*x^4;"),
        ("0, 0, 0, 6, 24", "2*x-3*x^2+x^3;"),
        ("0 0 2 6", "-x+x^2;"),
        ("7 7", "7;"),
        ("0 0", "0;"),
        ("1,3\n2,5\n10,21", "1+2*x;"),
        ("1 1/2 1/3 0.25", "(1)/(1+x);"),
        ("# A000290\n1 1\n2 4\n3 9\n4 16", "x^2;"),
        ("a\tb\tf\n0\t0\t1\n1\t0\t3\n0\t1\t-2\n5\t7\t-10", "1+2*a-3*b;"),
    ] {
        shell.write("values", values);
        assert_eq!(shell.output("ratrec guess values"), formula, "{values}");
    }
}

#[test]
fn a_formula_needs_a_value_to_spare() {
    let shell = Shell::new();
    shell.refuses("ratrec guess -e '1 2 7'", 1, &["spare", "--interpolate"]);
    assert_eq!(shell.output("ratrec guess -e '1 2 7' --interpolate"), "1-x+2*x^2;");
    // x·(x − 3)/(x − 3) solves the linear equations, but misses the value at 3.
    shell.refuses("ratrec guess -e '0 1 2 99 4 5 6'", 1, &["no formula"]);
}

#[test]
fn a_recurrence_is_continued() {
    let found = Shell::new().output("ratrec guess -e '0 1 1 2 3 5 8' --next 1");
    assert!(
        found.starts_with("gf = (x)/(1-x-x^2);\na[7] = 13;\n# a(n) = a(n-1) + a(n-2)"),
        "{found}"
    );
}

#[test]
fn spreadsheets() {
    let shell = Shell::new();
    for table in [
        "x,y\n1,1000.5\n2,2001\n4,4002\n",
        "Results of run 7\r\n\r\nx,y\r\n1,1000.5\r\n,\r\n2,2001\r\n4,4002",
        "\u{feff}x;y\n1;1000,5\n2;2001\n4;4002\n",
        "x;y\n1;1.000,5\n2;2.001\n4;4.002\n",
        "\"x\",\"y\"\n\"1\",\"1,000.5\"\n\"2\",\"2,001\"\n\"4\",\"4,002\"\n",
        "x,y\n(m),(s)\n1,1000.5\n2,2001\n4,4002",
        "sep=;\nx;y;\n1;1 000,5;\n2;2 001;\n4;4 002;\n",
        ",x,y\n0,1,1000.5\n1,2,2001\n2,4,4002\n",
    ] {
        shell.write("table", table);
        assert_eq!(shell.output("ratrec guess table"), "(2001*x)/(2);", "{table}");
    }
}

#[test]
fn doubtful_tables_are_refused() {
    let shell = Shell::new();
    for (table, words) in [
        ("1 2\n2 5\n1/1 3", &["line 1", "line 3"][..]),
        ("1 0.5\n2 0.3333333\n3 0.25", &["table:2", "exact values are needed"]),
        ("1 1\n2 1.23457E+15", &["table:2", "exact values are needed"]),
        ("1;1.500\n2;2.500\n3;3.500", &["table:1", "--decimal"]),
        ("1,2\n2,\n3,4", &["table:2"]),
        ("n,sum\n1,\n2,\n3,", &["table:2", "`sum` is empty"]),
        ("1\n2\n#DIV/0!\n3\n4", &["table:3", "#DIV/0!"]),
        ("#N/A\n1\n2\n3", &["table:1", "#N/A"]),
        ("x,y,note\n1,2,ok\n2,3,ok", &["table:2", "`ok`"]),
        ("1,2\n2,n/a\n3,4", &["table:2", "n/a"]),
    ] {
        shell.write("table", table);
        shell.refuses("ratrec guess table", 2, words);
    }
}
