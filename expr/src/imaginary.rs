//! A square root of −1, which is taken out of expressions before they are evaluated.

use crate::graph::{Id, Operation};
use crate::{Error, ErrorKind, Graph, Node};

/// A real and an imaginary part.
type Pair = [Id; 2];

impl Graph {
    /// Makes a name a square root of −1. Nothing that was read before may have used it.
    ///
    /// [`Graph::is_zero`] then knows that `1 + I^2` is zero. For all else the name is a variable, until
    /// [`Graph::split_imaginary`] removes it.
    pub fn set_imaginary(&mut self, name: &str) -> Result<(), Error> {
        if self.by_name.contains_key(name) || self.imaginary.is_some() {
            let cause =
                format!("{name} cannot be the imaginary unit: it is in use, or another name is");
            return Err(Error::Symbolic { origin: None, kind: ErrorKind::NameInUse, cause });
        }
        // The prime is 1 modulo 4, so this power of any non-residue has order 4.
        let zp = self.zp;
        let mut roots = (2..).map(|base| zp.pow(base, zp.modulus() / 4));
        let root = roots.find(|&root| zp.mul(root, root) == zp.neg(1));
        self.imaginary = root.map(|root| self.new_variable(name, root));
        Ok(())
    }

    /// The name of the square root of −1.
    pub fn imaginary(&self) -> Option<&str> {
        self.name_at(self.imaginary?)
    }

    /// Each root as `[a, b]`, where it is a + I·b, and a and b are free of I.
    ///
    /// ```
    /// let mut graph = expr::Graph::default();
    /// graph.set_imaginary("I")?;
    /// let node = graph.parse_one("(x + I*y)*(x - I*y)")?;
    /// let [real, imaginary] = graph.split_imaginary(&[node])?[0];
    /// assert_eq!(graph.variables_in(&[real])?, ["x", "y"]);
    /// assert_eq!(imaginary, expr::Node::ZERO);
    /// # Ok::<(), expr::Error>(())
    /// ```
    pub fn split_imaginary(&mut self, roots: &[Node]) -> Result<Vec<[Node; 2]>, Error> {
        let roots = self.ids(roots)?;
        let mut pairs: Vec<Pair> = vec![[Id::ZERO; 2]; self.operations.len()];
        for id in self.needed(&roots) {
            let operation = self.operations[id.index()];
            let of = |operand: Id| pairs[operand.index()];
            let pair = match operation {
                _ if Some(id) == self.imaginary => [Id::ZERO, Id::ONE],
                _ if operation.operands().all(|operand| of(operand) == [operand, Id::ZERO]) => {
                    [id, Id::ZERO]
                }
                Operation::Add(a, b) => [0, 1].map(|part| self.plus(of(a)[part], of(b)[part])),
                Operation::Sub(a, b) => [0, 1].map(|part| self.minus(of(a)[part], of(b)[part])),
                Operation::Mul(a, b) => self.complex_product(of(a), of(b)),
                Operation::Invert(a) => {
                    self.complex_inverse(of(a)).ok_or_else(|| self.vanishing_divisor(a))?
                }
                Operation::Constant(_) | Operation::Variable(_) => [id, Id::ZERO],
            };
            pairs[id.index()] = pair.map(|part| if self.vanishes(part) { Id::ZERO } else { part });
        }
        Ok(roots.iter().map(|root| pairs[root.index()].map(|part| self.node(part))).collect())
    }

    fn complex_product(&mut self, [a, b]: Pair, [c, d]: Pair) -> Pair {
        let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| self.times(x, y));
        [self.minus(ac, bd), self.plus(ad, bc)]
    }

    /// The conjugate over the norm. A part that is zero spares the squares.
    fn complex_inverse(&mut self, [a, b]: Pair) -> Option<Pair> {
        if b == Id::ZERO {
            return Some([self.inverse(a)?, Id::ZERO]);
        }
        let minus_b = self.minus(Id::ZERO, b);
        if a == Id::ZERO {
            return Some([Id::ZERO, self.inverse(minus_b)?]);
        }
        let squares = [a, b].map(|part| self.times(part, part));
        let norm = self.plus(squares[0], squares[1]);
        let scale = self.inverse(norm)?;
        Some([a, minus_b].map(|part| self.times(part, scale)))
    }

    /// The error for a divisor that a substitution has made zero.
    pub(crate) fn vanishing_divisor(&self, divisor: Id) -> Error {
        Error::Symbolic {
            origin: self.origins.divisors.get(&divisor).cloned(),
            kind: ErrorKind::DivisionByZero,
            cause: "division by zero: the divisor is 0 after the substitutions".into(),
        }
    }
}
