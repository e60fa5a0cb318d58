//! Sparse triangular factors of each block, which turn the equations into a network.
//!
//! Only a block's own columns are eliminated. The rest of a row, its *tail*, is a sum of what is known
//! already, and stays one vertex however many masters it stands for.

use std::collections::BTreeSet;

use expr::{Graph, Node};

use super::NONE;
use super::blocks::blocks;
use super::network::Network;
use super::square::Square;
use crate::elimination::Terms;

/// A pivot is sought in this many of the shortest rows, and of the shortest columns. A wider search
/// finds no better ones.
const CANDIDATES: usize = 4;

/// `None` if the matrix is singular at the graph's point.
pub(super) fn network(graph: &mut Graph, square: &Square) -> Option<Network> {
    let masters = square.masters.len() as u32;
    let pattern =
        |row: &Terms<Node>| row.iter().filter_map(|term| term.0.checked_sub(masters)).collect();
    let blocks = blocks(&square.rows.iter().map(pattern).collect::<Vec<Vec<u32>>>())?;

    let mut network = Network::new(square.masters.len());
    // Each column's vertex once it is solved, and until then its index within its block.
    let mut vertices: Vec<u32> = (0..masters).chain(square.rows.iter().map(|_| NONE)).collect();
    let mut local = vec![NONE; vertices.len()];
    for block in blocks {
        block.columns.iter().zip(0..).for_each(|(&c, index)| local[(masters + c) as usize] = index);
        let mut heads = Vec::new();
        let mut tails = Vec::new();
        for &row in &block.rows {
            let (tail, head): (Terms<Node>, Terms<Node>) = square.rows[row as usize]
                .iter()
                .partition(|term| vertices[term.0 as usize] != NONE);
            heads.push(renamed(&head, &local));
            tails.push(renamed(&tail, &vertices));
        }

        // Forward substitution: a pivot row's tail is final when it is chosen, and is added to the
        // tails of the rows that it is subtracted from.
        let mut active = Active::new(heads);
        let mut pivots = Vec::new();
        for _ in 0..block.rows.len() {
            let (row, column) = active.choose()?;
            let tail = network.push(graph, std::mem::take(&mut tails[row as usize]));
            let pivot = active.eliminate(graph, row, column, |other, multiple| {
                tails[other as usize].push((tail, multiple));
            })?;
            pivots.push((column, tail, pivot));
        }

        // Back substitution.
        let mut solved = vec![NONE; block.columns.len()];
        for (column, tail, Pivot { scale, rest }) in pivots.into_iter().rev() {
            let mut terms = vec![(tail, Node::ONE)];
            terms.extend(renamed(&rest, &solved));
            let sum = network.push(graph, terms);
            solved[column as usize] = network.push(graph, vec![(sum, scale)]);
        }
        for (&column, vertex) in block.columns.iter().zip(solved) {
            vertices[(masters + column) as usize] = vertex;
        }
    }
    network.goals = square.goals.iter().map(|goal| renamed(goal, &vertices)).collect();
    Some(network)
}

fn renamed(terms: &[(u32, Node)], names: &[u32]) -> Terms<Node> {
    terms.iter().map(|&(old, node)| (names[old as usize], node)).collect()
}

/// The solution of a row: its pivot's unknown is `scale · (tail + rest)`.
struct Pivot {
    scale: Node,
    rest: Terms<Node>,
}

/// The rows and columns of a block that have no pivot yet.
struct Active {
    rows: Vec<Terms<Node>>,
    /// The rows that have each column.
    columns: Vec<Vec<u32>>,
    /// The lengths and the indices of rows and of columns.
    short_rows: BTreeSet<(u32, u32)>,
    short_columns: BTreeSet<(u32, u32)>,
    /// Each column's position in the row that is being updated, or `NONE`.
    positions: Vec<u32>,
}

impl Active {
    fn new(rows: Vec<Terms<Node>>) -> Self {
        let mut columns = vec![Vec::new(); rows.len()];
        for (terms, row) in rows.iter().zip(0..) {
            terms.iter().for_each(|term| columns[term.0 as usize].push(row));
        }
        Self {
            short_rows: rows.iter().map(|terms| terms.len() as u32).zip(0..).collect(),
            short_columns: columns.iter().map(|rows| rows.len() as u32).zip(0..).collect(),
            positions: vec![NONE; rows.len()],
            rows,
            columns,
        }
    }

    /// Markowitz's choice among the shortest rows and columns: the entry whose elimination changes
    /// the fewest others.
    fn choose(&self) -> Option<(u32, u32)> {
        let in_rows =
            self.short_rows.iter().take(CANDIDATES).flat_map(|&(_, row)| {
                self.rows[row as usize].iter().map(move |term| (row, term.0))
            });
        let in_columns = self.short_columns.iter().take(CANDIDATES).flat_map(|&(_, column)| {
            self.columns[column as usize].iter().map(move |&row| (row, column))
        });
        let cost = |&(row, column): &(u32, u32)| {
            (self.rows[row as usize].len() - 1) * (self.columns[column as usize].len() - 1)
        };
        in_rows.chain(in_columns).min_by_key(cost)
    }

    /// Clears a column by adding multiples of a row to the others, each of which is reported.
    fn eliminate(
        &mut self,
        graph: &mut Graph,
        row: u32,
        column: u32,
        mut report: impl FnMut(u32, Node),
    ) -> Option<Pivot> {
        // The pivot's row leaves. Its columns are listed again when their lengths are final.
        let mut rest = std::mem::take(&mut self.rows[row as usize]);
        self.short_rows.remove(&(rest.len() as u32, row));
        for &(own, _) in &rest {
            let rows = &mut self.columns[own as usize];
            self.short_columns.remove(&(rows.len() as u32, own));
            rows.retain(|&other| other != row);
        }
        let (_, entry) = rest.swap_remove(rest.iter().position(|term| term.0 == column)?);
        let negated = graph.neg(entry);
        let scale = graph.invert(negated)?;

        for other in std::mem::take(&mut self.columns[column as usize]) {
            let terms = &mut self.rows[other as usize];
            self.short_rows.remove(&(terms.len() as u32, other));
            let (_, entry) = terms.swap_remove(terms.iter().position(|term| term.0 == column)?);
            let multiple = graph.mul(entry, scale);
            report(other, multiple);

            // The other row gains the columns that it lacks, and loses those that cancel.
            terms.iter().zip(0..).for_each(|(term, at)| self.positions[term.0 as usize] = at);
            for &(own, factor) in &rest {
                let product = graph.mul(multiple, factor);
                match self.positions[own as usize] {
                    NONE => {
                        terms.push((own, product));
                        self.columns[own as usize].push(other);
                    }
                    at => {
                        let sum = graph.add(terms[at as usize].1, product);
                        terms[at as usize].1 = if graph.is_zero(sum) { Node::ZERO } else { sum };
                    }
                }
            }
            terms.retain(|&(own, node)| {
                self.positions[own as usize] = NONE;
                if node == Node::ZERO {
                    self.columns[own as usize].retain(|&row| row != other);
                }
                node != Node::ZERO
            });
            self.short_rows.insert((terms.len() as u32, other));
        }
        let length = |own: u32| self.columns[own as usize].len() as u32;
        self.short_columns.extend(rest.iter().map(|term| (length(term.0), term.0)));
        Some(Pivot { scale, rest })
    }
}
