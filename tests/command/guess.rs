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
    shell.refuses(
        "ratrec guess -e '0 1 2 99 4 5 6'",
        1,
        &["no formula", "f(3) = 99", "3 would fit"],
    );
    assert_eq!(shell.output("ratrec guess -e '0 1 2 99 4 5 6' --outliers 1"), "x;");
}

#[test]
fn each_variable_needs_a_node_to_spare() {
    let shell = Shell::new();
    let cylinders = |heights: u32| -> String {
        let row = |k: u32| [1 + k / heights, 1 + k % heights];
        (0..5 * heights).map(row).map(|[r, h]| format!("{r},{h},{}\n", r * r * h)).collect()
    };
    shell.write("table", format!("r,h,v\n{}", cylinders(2)));
    shell.refuses("ratrec guess table", 1, &["h needs more nodes"]);
    shell.write("table", format!("r (cm),h (cm),v\n{}", cylinders(3)));
    assert_eq!(shell.output("ratrec guess table --at 10,-1/2"), "r^2*h;\nf[10,-1/2] = -50;");
    shell.refuses("ratrec guess table --at 10", 2, &["--at", "2 variables"]);
    shell.refuses("ratrec guess table --next 1", 2, &["--next", "--at"]);
}

#[test]
fn the_reading_is_told_and_can_be_steered() {
    let shell = Shell::new();
    shell.write("table", "Falls\nwho,t,d\nAda,1,5\nBo,2,20\nCy,3,45\nDi,4,80\n");
    shell.refuses("ratrec guess table", 2, &["table:3", "--columns"]);
    let (_, out, remarks) = shell.run("ratrec guess table --columns t,d");
    assert_eq!(out, "5*t^2;\n");
    let told =
        "read 4 rows (lines 3 to 6): `d` in column 3 as a function of t; skipped line 1 (title)";
    assert_eq!(remarks.lines().next(), Some(told));
    shell.write("table", "1 2 3 4\n1 4 9 16\n");
    shell.refuses("ratrec guess table", 1, &["--sideways"]);
    assert_eq!(shell.output("ratrec guess table --sideways"), "x^2;");
}

#[test]
fn a_generating_function_has_its_own_variable() {
    let shell = Shell::new();
    shell.write("table", "n,a\n1,2\n2,4\n3,8\n4,16\n");
    assert_eq!(
        shell.output("ratrec guess table"),
        "gf = (2*x)/(1-2*x);\n# a(n) = 2*a(n-1) for n >= 2; gf is the sum of a(n)*x^n\n# a(n) = 2^n"
    );
}

#[test]
fn json_holds_a_recurrence_and_reads_back() {
    let shell = Shell::new();
    let command = "ratrec guess -e '1 1 2 5 14 42' --next 1 --at 6,0,10";
    let json = shell.output(&format!("{command} --format json"));
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["recurrence"]["coefficients"], serde_json::json!([["1", "1"], ["2", "-4"]]));
    assert_eq!(json["recurrence"]["initial"], serde_json::json!(["1"]));
    assert_eq!(json["closed_form"], "(2*n)!/(n!*(1+n)!)");
    for format in ["text", "mathematica", "json"] {
        let again = shell.output(&format!("{command} --format {format} | ratrec reconstruct"));
        assert!(again.ends_with("a[0] = 1;\na[6] = 132;\na[10] = 16796;"), "{again}");
    }
}

#[test]
fn further_terms_are_limited() {
    let shell = Shell::new();
    shell.refuses("ratrec guess -e '1 2 3' --next 100001", 2, &["100000"]);
    shell.refuses("ratrec guess -e '1 2 4 8' --next 100000", 2, &["--next", "100 million digits"]);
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
