//! Expressions as polynomials in some of their symbols, with nodes as coefficients.
//!
//! There are two ways to find them, as there are for derivatives. Going up from the symbols carries
//! a polynomial through every node, and costs a pass for each symbol that a node holds. Going down
//! from a root carries one weight, and costs a pass for each root, but stops at products of symbols.
//! An amplitude over chained tables is one root over many masters, so few roots go down first.

use std::cmp::{Ordering, Reverse};
use std::collections::btree_map::{BTreeMap, Entry};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::fold::Values;
use crate::graph::{Id, Operation};
use crate::{Error, ErrorKind, Graph, Node};

/// The most products of two terms that both hold symbols. These take about a second, and their
/// coefficients would be more outputs than a run can hold.
const MOST_PRODUCTS: usize = 1 << 21;

/// A monomial in the collected symbols, times a coefficient that is free of them and not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// Each symbol with its power. It is empty in the constant term.
    pub monomial: Vec<(String, u32)>,
    /// The coefficient.
    pub coefficient: Node,
}

/// Positions in the list of symbols, rising, each with its power.
type Monomial = SmallVec<[(u32, u32); 4]>;
/// Ordered, so that the nodes made do not depend on hashing.
type Polynomial = BTreeMap<Monomial, Id>;

impl Graph {
    /// Each root as a polynomial in `symbols`. Its terms are in the order of the symbols, with higher
    /// powers first and the constant last. Nothing but the symbols' products is multiplied out.
    ///
    /// ```
    /// let mut graph = expr::Graph::default();
    /// let node = graph.parse_one("(Log[s] + 1/t)*M[1] + 3")?;
    /// let terms = graph.collect(&[node], &["M[1]", "Log[s]"])?.remove(0);
    /// assert_eq!(terms[0].monomial, [("M[1]".into(), 1), ("Log[s]".into(), 1)]);
    /// assert_eq!(terms[1].coefficient, graph.parse_one("1/t")?);
    /// assert!(terms[2].monomial.is_empty());
    /// # Ok::<(), expr::Error>(())
    /// ```
    ///
    /// A symbol in a denominator is an error, even one that would cancel.
    pub fn collect(
        &mut self,
        roots: &[Node],
        symbols: &[impl AsRef<str>],
    ) -> Result<Vec<Vec<Term>>, Error> {
        let roots = self.ids(roots)?;
        let names: Vec<&str> = symbols.iter().map(AsRef::as_ref).collect();
        let mut collector = Collector::new(self, &roots, &names)?;
        let goes_down = roots.len() < collector.positions.len();
        let sums: Vec<Vec<(Id, Id)>> = match goes_down {
            true => roots.iter().map(|&root| collector.weighted_parts(root)).collect(),
            false => roots.iter().map(|&root| vec![(root, Id::ONE)]).collect(),
        };
        let parts: Vec<Id> = sums.iter().flatten().map(|&(part, _)| part).collect();
        let mut polynomials = collector.polynomials(&parts)?.into_iter();
        let mut results = Vec::new();
        for sum in sums {
            let mut total = Polynomial::new();
            for ((_, weight), polynomial) in sum.into_iter().zip(&mut polynomials) {
                let scaled = collector.scaled(polynomial, weight);
                total = collector.sum(total, scaled);
            }
            results.push(collector.terms(total));
        }
        Ok(results)
    }
}

struct Collector<'a> {
    graph: &'a mut Graph,
    names: &'a [&'a str],
    /// The position in `names` of each symbol that occurs.
    positions: FxHashMap<Id, u32>,
    /// Whether each node holds a symbol.
    holds: Vec<bool>,
    products: usize,
}

impl<'a> Collector<'a> {
    fn new(graph: &'a mut Graph, roots: &[Id], names: &'a [&'a str]) -> Result<Self, Error> {
        let by_name: FxHashMap<&str, u32> = names.iter().copied().zip(0..).collect();
        let mut positions = FxHashMap::default();
        let mut holds = vec![false; graph.operations.len()];
        for id in graph.needed(roots) {
            let operation = graph.operations[id.index()];
            let position = graph.name_at(id).and_then(|name| by_name.get(name));
            positions.extend(position.map(|&position| (id, position)));
            holds[id.index()] =
                position.is_some() || operation.operands().any(|a| holds[a.index()]);
            if let Operation::Invert(divisor) = operation
                && holds[divisor.index()]
            {
                let inside = graph.needed(&[divisor]);
                let position = inside.iter().find_map(|id| positions.get(id));
                let name = position.map_or("a symbol", |&position| names[position as usize]);
                let origin = graph.origins.divisors.get(&divisor).cloned();
                return Err(Error::Symbolic {
                    origin: origin.or_else(|| graph.origin_of(name)),
                    kind: ErrorKind::NotPolynomial,
                    cause: format!("{name:.80} stands in a denominator, so it cannot be collected"),
                });
            }
        }
        Ok(Self { graph, names, positions, holds, products: 0 })
    }

    /// The root as a sum of parts times weights. A part is 1, a symbol, or a product of two nodes that
    /// both hold symbols.
    fn weighted_parts(&mut self, root: Id) -> Vec<(Id, Id)> {
        let mut parts = Vec::new();
        // Operands come before their uses, so the last node has all of its weight.
        let mut weights = BTreeMap::from([(root, Id::ONE)]);
        while let Some((id, weight)) = weights.pop_last() {
            let holds = |id: Id| self.holds[id.index()];
            let shares = match self.graph.operations[id.index()] {
                _ if self.graph.vanishes(weight) => continue,
                _ if !holds(id) => {
                    parts.push((Id::ONE, self.graph.times(id, weight)));
                    continue;
                }
                Operation::Add(a, b) => [Some((a, weight)), Some((b, weight))],
                Operation::Sub(a, b) => {
                    [Some((a, weight)), Some((b, self.graph.minus(Id::ZERO, weight)))]
                }
                Operation::Mul(a, b) if !holds(b) => [Some((a, self.graph.times(weight, b))), None],
                Operation::Mul(a, b) if !holds(a) => [Some((b, self.graph.times(weight, a))), None],
                _ => {
                    parts.push((id, weight));
                    continue;
                }
            };
            for (operand, share) in shares.into_iter().flatten() {
                let total = weights.entry(operand).or_insert(Id::ZERO);
                *total = self.graph.plus(*total, share);
            }
        }
        parts
    }

    /// The polynomial of each root, from the symbols up.
    fn polynomials(&mut self, roots: &[Id]) -> Result<Vec<Polynomial>, Error> {
        let mut order = self.graph.needed(roots);
        order.retain(|id| self.holds[id.index()]);
        let mut values = Values::<Polynomial>::new(self.graph, &order, roots);
        let take = |values: &mut Values<Polynomial>, id: Id| {
            values.take_if_any(id).unwrap_or_else(|| Polynomial::from([(Monomial::new(), id)]))
        };
        for id in order {
            let mut of = |operand: Id| take(&mut values, operand);
            let polynomial = match self.graph.operations[id.index()] {
                Operation::Add(a, b) => self.sum(of(a), of(b)),
                Operation::Sub(a, b) => {
                    let mut negated = of(b);
                    negated.values_mut().for_each(|own| *own = self.graph.minus(Id::ZERO, *own));
                    self.sum(of(a), negated)
                }
                Operation::Mul(a, b) if !self.holds[b.index()] => self.scaled(of(a), b),
                Operation::Mul(a, b) if !self.holds[a.index()] => self.scaled(of(b), a),
                Operation::Mul(a, b) => self.product(&of(a), &of(b))?,
                _ => {
                    Polynomial::from([(Monomial::from_slice(&[(self.positions[&id], 1)]), Id::ONE)])
                }
            };
            values.put(id, polynomial);
        }
        Ok(roots.iter().map(|&root| take(&mut values, root)).collect())
    }

    fn add_term(&mut self, polynomial: &mut Polynomial, monomial: Monomial, coefficient: Id) {
        match polynomial.entry(monomial) {
            Entry::Vacant(entry) => _ = entry.insert(coefficient),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() = self.graph.plus(*entry.get(), coefficient);
                if self.graph.vanishes(*entry.get()) {
                    entry.remove();
                }
            }
        }
    }

    /// The shorter is merged into the longer, so that a long sum costs no more than its terms.
    fn sum(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        let (mut longer, shorter) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        for (monomial, coefficient) in shorter {
            self.add_term(&mut longer, monomial, coefficient);
        }
        longer
    }

    fn scaled(&mut self, mut polynomial: Polynomial, factor: Id) -> Polynomial {
        polynomial.values_mut().for_each(|own| *own = self.graph.times(*own, factor));
        polynomial
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Error> {
        let too_large = || Error::Symbolic {
            origin: None,
            kind: ErrorKind::TooManyTerms,
            cause: "the products of the collected symbols are too many or too high; collect fewer"
                .into(),
        };
        // A product with one term is no longer than its other factor.
        if a.len() > 1 && b.len() > 1 {
            self.products = self.products.saturating_add(a.len().saturating_mul(b.len()));
        }
        if self.products > MOST_PRODUCTS {
            return Err(too_large());
        }
        let mut product = FxHashMap::<Monomial, Id>::default();
        for (left, &x) in a {
            for (right, &y) in b {
                let monomial = monomial_product(left, right).ok_or_else(too_large)?;
                let coefficient = self.graph.times(x, y);
                let total = product.entry(monomial).or_insert(Id::ZERO);
                *total = self.graph.plus(*total, coefficient);
            }
        }
        Ok(product.into_iter().filter(|term| !self.graph.vanishes(term.1)).collect())
    }

    fn terms(&self, polynomial: Polynomial) -> Vec<Term> {
        let mut terms = Vec::from_iter(polynomial);
        terms.retain(|term| !self.graph.vanishes(term.1));
        terms.sort_by(|a, b| monomial_order(&a.0, &b.0));
        let named = |&(position, power): &(u32, u32)| (self.names[position as usize].into(), power);
        let term = |(monomial, coefficient): (Monomial, Id)| Term {
            monomial: monomial.iter().map(named).collect(),
            coefficient: self.graph.node(coefficient),
        };
        terms.into_iter().map(term).collect()
    }
}

/// `None` if a power overflows.
fn monomial_product(a: &Monomial, b: &Monomial) -> Option<Monomial> {
    let mut product = a.clone();
    for &(position, power) in b {
        match product.binary_search_by_key(&position, |factor| factor.0) {
            Ok(index) => product[index].1 = product[index].1.checked_add(power)?,
            Err(index) => product.insert(index, (position, power)),
        }
    }
    Some(product)
}

/// Lexicographic, from the highest down.
fn monomial_order(a: &Monomial, b: &Monomial) -> Ordering {
    let key = |&(position, power): &(u32, u32)| (Reverse(position), power);
    b.iter().map(key).cmp(a.iter().map(key))
}
