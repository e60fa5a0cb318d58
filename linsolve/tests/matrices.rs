//! Determinants against the expansion by minors, and inverses against their definition.

use ffield::Sampler;
use linsolve::{Error, Graph, Node, determinant, inverse};

fn by_minors(graph: &mut Graph, rows: &[Vec<Node>]) -> Node {
    let Some((first, rest)) = rows.split_first() else { return Node::ONE };
    let mut sum = Node::ZERO;
    for (column, &entry) in first.iter().enumerate() {
        let without = |row: &Vec<Node>| [&row[..column], &row[column + 1..]].concat();
        let minor = by_minors(graph, &rest.iter().map(without).collect::<Vec<_>>());
        let term = graph.mul(entry, minor);
        sum = if column % 2 == 0 { graph.add(sum, term) } else { graph.sub(sum, term) };
    }
    sum
}

fn are_equal(graph: &mut Graph, a: Node, b: Node) -> bool {
    let difference = graph.sub(a, b);
    graph.is_zero(difference)
}

#[test]
fn random_matrices_have_their_determinant_and_inverse() {
    let mut sampler = Sampler::new(1);
    let mut singular = 0;
    for case in 0..300 {
        let mut graph = Graph::default();
        let entries = ["0", "0", "(x+1)^2-x^2-2*x-1", "1", "-2", "x", "y", "1/(x-y)"];
        let entries = entries.map(|text| graph.parse_one(text).unwrap());
        let size = case % 6;
        let mut row = |_| (0..size).map(|_| entries[sampler.below(8) as usize]).collect();
        let rows: Vec<Vec<Node>> = (0..size).map(&mut row).collect();
        let expected = by_minors(&mut graph, &rows);
        let found = determinant(&mut graph, &rows).unwrap();
        assert!(are_equal(&mut graph, found, expected));
        let inverted = match inverse(&mut graph, &rows) {
            Ok(inverted) => inverted,
            Err(error) => {
                assert!(matches!(error, Error::Singular { .. }) && found == Node::ZERO);
                singular += 1;
                continue;
            }
        };
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            let entry = (0..size).fold(Node::ZERO, |sum, k| {
                let product = graph.mul(rows[i][k], inverted[k][j]);
                graph.add(sum, product)
            });
            assert!(are_equal(&mut graph, entry, if i == j { Node::ONE } else { Node::ZERO }));
        }
    }
    assert!((20..200).contains(&singular));
}

#[test]
fn a_ragged_matrix_is_refused() {
    let error = determinant(&mut Graph::default(), &[vec![Node::ONE; 2], vec![Node::ONE]]);
    assert_eq!(
        error.unwrap_err().to_string(),
        "the matrix is not square: it has 2 rows, and row 2 has 1 entries"
    );
}
