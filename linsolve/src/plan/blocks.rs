//! The block triangular form of a regular sparse matrix, after Dulmage and Mendelsohn.
//!
//! A row is given as the columns where it is not zero.

use super::NONE;

/// Rows, and as many columns, that must be solved together.
pub(super) struct Block {
    pub(super) rows: Vec<u32>,
    pub(super) columns: Vec<u32>,
}

/// The smallest blocks, each of which needs only earlier ones. `None` if the matrix is singular
/// whatever its entries are.
pub(super) fn blocks(rows: &[Vec<u32>]) -> Option<Vec<Block>> {
    let row_of = matching(rows)?;
    let block = |columns: Vec<u32>| Block {
        rows: columns.iter().map(|&column| row_of[column as usize]).collect(),
        columns,
    };
    let needs = |column: u32| &rows[row_of[column as usize] as usize][..];
    Some(components(rows.len(), needs).into_iter().map(block).collect())
}

/// A row for each column that has it. Row i is tried for column i first.
fn matching(rows: &[Vec<u32>]) -> Option<Vec<u32>> {
    let mut row_of = vec![NONE; rows.len()];
    // The search that reached a column last, and the column whose row led there.
    let mut reached = vec![(NONE, NONE); rows.len()];
    let mut queue = Vec::new();
    for (columns, row) in rows.iter().zip(0..) {
        if row_of[row as usize] == NONE && columns.contains(&row) {
            row_of[row as usize] = row;
            continue;
        }
        // Search breadth first for a free column, through the rows of those that are taken.
        queue.clear();
        queue.push(NONE);
        let mut next = 0;
        let mut free = 'search: loop {
            let from = *queue.get(next)?;
            next += 1;
            let holder = if from == NONE { row } else { row_of[from as usize] };
            for &column in &rows[holder as usize] {
                if reached[column as usize].0 != row {
                    reached[column as usize] = (row, from);
                    if row_of[column as usize] == NONE {
                        break 'search column;
                    }
                    queue.push(column);
                }
            }
        };
        // Each row on the path moves on to the next column.
        while free != NONE {
            let from = reached[free as usize].1;
            row_of[free as usize] = if from == NONE { row } else { row_of[from as usize] };
            free = from;
        }
    }
    Some(row_of)
}

/// Tarjan's strongly connected components, without recursion. Each comes after those that it needs.
fn components<'a>(count: usize, needs: impl Fn(u32) -> &'a [u32]) -> Vec<Vec<u32>> {
    const DONE: u32 = NONE - 1;
    // A vertex's position on the stack, and the lowest position that it is known to reach.
    let mut positions = vec![NONE; count];
    let mut lowest = vec![NONE; count];
    let mut stack = Vec::new();
    let mut path: Vec<(u32, usize)> = Vec::new();
    let mut components = Vec::new();
    for root in 0..count as u32 {
        if positions[root as usize] == NONE {
            path.push((root, 0));
        }
        while let Some((vertex, edge)) = path.pop() {
            let own = vertex as usize;
            if positions[own] == NONE {
                positions[own] = stack.len() as u32;
                lowest[own] = positions[own];
                stack.push(vertex);
            }
            match needs(vertex).get(edge) {
                // This edge is looked at again when the search comes back.
                Some(&next) if positions[next as usize] == NONE => {
                    path.extend([(vertex, edge), (next, 0)]);
                }
                Some(&next) => {
                    lowest[own] = lowest[own].min(lowest[next as usize]);
                    path.push((vertex, edge + 1));
                }
                None if lowest[own] == positions[own] => {
                    let component = stack.split_off(positions[own] as usize);
                    component.iter().for_each(|&member| lowest[member as usize] = DONE);
                    components.push(component);
                }
                None => {}
            }
        }
    }
    components
}
