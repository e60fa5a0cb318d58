use expr::{Graph, Node};

use crate::unknown::Unknowns;
use crate::{Error, Origin, Remark};

/// A place in one of the sources.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) source: u32,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    /// Where its terms start. They end where the next equation's do.
    pub(crate) first: usize,
    pub(crate) spot: Spot,
}

/// An unknown, by its number or its rank, and the index of its coefficient.
pub(crate) type Term = (u32, u32);

/// Linear equations whose coefficients are nodes of one [`Graph`].
///
/// The highest unknown is eliminated first. `name[i,j,…]` ranks by its family, of which the first
/// seen is lowest, then by the count of positive indices, by the sum of their absolute values, and
/// by the indices from the left. Any other symbol with brackets, such as `j[box,1,0]` or
/// `GLI["t",{1,0}]`, ranks in the same way by the integers in it.
///
/// A method that fails leaves the system as it was.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub(crate) sources: Vec<String>,
    pub(crate) equations: Vec<Equation>,
    pub(crate) terms: Vec<Term>,
    /// Each with the place of its first use.
    pub(crate) coefficients: Vec<(Node, Spot)>,
    pub(crate) unknowns: Unknowns,
    /// The unknowns that a table of rules was written to replace.
    pub(crate) left_sides: Vec<(u32, Spot)>,
    pub(crate) remarks: Vec<Remark>,
}

impl System {
    /// The number of equations.
    pub fn equations(&self) -> usize {
        self.equations.len()
    }

    /// Whether this spells one of the unknowns.
    pub fn has_unknown(&self, name: &str) -> bool {
        self.unknowns.find(name).is_some()
    }

    /// Whether this spells one of the unknowns, or another member of a family of them.
    pub fn is_like_unknown(&self, name: &str) -> bool {
        self.unknowns.takes(name)
    }

    /// The variables that the coefficients are built of, in natural order.
    pub fn parameters(&self, graph: &Graph) -> Result<Vec<String>, Error> {
        graph.variables_in(&self.nodes()).map_err(|_| Error::ForeignNode)
    }

    /// What was doubtful in the texts that were read since the last call.
    pub fn take_remarks(&mut self) -> Vec<Remark> {
        std::mem::take(&mut self.remarks)
    }

    pub(crate) fn origin(&self, Spot { source, line, column }: Spot) -> Origin {
        Origin { source: self.sources[source as usize].clone(), line, column }
    }

    pub(crate) fn add_source(&mut self, name: &str) -> u32 {
        self.sources.push(name.to_string());
        self.sources.len() as u32 - 1
    }

    pub(crate) fn add_coefficient(&mut self, node: Node, spot: Spot) -> u32 {
        self.coefficients.push((node, spot));
        self.coefficients.len() as u32 - 1
    }

    /// Adds the equation that the terms, each an unknown's number and a coefficient, sum to zero.
    pub(crate) fn add_equation(&mut self, terms: &[(u32, Node)], spot: Spot) {
        self.equations.push(Equation { first: self.terms.len(), spot });
        for &(unknown, node) in terms {
            let coefficient = self.add_coefficient(node, spot);
            self.terms.push((unknown, coefficient));
        }
    }

    pub(crate) fn nodes(&self) -> Vec<Node> {
        self.coefficients.iter().map(|&(node, _)| node).collect()
    }

    /// Where an equation's terms stand among all.
    pub(crate) fn span(&self, equation: usize) -> std::ops::Range<usize> {
        let end = self.equations.get(equation + 1).map_or(self.terms.len(), |next| next.first);
        self.equations[equation].first..end
    }

    /// Refuses a coefficient that holds an unknown. Only the whole system can tell, since a later
    /// text may make an unknown of a name.
    pub(crate) fn check_linearity(&self, graph: &Graph) -> Result<(), Error> {
        let nodes = self.nodes();
        let unknown_in = |nodes: &[Node]| {
            let names = graph.variables_in(nodes).map_err(|_| Error::ForeignNode)?;
            Ok::<_, Error>(names.into_iter().find(|name| self.unknowns.takes(name)))
        };
        let Some(mut name) = unknown_in(&nodes)? else { return Ok(()) };
        // Halve the range that holds the first such coefficient.
        let mut range = 0..nodes.len();
        while range.len() > 1 {
            let middle = range.start + range.len() / 2;
            range = match unknown_in(&nodes[range.start..middle])? {
                Some(_) => range.start..middle,
                None => middle..range.end,
            };
        }
        name = unknown_in(&nodes[range.clone()])?.unwrap_or(name);
        Err(Error::Text(
            self.origin(self.coefficients[range.start].1),
            format!("a term is not linear: its coefficient holds the unknown {name}"),
        ))
    }
}
