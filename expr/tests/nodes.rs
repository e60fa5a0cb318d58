//! Graphs built without text, and nodes that stray into the wrong graph.

use expr::{BigInt, Error, Graph, Node};

#[test]
fn arithmetic_agrees_with_the_parser() {
    let mut graph = Graph::default();
    let [x, y] = ["x", "y"].map(|name| graph.variable(name));
    let long = graph.rational(BigInt::from(10).pow(50), BigInt::from(-3)).unwrap();
    let cube = graph.power(x, -3).unwrap();
    let product = graph.product([long, cube, y]);
    let negated = graph.neg(y);
    let sum = graph.sum([product, negated, Node::ONE]);
    let built = graph.div(sum, x).unwrap();
    let parsed = graph.parse_one("(-10^50/3*y/x^3 - y + 1)/x").unwrap();
    let difference = graph.sub(built, parsed);
    assert!(graph.is_zero(difference));
    assert_eq!(graph.power(difference, -1), None);
    assert_eq!(graph.rational(1.into(), 0.into()), None);
    assert_eq!(graph.variables_in(&[cube]).unwrap(), ["x"]);
}

#[test]
fn a_node_of_another_graph_is_an_error() {
    let mut graph = Graph::default();
    let shared = graph.parse_one("x + 2").unwrap();
    let mut clone = graph.clone();
    let mut other = Graph::default();
    let strays = [clone.variable("b"), other.parse_one("x + 2").unwrap(), other.integer(1 << 40)];
    graph.parse_one("a + 3").unwrap();
    for stray in strays {
        assert_eq!(graph.compile(&[stray], &["a", "x"]).unwrap_err(), Error::ForeignNode);
        assert_eq!(graph.series(&[stray], "x", 1), Err(Error::ForeignNode));
        assert_eq!(graph.linear_form(stray, |_| true), Err(Error::ForeignNode));
    }
    assert!(clone.contains(shared) && other.contains(Node::ONE));
}

#[test]
#[should_panic(expected = "another graph")]
fn arithmetic_on_a_node_of_another_graph_panics() {
    let mut graph = Graph::default();
    let own = graph.variable("x");
    graph.add(own, Graph::default().variable("x"));
}

#[test]
fn a_label_is_told_from_an_equation() {
    for (text, label, value) in [
        ("p = x^2 - 2", Some("p"), "x^2 - 2"),
        ("x = x^2 - 2", None, "x - x^2 + 2"),
        ("x = 3", None, "x - 3"),
        ("y == x", None, "y - x"),
        ("c := 3", Some("c"), "3"),
        ("p = x^2 = 2", Some("p"), "x^2 - 2"),
        ("x^2 - 5x = -6", None, "x^2 - 5x + 6"),
    ] {
        let mut graph = Graph::default();
        let statement = graph.parse_either(text).unwrap().remove(0);
        let expected = graph.parse_one(value).unwrap();
        let difference = graph.sub(statement.node, expected);
        assert_eq!(statement.name.as_deref(), label, "{text}");
        assert!(graph.is_zero(difference), "{text}");
    }
}
