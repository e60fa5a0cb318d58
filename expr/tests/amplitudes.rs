//! Tables, collecting and the imaginary unit, against the same expressions written out.

use expr::{Error, ErrorKind, Graph, Node, RemarkKind, Tables};
use ffield::Sampler;

/// The graph of an amplitude, its node with the tables inserted, and the heads to collect in.
fn insert(amplitude: &str, texts: &[&str]) -> Result<(Graph, Node, Vec<String>), Error> {
    let mut graph = Graph::default();
    let mut tables = Tables::default();
    for (text, name) in texts.iter().zip(["a", "b", "c"]) {
        tables.read(&graph, name, text.to_string())?;
    }
    let node = graph.read("amp", amplitude)?.statements[0].node;
    let inserted = graph.insert(&tables, &[node])?;
    graph.remark_on_unused_tables(&tables);
    Ok((graph, inserted.nodes[0], inserted.heads))
}

#[track_caller]
fn assert_inserts(amplitude: &str, texts: &[&str], expected: &str) {
    let (mut graph, node, _) =
        insert(amplitude, texts).unwrap_or_else(|e| panic!("{texts:?}: {e}"));
    let expected = graph.parse_one(expected).unwrap();
    assert_eq!(graph.sample(node), graph.sample(expected), "{texts:?}");
}

#[test]
fn every_layout_gives_the_same_rules() {
    for table in [
        "{\nF[2] -> \n + F[1]*((d-3)/s)\n + F[0]*(2)\n,\nF[3] -> 0\n}\n",
        "(* a, b *) table = Dispatch[{F[2] :> (-3 + d) F[1]/s + 2 F[0] (* } *), F[3] -> 0}];",
        "F[2] = F[1]*(d-3)/s + F[0]*(2); # a; b\nF[3] = 0;\nF[1] = F[1];\n",
        "F[2] -> F[1]*(d-3)/s\n + 2*F[0]\nF[3] -> 0\n",
        "[F[2] = F[1]*(d-3)/s + 2*F[0], F[3] = 0]",
        "* a, b\nid F(2) =\n + F(1)*(num(d-3)*den(s))\n* c)\n + F(0)*rat(2,1)\n;\nid F(3) = 0;\n.sort\n",
        "Symbols d, s, [F[1]];\nid [F[2]] = [F[1]]*(d-3)/s + 2*[F[0]];\nid [F[3]] = 0;",
        "{Symbol('F[2]'): Symbol('F[1]')*(d-3)/s + 2*Symbol('F[0]'),\nSymbol('F[3]'): 0*Symbol('G[\\\"a\\\"]')}",
        "F[2]*(-s)\nF[1]*(d-3)\nF[0]*(2*s)\n\nF[3]\n",
        "CO[F[2],F[1]] =\n  (d-3)/(s);\nCO[F[3],F[1]] = 0;\nCO[F@2,F@0] =\n  2;\n",
    ] {
        assert_inserts("s*F[2] + F[3]", &[table], "F[1]*(d-3) + 2*s*F[0]");
    }
}

#[test]
fn fires_tables_serve_both_of_its_heads() {
    let table = "{\n {\n {21,\n {{11,\"-((d-3)/s)/(-1)\"}}},\n {31,{}},\n {11,{{11,\"1\"}}}\n },\n \
        {{21,{7,{2,1}}},{31,{7,{0,-1}}},{11,{7,{1,1}}}}\n}\n";
    let amplitude = "s*G[7,{2,1}] + G[7,{0,-1}] + s*F[7,{2,1}] + F[7,{1,1}]";
    assert_inserts(amplitude, &[table], "G[7,{1,1}]*(2*d-5)");
}

#[test]
fn tables_are_chained_in_any_order_and_to_any_depth() {
    let tables = ["F[3] = F[2]/s; F[2] = F[2]*(1)", "{F[2] -> x*N[1]}", "x = 1/t"];
    assert_inserts("F[3]^2", &tables, "(N[1]/s/t)^2");
    assert_inserts("F[3]^2", &[tables[2], tables[1], tables[0]], "(N[1]/s/t)^2");
    let chain: String = (0..20_000).map(|n| format!("F[{}] = s*F[{n}];", n + 1)).collect();
    assert_inserts("F[20000]", &[&chain], "s^20000*F[0]");
}

#[test]
fn an_unused_rule_is_not_parsed() {
    let (graph, ..) = insert("F[2]", &["{F[2] -> s, F[3] -> t/0 ?}"]).unwrap();
    assert_eq!(graph.variables(), ["F[2]", "s"]);
}

#[test]
fn masters_of_other_families_are_collected_and_invariants_are_not() {
    let heads = |table: &str| insert("F[2]", &[table]).unwrap().2;
    assert_eq!(heads("F[2] = F[1] + N[1]/s[1,2]"), ["F", "N"]);
    assert_eq!(heads("F[2] = F[1]*s[1,2]"), ["F"]);
}

#[test]
fn faults_of_tables_have_a_place() {
    let syntax = ErrorKind::Syntax;
    for (amplitude, table, kind, start) in [
        (
            "F[0]",
            "F[0] = F[1];\nF[1] = F[2];\nF[2] = s*F[1]",
            ErrorKind::Cycle,
            "a:2:1: the rules form a cycle: F[1] -> F[2] -> F[1]",
        ),
        ("F[1]", "F[1] = 2*F[1]", ErrorKind::Cycle, "a:1:1"),
        ("x +\n 1/F[1]", "F[1] = 0", ErrorKind::DivisionByZero, "amp:2:3"),
        ("x*Log[s]", "s = 2", ErrorKind::InsideSymbol, "amp:1:3: s has a rule"),
        ("F[1]", "{F[2] -> 0,\n F[1] -> x^y}", syntax, "a:2:11: an exponent"),
        ("F[1]", "{F[2] -> (x,\n F[1] -> 0}", syntax, "a:1:10: this `(` is not closed"),
        ("F[1]", "{F[2] -> x,\n F[1] -> 0", syntax, "a:1:1: this list"),
        ("F[1]", "{F[n_] -> 0}", syntax, "a:1:2: F[n_] is a pattern"),
        ("F[1]", "id F(n?) = 0;", syntax, "a:1:4: F[n?] is a pattern"),
        ("F[1]", "{2*F[1] -> 0}", syntax, "a:1:2: expected a rule"),
        ("F[1]", "F[1]*(1)\nF[0]*a+b", syntax, "a:2:1: expected a term"),
        ("F[1]", "{{{1,{{2,\"1\"}}}},{{1,{1,{1}}}}}", syntax, "a:1:8: the table does not say"),
    ] {
        let error = insert(amplitude, &[table]).map(drop).expect_err(table);
        assert!(error.kind() == kind && error.to_string().starts_with(start), "{table}: {error}");
    }
}

#[test]
fn rules_that_differ_or_never_apply_draw_remarks() {
    let (mut graph, node, _) =
        insert("F[1]", &["F[1] = 1; F[1] = x/x", "F[1] = 2", "G[1] = 3"]).unwrap();
    assert_eq!(node, Node::ONE);
    let kinds = Vec::from_iter(graph.take_remarks().iter().map(|remark| remark.kind));
    assert_eq!(kinds, [RemarkKind::ConflictingRules, RemarkKind::UnusedTable]);
}

/// An expression that is a polynomial in the `leaves`.
fn random_expression(sampler: &mut Sampler, leaves: &[&str], depth: u32) -> String {
    if depth == 0 {
        return leaves[sampler.below(leaves.len() as u64) as usize].into();
    }
    let [a, b] = [0, 1].map(|_| random_expression(sampler, leaves, depth - 1));
    match sampler.below(5) {
        0 => format!("({a}+{b})"),
        1 => format!("({a}-{b})"),
        2 => format!("({a}*{b})"),
        3 => format!("({a}^2-{a}*{b})"),
        _ => format!("({a}/(x+I*y+{depth})+{b})"),
    }
}

#[test]
fn collected_terms_add_up_and_are_free_of_the_symbols() {
    let symbols = ["M[1]", "M[2]", "Log[s]"];
    let mut sampler = Sampler::new(1);
    // Few roots and many take different ways.
    for count in [1, 2, 5].repeat(40) {
        let mut graph = Graph::default();
        let leaves = [&symbols[..], &["x", "2", "0"]].concat();
        let texts = Vec::from_iter((0..count).map(|_| random_expression(&mut sampler, &leaves, 3)));
        let roots = Vec::from_iter(texts.iter().map(|text| graph.parse_one(text).unwrap()));
        for (&root, terms) in roots.iter().zip(graph.collect(&roots, &symbols).unwrap()) {
            assert!(terms.windows(2).all(|pair| pair[0].monomial != pair[1].monomial));
            let mut rest = root;
            for term in terms {
                let inside = graph.variables_in(&[term.coefficient]).unwrap();
                assert!(!graph.is_zero(term.coefficient) && !inside.concat().contains('['));
                let powers = term.monomial.iter().map(|(name, power)| format!("*{name}^{power}"));
                let monomial = graph.parse_one(&format!("1{}", String::from_iter(powers))).unwrap();
                let product = graph.mul(monomial, term.coefficient);
                rest = graph.sub(rest, product);
            }
            assert!(graph.is_zero(rest), "{texts:?}");
        }
    }
}

#[test]
fn collecting_refuses_denominators_and_explosions() {
    let refusal = |text: &str| {
        let mut graph = Graph::default();
        let node = graph.read("in", text).unwrap().statements[0].node;
        graph.collect(&[node], &["M[1]", "M[2]"]).unwrap_err()
    };
    assert!(refusal("M[1] +\n 1/(1+M[1])").to_string().starts_with("in:2:3: M[1] stands in a"));
    assert_eq!(refusal("(M[1]^1000000)^1000000").kind(), ErrorKind::TooManyTerms);
}

#[test]
fn many_polynomial_symbols_are_worth_collecting() {
    let worth = |term: fn(u32) -> String| {
        let mut graph = Graph::default();
        let node = graph.parse_one(&String::from_iter((1..10).map(term))).unwrap();
        graph.worth_collecting(&[node]).unwrap()
    };
    assert_eq!(worth(|n| format!("+M[{n}]*Log[s]/(s[{n}]+1)")), ["Log", "M"]);
    assert_eq!(worth(|n| format!("+M{n}/(s+{n})")).len(), 9);
    assert!(worth(|n| format!("+x{n}^2")).is_empty());
}

#[test]
fn real_and_imaginary_parts_add_up_and_are_free_of_the_unit() {
    let mut sampler = Sampler::new(2);
    for _ in 0..100 {
        let mut graph = Graph::default();
        graph.set_imaginary("I").unwrap();
        let text = random_expression(&mut sampler, &["I", "x", "1/I", "3"], 3);
        let node = graph.parse_one(&text).unwrap();
        let [real, imaginary] = graph.split_imaginary(&[node]).unwrap()[0];
        assert!(!graph.variables_in(&[real, imaginary]).unwrap().contains(&"I".into()));
        let unit = graph.variable("I");
        let product = graph.mul(unit, imaginary);
        let sum = graph.add(real, product);
        assert_eq!(graph.sample(sum), graph.sample(node), "{text}");
        assert_eq!(graph.parse_one("1/(1+I^2)").unwrap_err().kind(), ErrorKind::DivisionByZero);
    }
}
