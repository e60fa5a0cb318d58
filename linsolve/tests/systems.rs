//! Random systems against dense elimination over Q, and what is refused.

use expr::{BlackBox, Graph, Probes, Zp};
use ffield::{BigRational, Field, Q, Sampler};
use linsolve::*;

fn reduce(
    text: &str,
    targets: Option<&[&str]>,
    masters: &[&str],
) -> Result<(Graph, Vec<Rule>), Error> {
    let (mut graph, mut system) = (Graph::default(), System::default());
    if text.contains('=') {
        system.read_equations(&mut graph, "in", text, &["x", "y"])?;
    } else {
        system.read_kira(&mut graph, "in", text)?;
    }
    let rules = system.reduce(&mut graph, targets, masters)?;
    Ok((graph, rules))
}

fn shape(text: &str, masters: &[&str]) -> String {
    shape_of(&reduce(text, None, masters).unwrap().1)
}

fn shape_of(rules: &[Rule]) -> String {
    let rule = |rule: &Rule| {
        let masters: Vec<&str> =
            rule.terms.iter().map(|term| term.0.as_deref().unwrap_or("1")).collect();
        format!("{}={}", rule.target, masters.join("+"))
    };
    rules.iter().map(rule).collect::<Vec<_>>().join(" ")
}

/// For each column from the last down, the row that expresses it, if it is a pivot.
fn dense_rules(mut rows: Vec<Vec<BigRational>>, columns: usize) -> Vec<Option<Vec<BigRational>>> {
    let mut rules = vec![None; columns];
    for column in (0..columns).rev() {
        let Some(position) = rows.iter().position(|row| !Q.is_zero(&row[column])) else { continue };
        let mut pivot = rows.remove(position);
        let scale = Q.neg(&Q.inv(&pivot[column]).unwrap());
        Q.scale(&mut pivot, &scale);
        for row in rows.iter_mut().chain(rules.iter_mut().flatten()) {
            let factor = row[column].clone();
            Q.add_scaled(row, &factor, &pivot);
        }
        rules[column] = Some(pivot);
    }
    rules
}

#[test]
fn random_systems_agree_with_dense_elimination() {
    let (mut sampler, zp) = (Sampler::new(1), Zp::new((1 << 61) - 1).unwrap());
    for _ in 0..300 {
        let [a, b] = [(); 2].map(|()| 1000 + sampler.below(1 << 40) as i64);
        let choices = [
            ("1", Q.one()),
            ("-1", Q.integer(-1)),
            ("a", Q.integer(a)),
            ("-a", Q.integer(-a)),
            ("b-2*a", Q.integer(b - 2 * a)),
            ("1/(a+b)", Q.fraction(1, a + b)),
            ("a-a", Q.zero()),
        ];
        let (columns, mut text, mut rows) =
            (2 + sampler.below(8) as usize, String::new(), Vec::new());
        for _ in 0..1 + sampler.below(10) {
            let mut row = vec![Q.zero(); columns];
            for _ in 0..2 + sampler.below(4) {
                let (column, (spelling, value)) =
                    (sampler.below(columns as u64) as usize, &choices[sampler.below(7) as usize]);
                text += &format!("{column}*({spelling})\n");
                row[column] += value;
            }
            text += "\n";
            rows.push(row);
        }
        let (expected, (graph, rules)) =
            (dense_rules(rows, columns), reduce(&text, None, &[]).unwrap());
        let column = |name: &str| name["unknown[".len()..name.len() - 1].parse::<usize>().unwrap();
        let mut probes = Probes::new(zp, 2);
        probes.push(&[a as u64, b as u64]);
        for rule in &rules {
            let (target, mut found) = (column(&rule.target), vec![0; columns]);
            for (master, node) in &rule.terms {
                let value = graph
                    .compile(&[*node], &["a", "b"])
                    .unwrap()
                    .evaluate(&probes)
                    .unwrap()
                    .column(0)[0];
                found[column(master.as_ref().unwrap())] = value;
            }
            found[target] = zp.sub(found[target], 1);
            let wanted = expected[target].clone().unwrap_or(vec![Q.zero(); columns]);
            assert_eq!(
                found,
                wanted.iter().map(|q| zp.rational(q).unwrap()).collect::<Vec<_>>(),
                "{text}"
            );
            let (_, alone) = reduce(&text, Some(&[&rule.target]), &[]).unwrap();
            assert!(
                alone[0].terms.iter().map(|term| &term.0).eq(rule.terms.iter().map(|term| &term.0))
            );
        }
    }
}

#[test]
fn unknowns_rank_by_family_sector_weight_and_indices() {
    let text = "# comment\r\nb[5,5]\r\nb[1, 1]*2\r\nb[9,0]*(d)\r\nb[0,9]\r\nb[1,-1]\r\na@3\r\na#12*(1)\r\n";
    assert!(
        shape(text, &[]).starts_with("a[12]=a[3]+b[5,5]+b[1,1]+b[9,0]+b[0,9]+b[1,-1] a[3]=a[3] ")
    );
    assert!(shape(text, &["a@12"]).starts_with("a[3]=b[5,5]+b[1,1]+b[9,0]+b[0,9]+b[1,-1]+a[12] "));
}

#[test]
fn a_coefficient_that_is_one_product_needs_no_brackets() {
    for factor in ["-a", "a^-2*-b", "(a+b)/(a-b)", "1.5e-3", "(a) # a - b", "a*(* x-y *)b"] {
        assert_eq!(shape(&format!("f[2]*{factor}\nf[1]"), &[]), "f[2]=f[1] f[1]=f[1]");
    }
}

#[test]
fn typed_equations_have_constants() {
    assert_eq!(shape("a*x + y = 1; x - b*y = 2;", &[]), "x=1 y=1");
    assert_eq!(shape("a*x + y = 1", &[]), "x=y+1 y=y");
    assert_eq!(shape("x + y - y = 0", &[]), "x= y=y");
}

#[test]
fn faults_name_their_place() {
    let cases = [
        ("x = 1;\ny = 2;\n x + y = a", "in:3:2: the system is inconsistent"),
        ("x = 1;\r\nx*y = 2", "in:2:1: a term is not linear in the unknown"),
        ("f[1]*(2)\nf[2]*f[3]", "in:2:6: a term is not linear"),
        ("f[1]*(2)\n f[2]*(d+)", "in:2:10: expected a number"),
        ("f[1]*(2)\nf[2]*a+b", "in:2:7: this `+` stands outside"),
        ("f[1]*(2) - f[2]*(3)", "in:1:10: this `-` stands outside"),
        ("f[1]*x1e-3", "in:1:9: this `-` stands outside"),
        ("f[1]*(2)\nf[2,*(d)", "in:2:1: expected a term"),
    ];
    for (text, start) in cases {
        let message = reduce(text, None, &[]).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    assert_eq!(
        reduce("f[1]", Some(&["f[2]"]), &[]).unwrap_err(),
        Error::Unmentioned("f[2]".into())
    );
}

#[test]
fn a_failed_reading_leaves_the_system_as_it_was() {
    let mut graph = Graph::default();
    let mut system = System::default();
    system.read_kira(&mut graph, "good", "f[2]\nf[1]*(-a)").unwrap();
    for bad in ["f[1]*(1)\nf[3]*(1+)", "f[1]\n\nf[3]\n?"] {
        assert!(system.read_kira(&mut graph, "bad", bad).is_err());
    }
    assert!(system.read_equations(&mut graph, "bad", "f[1] = 0; f[3]^2 = 1", &["f"]).is_err());
    assert!(system.add_terms(&[("f[3]", Node::ONE), ("a+b", Node::ONE)], Node::ZERO).is_err());
    assert!(system.read_masters(&mut graph, "bad", "n = f[3]\nf[1] = f[2]").is_err());
    assert!(system.equations() == 1 && !system.has_unknown("f[3]"));
    assert_eq!(shape_of(&system.reduce(&mut graph, None, &[]).unwrap()), "f[2]=f[1] f[1]=f[1]");
}

#[test]
fn indices_of_any_size_rank_by_value_and_keep_their_spelling() {
    let weights = ["340282366920938463463374607431768211455", "9223372036854775808", "121", "120"];
    let names = weights.map(|weight| format!("unknown[{weight}]"));
    assert!(shape(&weights.join("\n"), &[]).starts_with(&format!(
        "{}={} ",
        names[0],
        names[1..].join("+")
    )));
    let text = "f[-200,1]\nf[200,-1]\nf[1,-200]\nf[-1,200]\nf[9,9,9,9,9,9,9,9,9,9,9,9,9,9]";
    assert!(shape(text, &[]).contains("]=f[200,-1]+f[1,-200]+f[-1,200]+f[-200,1] "));
}

#[test]
fn a_text_of_several_pieces_keeps_its_lines() {
    let padding = " ".repeat(2000);
    let equation = |n: usize| format!("f[{}]*(1){padding}\r\nf[{n}]*(-a)\r\n\r\n", n + 1);
    let text: String = (1..=2500).map(equation).collect();
    let (mut graph, rules) = reduce(&text, Some(&["f[2501]"]), &[]).unwrap();
    let expected = graph.parse_one("a^2500").unwrap();
    assert_eq!(graph.sample(rules[0].terms[0].1), graph.sample(expected));
    let error = reduce(&(text + "f[1]*(a"), None, &[]).unwrap_err();
    assert!(error.to_string().starts_with("in:7501:6:"), "{error}");
}

#[test]
fn a_node_of_another_graph_is_refused() {
    let mut system = System::default();
    system.read_kira(&mut Graph::default(), "in", "f[2]\nf[1]*(a+b)").unwrap();
    assert_eq!(system.reduce(&mut Graph::default(), None, &[]), Err(Error::ForeignNode));
}
