//! Evaluation at a single point, for which compiling would not pay.

use ffield::{Field, Zp};

use crate::graph::{Id, Operation};
use crate::{Error, Graph, Node};

/// No field element is this large.
const POLE: u64 = u64::MAX;

impl Graph {
    /// The values of `roots` at one point, or `None` if one has a pole there. `coordinate` gives the
    /// value of each variable, below the prime. It takes one pass over the graph; for many points,
    /// [compile](Graph::compile) the roots.
    ///
    /// ```
    /// let mut graph = expr::Graph::default();
    /// let node = graph.parse_one("1/(x-1)")?;
    /// let zp = expr::Zp::new(101)?;
    /// assert_eq!(graph.values_at(&[node], &zp, &|_| 3)?, Some(vec![51]));
    /// assert_eq!(graph.values_at(&[node], &zp, &|_| 1)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn values_at(
        &self,
        roots: &[Node],
        zp: &Zp,
        coordinate: &dyn Fn(&str) -> u64,
    ) -> Result<Option<Vec<u64>>, Error> {
        let roots = self.ids(roots)?;
        let end = roots.iter().max().map_or(0, |last| last.index() + 1);
        let mut values: Vec<u64> = Vec::with_capacity(end);
        for &operation in &self.operations[..end] {
            let at = |id: Id| Some(values[id.index()]).filter(|&value| value != POLE);
            let value = || match operation {
                Operation::Constant(index) => {
                    let constant = &self.constants[index as usize];
                    zp.div(zp.big_integer(&constant.above), zp.big_integer(&constant.below))
                }
                Operation::Variable(index) => Some(coordinate(&self.names[index as usize])),
                Operation::Add(a, b) => Some(zp.add(at(a)?, at(b)?)),
                Operation::Sub(a, b) => Some(zp.sub(at(a)?, at(b)?)),
                Operation::Mul(a, b) => Some(zp.mul(at(a)?, at(b)?)),
                Operation::Invert(a) => zp.inv(at(a)?),
            };
            values.push(value().unwrap_or(POLE));
        }
        Ok(roots.iter().map(|root| Some(values[root.index()]).filter(|&v| v != POLE)).collect())
    }
}
