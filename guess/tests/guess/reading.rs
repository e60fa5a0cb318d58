use guess::{Cause, Decimal, Error, Fault, Hints, Table};

use crate::{formula, found, read};

/// The variables, and each point as `node:value`.
fn contents(text: &str, hints: &Hints) -> String {
    let table = match Table::read(text, hints) {
        Ok(table) => table,
        Err(error) => return error.to_string(),
    };
    let point = |point: &guess::Point| {
        let node: Vec<String> = point.node.iter().map(ToString::to_string).collect();
        format!(" {}:{}", node.join(","), point.value)
    };
    table.variables().join(",") + &table.points().iter().map(point).collect::<String>()
}

#[track_caller]
fn all_read_as(expected: &str, texts: &[&str]) {
    let results = texts.iter().map(|text| (text, contents(text, &Hints::default())));
    assert_eq!(results.filter(|(_, found)| found != expected).collect::<Vec<_>>(), []);
}

fn hints(change: impl FnOnce(&mut Hints)) -> Hints {
    let mut hints = Hints::default();
    change(&mut hints);
    hints
}

#[test]
fn tables_with_a_header() {
    all_read_as(
        "n 1:1 2:4 3:9",
        &[
            "n,a\n1,1\n2,4\n3,9",
            "n a(n)\n1 1\n2 4\n3 9",
            "n,n^2\n1,1\n2,4\n3,9",
            "n,1n*n\n1,1\n2,4\n3,9",
            "Run 7; final\nDate: 2024-01-02\nRun,7\n\nn,a\n1,1\n,\n2,4\n3,9\nEnd of data",
            "n (m),a (m²)\n1,1\n2,4\n3,9",
            "n [m];a [m^2]\n1;1\n2;4\n3;9",
            "n/m,a in m\n1,1\n2,4\n3,9",
            "n(m),a\n1,1\n2,4\n3,9",
            "n (m) a (m2)\n1 1\n2 4\n3 9",
            "n,a\nm,m^2\n1,1\n2,4\n3,9",
            "n\ta\n[m]\t[m^2]\n1\t1\n2\t4\n3\t9",
            "n,a\n,kg\n1,1\n2,4\n3,9",
            "n,a\n-,1/s\n1,1\n2,4\n3,9",
            "Input,Output\nn,a\n1,1\n2,4\n3,9",
            "n,a\n1,1\n2,4\nn,a\n3,9\n...",
            "| n | a |\n|--:|:-:|\n| 1 | 1 |\n| 2 | 4 |\n| 3 | 9 |",
            "## Squares\n\n**n** | **a**\n--- | ---\n1 | 1\n2 | 4\n3 | 9",
            "+---+---+\n| n | a |\n+---+---+\n| 1 | 1 |\n| 2 | 4 |\n| 3 | 9 |\n+---+---+",
            "\\begin{tabular}{cc}\n$n$ & $a$ \\\\ \\hline\n1 & 1 \\\\\n2 & 4 \\\\\n3 & 9\n\\end{tabular}",
            "n,1,2,3\na,1,4,9",
            "Squares\nn: 1 2 3 ...\na(n): 1 4 9 ...",
            "n = [1, 2, 3]\na = [1, 4, 9]",
            "| n | 1 | 2 | 3 |\n|---|---|---|---|\n| a | 1 | 4 | 9 |",
            "n, a\n(1, 1)\n(2, 4)\n(3, 9)",
            ",n,a\n0,1,1\n1,2,4\n2,3,9",
            "\"n\" \"a\"\n\"1\" 1 1\n\"2\" 2 4\n\"3\" 3 9",
            "n,a\n1,100%\n2,400 %\n3,900.0%",
            "n,a\n1,$1\n2,$4.00\n3,9 €",
        ],
    );
}

#[test]
fn lists_of_pairs() {
    all_read_as(
        "x 1:1 2:4 3:9",
        &[
            "[(1, 1), (2, 4), (3, 9)]",
            "data = {{1,1},{2,\n4},\n{3,9}};",
            "array([[1, 1],\n       [2, 4],\n       [3, 9]])",
            "[[1 1]\n [2 4]\n [3 9]]",
            "[\n  [\n    1,\n    1\n  ],\n  [2, 4], [3, 9]\n]",
            "(1,1) (2,4) (3,9)",
            "{1: 1, 2: 4, 3: 9}",
            "{\n \"1\": 1,\n \"2\": 4,\n \"3\": 9\n}",
            "{1 -> 1, 2 -> 4, 3 -> 9}",
            "f(1) = 1\nf(2) = 4\nf(3) = 9",
            "a[1]=1; a[2]=4; a[3]=9;",
            "Table 3\n1 1\n2 4\n3 9",
            "My squares\n1,1\n2,4\n3,9",
        ],
    );
}

#[test]
fn sequences() {
    all_read_as(
        "x 0:0 1:1 2:4 3:9",
        &[
            "0, 1, 4, 9, ...",
            "(0, 1, 4, 9)",
            "[\n0,\n1,\n4,\n9\n]",
            "Squares: 0, 1,\n4, 9",
            "Squares: 0 1 4 9",
            "squares = [0, 1, 4, 9]",
            "a,0,1,4,9",
            "v\n０\n1\n4\n9",
            "A000290 ,0,1,4,9,",
            "A000290: 0, 1, 4, 9",
            "A000290 The squares: a(n) = n^2.\n0, 1, 4, 9",
            "%I A000290 M3356\n%S A000290 0,1,\n%T A000290 4,9\n%N A000290 The squares\n%O A000290 0,3",
            "Results of run 7\nv\n0\n1\n4\n9",
            "v\n\n0\n\n1\n\n4\n\n9",
        ],
    );
    all_read_as("x 1:1 2:4", &["%S A000290 1,4\n%O A000290 1,2"]);
}

#[test]
fn an_empty_cell_keeps_its_place() {
    all_read_as("x 0:2 2:6 3:8", &["v\n2\n\"\"\n6\n8", "2,,6,8", "v,\n2,\n,\n6,\n8,", "2,,\n6,8"]);
    all_read_as("x 1:4 2:6", &["v\n\"\"\n4\n6"]);
    let block = contents("1,2,3\n4,5,\n7,8,9", &hints(|hints| hints.sequence = true));
    assert_eq!(block, "x 0:1 1:2 2:3 3:4 4:5 6:7 7:8 8:9");
    assert_eq!(formula(&read("v\n2\n\n6\n8\n10\n12\n14\n16\n18")), "2+2*x");
    assert_eq!(formula(&read("v\n2\n4\n\n6\n8\n10")), "2+2*x");
    let powers = found(&read("v\n1\n\n4\n8\n16\n32\n64"));
    assert!(matches!(powers, Err(Error::NoFormula { cause: Cause::BlankLine(3), .. })));
}

#[test]
fn names() {
    for (header, expected) in [
        ("y (m),x (m),value", "y,x"),
        ("y,x,f(x,y)", "y,x"),
        ("side length,x,v", "y,x"),
        ("a,2nd side,v", "a,y"),
        ("t,t,v", "t,y"),
        ("\"s[1,2]\",ε,v", "s[1,2],ε"),
    ] {
        assert_eq!(read(&format!("{header}\n1,1,1\n2,2,2")).variables().join(","), expected);
    }
    all_read_as("a,b 1,5:6 1,7:8 2,5:7", &["a\\b,5,7\n1,6,8\n2,7,", "a,b,v\n1,5,6\n1,7,8\n2,5,7"]);
}

#[test]
fn columns_are_chosen() {
    let text = "Survey\nname,t (s),d,note\nAda,1,5,\nBo,2,20,late";
    let choosing = |names: &str| {
        contents(text, &hints(|hints| hints.columns = names.split(',').map(Into::into).collect()))
    };
    assert_eq!(choosing("t,d"), "t 1:5 2:20");
    assert_eq!(choosing("3,2"), "d 5:1 20:2");
    assert_eq!(choosing("d"), "x 0:5 1:20");
    assert_eq!(
        choosing("t,e"),
        "line 2: there is no column `e`; the columns are name, t (s), d, note"
    );
    assert_eq!(contents("1 2 3\n1 4 9", &hints(|hints| hints.sideways = true)), "x 1:1 2:4 3:9");
}

#[test]
fn commas_in_one_column() {
    let with = |decimal| hints(|hints| hints.decimal = Some(decimal));
    assert_eq!(contents("v\n1,000\n2,000", &with(Decimal::Point)), "x 0:1000 1:2000");
    assert_eq!(contents("v\n1,5\n2,5", &with(Decimal::Comma)), "x 0:3/2 1:5/2");
    assert_eq!(contents("v\n1,5\n2,5", &with(Decimal::Point)), "x 1:5 2:5");
    all_read_as("x 0:3/2 1:2", &["v\n1,5\n2"]);
    all_read_as("x 1:1 2:4 3:9 4:16", &["Squares\n1,1\n2,4\n3,9\n4,16"]);
}

#[test]
fn what_is_doubtful_is_refused_with_its_line() {
    let mut wrong = Vec::new();
    let word = |cell: &str| Fault::NotANumber(cell.into());
    for (text, line, fault) in [
        ("v\n1,5\n2,5\n3,5", 2, Fault::NumberOrCells("1,5".into())),
        ("1,000\n2,000\n3,000", 1, Fault::NumberOrCells("1,000".into())),
        ("Squares 0, 1, 4,\n9, 16", 1, Fault::DataInTitle("Squares 0".into())),
        ("Squares: 0 1 4\n9 16", 1, Fault::DataInTitle("Squares".into())),
        ("Squares: 0\n1\n4", 1, Fault::DataInTitle("Squares".into())),
        ("x,y\n1,2,see note\n2,4\n3,6", 2, Fault::DataInTitle("see note".into())),
        ("1,l\n2,oops\n3,9\n4,16", 1, word("l")),
        ("x y\nl 1\n2 4\n3 9", 2, word("l")),
        ("v\nn/a\n4\n6", 2, word("n/a")),
        ("1O\n20\n30", 1, word("1O")),
        ("v\nabout 1\n4\n9", 2, Fault::DataInTitle("about".into())),
        ("1\n2\n...\n10", 3, word("...")),
        ("(5)\n(6)\n7", 1, word("(5)")),
        ("x,y\n1,2\n2,\n3,4", 3, Fault::EmptyCell(Some("y".into()))),
        ("x\ty\tv\n1\t\t5\n2\t3\t4", 2, Fault::EmptyCell(Some("y".into()))),
        ("| x | y |\n|-|-|\n| 1 | 2 |\n| | 4 |", 4, Fault::EmptyCell(Some("x".into()))),
        ("v\n2\n\n6\n\n10", 3, Fault::BlankLine),
        ("1 33.33%\n2 50%", 1, Fault::Rounded("33.33%".into())),
    ] {
        let error =
            Table::read(text, &Hints::default()).err().map(|error| (error.line, error.fault));
        wrong.extend((error != Some((line, fault))).then_some((text, error)));
    }
    assert_eq!(wrong, []);
}

#[test]
fn exact_powers_do_not_look_rounded() {
    let written = |n: u32| format!("{}e-{n}\n", guess::BigInt::from(11).pow(n));
    assert_eq!(formula(&read(&(0..200).map(written).collect::<String>())), "a(n) = 11/10*a(n-1)");
}

#[test]
fn the_summary_accounts_for_each_line() {
    assert_eq!(read("1 2 3").summary(), "read 3 values as a sequence, for x = 0 to 2");
    assert_eq!(
        read("Fall\n# by hand\nt,d\ns,m\n1,5\n2,20\n1,5\nThe end").summary(),
        "read 2 rows (lines 5 to 6): `d` in column 2 as a function of t; skipped line 1 (title), \
         line 4 (units), line 8 (footer), line 2 (comment), line 7 (repeated)"
    );
}

#[test]
fn no_text_causes_a_panic() {
    const PIECES: [&str; 36] = [
        "1",
        "2",
        "0",
        "17",
        "\n",
        "\n",
        "\n",
        ",",
        ",",
        " ",
        ";",
        "\t",
        "|",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "x",
        "é",
        ":",
        "=",
        "\"",
        "...",
        "#",
        "%",
        "-",
        ".",
        "/",
        "\\",
        "e",
        "1,2\n",
        "%S A000001 ",
        "a,1,2\n",
        "$",
    ];
    let mut sampler = ffield::Sampler::new(3);
    for round in 0..30_000 {
        let length = sampler.below(12);
        let text: String = (0..length).map(|_| PIECES[sampler.below(36) as usize]).collect();
        let hints = hints(|hints| match round % 8 {
            0 => hints.sequence = true,
            1 => hints.sideways = true,
            2 => hints.columns = vec!["2".into(), "1".into()],
            3 => hints.columns = vec!["x".into()],
            4 => hints.decimal = Some(Decimal::Comma),
            _ => {}
        });
        let result =
            std::panic::catch_unwind(|| Table::read(&text, &hints).map(|t| (t.summary(), t)));
        if let Ok((_, table)) = result.unwrap_or_else(|_| panic!("{text:?}, {hints:?}")) {
            assert!(table.points().iter().all(|point| point.node.len() == table.variables().len()));
        }
    }
}
