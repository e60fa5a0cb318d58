//! What texts mean, what is refused and where, and the tape against direct arithmetic.

use expr::*;
use ffield::{Field, Kernel, Sampler};

fn zp() -> Zp {
    Zp::new(1_000_000_007).unwrap()
}

fn values(graph: &Graph, nodes: &[Node], zp: Zp, point: &[u64]) -> Option<Vec<u64>> {
    let variables = graph.variables();
    let mut probes = Probes::new(zp, variables.len());
    probes.push(&point[..variables.len()]);
    graph.compile(nodes, &variables).unwrap().evaluate(&probes).unwrap().point(0)
}

/// The value with the variables 2, 3, 5 in their natural order.
fn value(text: &str) -> u64 {
    let mut graph = Graph::default();
    let node = graph.parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))[0].node;
    values(&graph, &[node], zp(), &[2, 3, 5]).unwrap()[0]
}

fn refusal(text: &str) -> String {
    Graph::default().parse(text).expect_err(text).to_string()
}

#[test]
fn every_systems_spelling_has_the_usual_meaning() {
    let cases = [
        ("-x^2", -4, 1),
        ("x/y/z", 2, 15),
        ("2^3^2", 512, 1),
        ("x**3", 8, 1),
        ("x^-2", 1, 4),
        ("x^(-2)", 1, 4),
        ("x^-2*y", 3, 4),
        ("3*-x", -6, 1),
        ("x/-y*z", -10, 3),
        ("x - -y", 5, 1),
        ("(+1+2*x)/(+y)", 5, 3),
        ("-2^2", -4, 1),
        ("(-x)^3", -8, 1),
        ("x^(1+2)", 8, 1),
        ("x^(4/2)", 4, 1),
        ("2^-1^2", 1, 2),
        ("x^0", 1, 1),
        ("x - y - z", -6, 1),
        ("12\\\n      34*x", 2468, 1),
        ("x +\r\n y;", 5, 1),
        ("x\n - y", -1, 1),
        ("2 x y^2 (1 + z)", 216, 1),
        ("2x", 4, 1),
        ("(x+1)(y+1)", 12, 1),
        ("0.25 + .5 + 1.", 7, 4),
        ("1.5e3 + 2*^-1", 7501, 5),
        ("x² − y·z × x⁻¹", -7, 2),
        ("x\u{a0}+ (* a (* nested *) comment *) 1 # more", 3, 1),
        ("// title\nx", 2, 1),
        ("x10 - x2", 1, 1),
        ("\\[Epsilon] + ϵ", 4, 1),
        ("s[1, 2]*s[1,2] + s[2,-1]", 7, 1),
        ("x₁ + x1", 4, 1),
        ("0*x/y", 0, 1),
        ("2^100000/2^99999", 2, 1),
        ("(x^1000000)^1000000/(x^999999)^1000000/x^999999", 2, 1),
    ];
    for (text, above, below) in cases {
        assert_eq!(Some(value(text)), zp().div(zp().integer(above), below), "{text}");
    }
    assert_eq!(value(&format!("1{}", "0".repeat(9000))), zp().pow(10, 9000));
}

#[test]
fn lists_rules_and_names() {
    let statements =
        Graph::default().parse("f = x; {a -> 1, {2, 3}};; m := [[1], [2, 3,], []]; y").unwrap();
    let names: Vec<&str> = statements.iter().map(|s| s.name.as_deref().unwrap_or("-")).collect();
    assert_eq!(names, ["f", "a", "-", "-", "m[1,1]", "m[2,1]", "m[2,2]", "-"]);
}

#[test]
fn faults_have_a_place_and_a_cause() {
    let cases = [
        ("1/(x-x)", "1:2: division by zero"),
        ("0/(1/((x+1)^2-x^2-2*x-1))", "1:5: division by zero"),
        ("0^-1", "1:2: division"),
        ("1 +\n  sqrt(x)", "2:3: `sqrt` is not a rational"),
        ("log (x)", "1:1: `log` is not"),
        ("f(x)", "1:1: `f` is used as a function"),
        ("x^(1/2)", "1:2: an exponent must be an integer"),
        ("2^x", "1:2: an exponent"),
        ("x^99999999999", "1:2: this exponent is beyond"),
        ("9^9^9^9", "1:4: this exponent is beyond"),
        ("1/2x", "1:4: a product without"),
        ("x+1\ny+2", "2:1: a new line starts"),
        ("1 000", "1:3: an operator is missing"),
        ("1,5", "1:2: a comma"),
        ("x//2", "1:2: expected a comment"),
        ("(x+1", "1:1: this `(` is not closed"),
        ("x+1)", "1:4: this `)` closes no"),
        ("x +", "1:4: expected a number"),
        ("{x, y", "1:1: this list"),
        ("é\r?", "2:1: the character `?`"),
        ("(* x", "1:1: this comment"),
        ("a = x; b = a", "1:8: `a` names an earlier"),
        ("x+1 = 2", "1:5: only a name"),
    ];
    for (text, start) in cases {
        assert!(refusal(text).starts_with(start), "{text}: {}", refusal(text));
    }
    assert!(refusal(&"(".repeat(1_000_000)).contains("limit of 100000"));
}

#[test]
fn long_and_deep_expressions_need_no_stack() {
    assert_eq!(value(&format!("{}x{}", "(1+".repeat(99_000), ")".repeat(99_000))), 99_002);
    assert_eq!(value(&"+x*y".repeat(200_000)), 1_200_000);
    assert_eq!(value(&format!("{}x", "-".repeat(100_001))), zp().neg(2));
}

fn random_expression(sampler: &mut Sampler, zp: &Zp, depth: u32) -> (String, Option<u64>) {
    if depth == 0 || sampler.below(8) == 0 {
        let (text, value) = [("x", 12345), ("y", 67891), ("1", 1), ("7", 7), ("0", 0)]
            [sampler.below(if depth == 0 { 4 } else { 5 }) as usize];
        return (text.to_string(), Some(value));
    }
    let ((a, x), (b, y)) =
        (random_expression(sampler, zp, depth - 1), random_expression(sampler, zp, depth - 1));
    match sampler.below(6) {
        0 => (format!("({a}+{b})"), x.zip(y).map(|(x, y)| zp.add(x, y))),
        1 => (format!("({a}-{b})"), x.zip(y).map(|(x, y)| zp.sub(x, y))),
        2 => (format!("({a}*{b})"), x.zip(y).map(|(x, y)| zp.mul(x, y))),
        3 => (format!("({a}/{b})"), x.zip(y).and_then(|(x, y)| zp.div(x, y))),
        4 => (format!("(-{a}^3)"), x.map(|x| zp.neg(zp.pow(x, 3)))),
        _ => (
            format!("(1/(x+{a})+y/(y+{b}))"),
            x.zip(y).and_then(|(x, y)| {
                Some(zp.add(zp.inv(zp.add(12345, x))?, zp.div(67891, zp.add(67891, y))?))
            }),
        ),
    }
}

#[test]
fn tapes_agree_with_direct_arithmetic_on_every_kernel() {
    let mut sampler = Sampler::new(1);
    for kernel in Kernel::available() {
        let (zp, mut graph) =
            (sampler.smooth_prime(50).with_kernel(kernel).unwrap(), Graph::default());
        let (mut nodes, mut expected) = (Vec::new(), Vec::new());
        for _ in 0..400 {
            let (text, value) = random_expression(&mut sampler, &zp, 5);
            assert_eq!(graph.parse_one(&text).is_ok(), value.is_some(), "{text}");
            nodes.extend(graph.parse_one(&text));
            expected.extend(value);
        }
        assert_eq!(values(&graph, &nodes, zp, &[12345, 67891]), Some(expected));
    }
}

#[test]
fn poles_and_bad_primes_fail_the_point() {
    let mut graph = Graph::default();
    let nodes = ["1/(x-2)", "x/1000000007"].map(|text| graph.parse_one(text).unwrap());
    assert_eq!(values(&graph, &nodes[..1], zp(), &[2]), None);
    assert_eq!(values(&graph, &nodes[1..], zp(), &[3]), None);
    assert_eq!(graph.compile(&nodes, &["y"]).unwrap_err(), Error::UnlistedVariable("x".into()));
}

#[test]
fn laurent_coefficients() {
    let cases: [(&str, i64, &[&str]); 5] = [
        ("1/(e*(x-e))", -1, &["1/x", "1/x^2", "1/x^3"]),
        ("((1+e)^9 - 1 - 9*e)/e^3", -1, &["36", "84", "126"]),
        ("1/((1+e^7*x) - 1) * e^8", 1, &["1/x"]),
        ("x", 0, &["x", "0"]),
        ("e^2", 2, &[]),
    ];
    for (text, lowest, expected) in cases {
        let mut graph = Graph::default();
        let node = graph.parse_one(text).unwrap();
        let series = graph.series(&[node], "e", 1).unwrap().remove(0);
        let expected: Vec<Node> =
            expected.iter().map(|text| graph.parse_one(text).unwrap()).collect();
        assert_eq!(series.lowest, lowest, "{text}");
        assert_eq!(
            values(&graph, &series.coefficients, zp(), &[2, 3]),
            values(&graph, &expected, zp(), &[2, 3]),
            "{text}"
        );
    }
}

#[test]
fn linear_forms() {
    let mut graph = Graph::default();
    let equations = graph.parse_equations("a*(x + 2*y) + x/a = 3 + 2*a*y; x*y = 1; a/x").unwrap();
    let mut form = |index: usize| graph.linear_form(equations[index].node, |name| name != "a");
    let (first, errors) = (form(0).unwrap(), [form(1), form(2)]);
    assert!(errors.iter().all(|error| matches!(error, Err(Error::Nonlinear(_)))));
    assert_eq!((first.terms.len(), first.terms[0].0.as_str()), (1, "x"));
    let found = values(&graph, &[first.terms[0].1, first.constant], zp(), &[2, 0, 0]);
    assert_eq!(found, Some(vec![zp().div(5, 2).unwrap(), zp().neg(3)]));
}
