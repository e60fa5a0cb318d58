//! Determinants and inverses of matrices of expressions, as expressions.

use expr::{Graph, Node};

use crate::Error;

/// The determinant of a square matrix, given by rows. It takes about n³/3 steps of a tape, and fewer
/// where entries are zero.
///
/// ```
/// use linsolve::{BlackBox, Graph, Probes, Zp, determinant};
///
/// let mut graph = Graph::default();
/// let [x, y] = ["x", "y"].map(|name| graph.variable(name));
/// let det = determinant(&mut graph, &[[x, y], [y, x]])?;
///
/// let probes = Probes::from_columns(Zp::new(101)?, 1, vec![vec![5], vec![3]]);
/// let values = graph.compile(&[det], &["x", "y"])?.evaluate(&probes)?;
/// assert_eq!(values.point(0), Some(vec![16]));
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
///
/// # Errors
/// [`Error::NotSquare`]. A singular matrix has the determinant [`Node::ZERO`].
pub fn determinant(graph: &mut Graph, rows: &[impl AsRef<[Node]>]) -> Result<Node, Error> {
    let factors = Factors::of(graph, square(rows)?);
    if factors.inverse_pivots.len() < rows.len() {
        return Ok(Node::ZERO);
    }
    let sign = graph.integer(if factors.is_odd { -1 } else { 1 });
    Ok((0..rows.len()).fold(sign, |product, k| graph.mul(product, factors.entries[k][k])))
}

/// The inverse of a square matrix, by rows. An entry that vanishes is [`Node::ZERO`].
///
/// ```
/// use linsolve::{Error, Graph, Node, inverse};
///
/// let mut graph = Graph::default();
/// let x = graph.variable("x");
/// let inverted = inverse(&mut graph, &[[x, Node::ONE], [Node::ZERO, x]])?;
/// let expected = graph.parse_one("-1/x^2")?;
/// let difference = graph.sub(inverted[0][1], expected);
/// assert!(graph.is_zero(difference));
///
/// let singular = inverse(&mut graph, &[[x, x], [x, x]]);
/// assert!(matches!(singular, Err(Error::Singular { rank: 1, .. })));
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
///
/// # Errors
/// [`Error::NotSquare`] and [`Error::Singular`].
pub fn inverse(graph: &mut Graph, rows: &[impl AsRef<[Node]>]) -> Result<Vec<Vec<Node>>, Error> {
    let size = rows.len();
    let factors = Factors::of(graph, square(rows)?);
    if factors.inverse_pivots.len() < size {
        return Err(Error::Singular { rank: factors.inverse_pivots.len(), size });
    }
    let mut inverted = vec![vec![Node::ZERO; size]; size];
    for (unit, &column) in factors.rows.iter().enumerate() {
        for (entry, &row) in factors.solve(graph, unit).into_iter().zip(&factors.columns) {
            inverted[row][column] = entry;
        }
    }
    Ok(inverted)
}

fn square(rows: &[impl AsRef<[Node]>]) -> Result<Vec<Vec<Node>>, Error> {
    let copy = |(index, row): (usize, &[Node])| {
        if row.len() == rows.len() {
            return Ok(row.to_vec());
        }
        Err(Error::NotSquare { rows: rows.len(), row: index + 1, entries: row.len() })
    };
    rows.iter().map(AsRef::as_ref).enumerate().map(copy).collect()
}

/// `a − b·c`, which is [`Node::ZERO`] if it vanishes.
fn minus_product(graph: &mut Graph, a: Node, b: Node, c: Node) -> Node {
    let product = graph.mul(b, c);
    let difference = graph.sub(a, product);
    if graph.is_zero(difference) { Node::ZERO } else { difference }
}

/// A matrix, with its rows and columns permuted, as L·U with ones on the diagonal of L.
struct Factors {
    /// L below the diagonal, and U from it on.
    entries: Vec<Vec<Node>>,
    /// One for each step of the elimination, so as many as the rank.
    inverse_pivots: Vec<Node>,
    /// The original index of each row and column.
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// Whether the permutations change the determinant's sign.
    is_odd: bool,
}

impl Factors {
    fn of(graph: &mut Graph, mut entries: Vec<Vec<Node>>) -> Self {
        let size = entries.len();
        for entry in entries.iter_mut().flatten().filter(|entry| graph.is_zero(**entry)) {
            *entry = Node::ZERO;
        }
        let mut factors = Self {
            entries,
            inverse_pivots: Vec::new(),
            rows: (0..size).collect(),
            columns: (0..size).collect(),
            is_odd: false,
        };
        for k in 0..size {
            let Some((row, column)) = factors.sparsest_pivot(k) else { break };
            factors.entries.swap(k, row);
            factors.rows.swap(k, row);
            factors.entries.iter_mut().for_each(|entries| entries.swap(k, column));
            factors.columns.swap(k, column);
            factors.is_odd ^= (row != k) != (column != k);

            let (above, below) = factors.entries.split_at_mut(k + 1);
            let Some(inverse) = graph.invert(above[k][k]) else { break };
            factors.inverse_pivots.push(inverse);
            for entries in below.iter_mut().filter(|entries| entries[k] != Node::ZERO) {
                entries[k] = graph.mul(entries[k], inverse);
                for j in k + 1..size {
                    entries[j] = minus_product(graph, entries[j], entries[k], above[k][j]);
                }
            }
        }
        factors
    }

    /// Markowitz's choice among the rows and columns from `k` on: the entry whose elimination
    /// changes the fewest others.
    fn sparsest_pivot(&self, k: usize) -> Option<(usize, usize)> {
        let size = self.entries.len();
        let positions = (k..size).flat_map(|row| (k..size).map(move |column| (row, column)));
        let present = positions.filter(|&(row, column)| self.entries[row][column] != Node::ZERO);
        let mut in_row = vec![0; size];
        let mut in_column = vec![0; size];
        for (row, column) in present.clone() {
            in_row[row] += 1;
            in_column[column] += 1;
        }
        present.min_by_key(|&(row, column)| (in_row[row] - 1usize) * (in_column[column] - 1))
    }

    /// The x for which L·U·x is the unit vector with this index.
    fn solve(&self, graph: &mut Graph, unit: usize) -> Vec<Node> {
        let size = self.entries.len();
        let mut x = vec![Node::ZERO; size];
        x[unit] = Node::ONE;
        for i in unit + 1..size {
            for j in unit..i {
                x[i] = minus_product(graph, x[i], self.entries[i][j], x[j]);
            }
        }
        for i in (0..size).rev() {
            for j in i + 1..size {
                x[i] = minus_product(graph, x[i], self.entries[i][j], x[j]);
            }
            x[i] = graph.mul(x[i], self.inverse_pivots[i]);
        }
        x
    }
}
