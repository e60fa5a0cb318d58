//! One expression, by operator precedence on explicit stacks, so that no nesting can overflow.

use crate::error::{ErrorKind, Fault};
use crate::graph::{Graph, Id};
use crate::lexer::{Lexer, Token};
use crate::product::{Product, sum};

/// An operator that waits for its right operand.
enum Pending {
    /// A parenthesis, and where the terms inside it start.
    Open(usize),
    Negate,
    Times(Product),
    Over(Product),
    Power(Product),
}

struct Parser<'a, 'b> {
    graph: &'a mut Graph,
    lexer: &'a mut Lexer<'b>,
    /// Each operator with its offset.
    pending: Vec<(Pending, usize)>,
    /// The finished terms of all sums that are open.
    terms: Vec<Product>,
    depth: usize,
}

/// Reads up to the first token that cannot continue the expression.
pub(crate) fn expression(graph: &mut Graph, lexer: &mut Lexer<'_>) -> Result<Id, Fault> {
    let mut parser = Parser { graph, lexer, pending: Vec::new(), terms: Vec::new(), depth: 0 };
    loop {
        let operand = parser.operand()?;
        if let Some(node) = parser.operators(operand)? {
            return Ok(node);
        }
    }
}

impl Parser<'_, '_> {
    /// Signs and opening parentheses, and then a number or a name.
    fn operand(&mut self) -> Result<Product, Fault> {
        loop {
            let (start, limits) = (self.lexer.start, &self.graph.limits);
            match &self.lexer.token {
                Token::Number(_) | Token::Name(_) | Token::Symbol('+') => {}
                Token::Symbol('-') => self.pending.push((Pending::Negate, start)),
                Token::Symbol('(') if self.depth == limits.nesting => {
                    return Fault::of(
                        ErrorKind::NestingLimit,
                        start,
                        format!(
                            "parentheses are nested deeper than the limit of {}",
                            limits.nesting
                        ),
                    );
                }
                Token::Symbol('(') => {
                    self.pending.push((Pending::Open(self.terms.len()), start));
                    self.depth += 1;
                }
                other => {
                    return Fault::at(
                        start,
                        format!("expected a number, a name or `(`, but found {other}"),
                    );
                }
            }
            match self.lexer.advance()? {
                Token::Number(value) => return Ok(Product::constant(value)),
                Token::Name(name) => {
                    let (node, most) = (self.graph.named(&name), self.graph.limits.variables);
                    if self.graph.names.len() > most {
                        return Fault::of(
                            ErrorKind::VariableLimit,
                            start,
                            format!("`{name}` is one more variable than the limit of {most}"),
                        );
                    }
                    return Ok(Product::of(self.graph, node));
                }
                _ => {}
            }
        }
    }

    /// What follows an operand, up to the next operand or the end of the expression.
    fn operators(&mut self, mut value: Product) -> Result<Option<Id>, Fault> {
        loop {
            let start = self.lexer.start;
            match &self.lexer.token {
                Token::Superscript(exponent) => {
                    value = self.power(value, &Product::constant(exponent.clone().into()), start)?
                }
                Token::Symbol(symbol @ ('^' | '*' | '/')) => {
                    let pending = match symbol {
                        '^' => Pending::Power(value),
                        '*' => Pending::Times(self.reduce(value)?),
                        _ => Pending::Over(self.reduce(value)?),
                    };
                    self.pending.push((pending, start));
                    self.lexer.advance()?;
                    return Ok(None);
                }
                Token::Number(_) | Token::Name(_) | Token::Symbol('(') => {
                    self.check_implied_product()?;
                    let product = self.reduce(value)?;
                    self.pending.push((Pending::Times(product), start));
                    return Ok(None);
                }
                token => {
                    let (is_sign, closes) =
                        (matches!(token, Token::Symbol('+' | '-')), *token == Token::Symbol(')'));
                    let term = self.reduce(value)?;
                    self.terms.push(term);
                    if is_sign {
                        self.fold_long_sum();
                        return Ok(None);
                    }
                    value = match (self.pending.pop(), closes) {
                        (Some((Pending::Open(first), _)), true) => self.close(first),
                        (Some((_, open)), _) => {
                            return Fault::at(
                                open,
                                format!("this `(` is not closed before {}", self.lexer.token),
                            );
                        }
                        (None, true) => return Fault::at(start, "this `)` closes no `(`"),
                        (None, false) => {
                            return Ok(Some(sum(self.graph, std::mem::take(&mut self.terms))));
                        }
                    };
                }
            }
            self.lexer.advance()?;
        }
    }

    /// Terms take more memory than nodes, so a very long sum is turned into nodes piece by piece.
    fn fold_long_sum(&mut self) {
        const LONGEST: usize = 1 << 16;
        let first =
            if let Some((Pending::Open(first), _)) = self.pending.last() { *first } else { 0 };
        if self.terms.len() - first >= LONGEST {
            let node = sum(self.graph, self.terms.split_off(first));
            self.terms.push(Product::of(self.graph, node));
        }
    }

    fn close(&mut self, first: usize) -> Product {
        self.depth -= 1;
        let mut terms = self.terms.split_off(first);
        if terms.len() == 1 {
            return terms.swap_remove(0);
        }
        let node = sum(self.graph, terms);
        Product::of(self.graph, node)
    }

    /// Two operands side by side are a product, unless that could well be a slip or misread.
    fn check_implied_product(&self) -> Result<(), Fault> {
        let tighter = |(pending, _): &&(Pending, usize)| {
            matches!(pending, Pending::Power(_) | Pending::Negate)
        };
        let cause = match self.pending.iter().rev().find(|pending| !tighter(pending)) {
            _ if self.depth == 0 && self.lexer.starts_line() => {
                "a new line starts with an operand; end the line before it with `;` or with an operator"
            }
            _ if matches!(self.lexer.token, Token::Number(_)) => {
                "an operator is missing before this number"
            }
            Some((Pending::Over(_), _)) => {
                "a product without `*` after a division is ambiguous; write a/b*c or a/(b*c)"
            }
            _ => return Ok(()),
        };
        Fault::at(self.lexer.start, cause)
    }

    /// Applies every pending operator back to the innermost parenthesis.
    fn reduce(&mut self, mut value: Product) -> Result<Product, Fault> {
        while let Some((pending, offset)) =
            self.pending.pop_if(|(pending, _)| !matches!(pending, Pending::Open(_)))
        {
            value = match pending {
                Pending::Negate | Pending::Open(_) => value.negated(),
                Pending::Times(left) => left.times(self.graph, value),
                Pending::Power(base) => self.power(base, &value, offset)?,
                Pending::Over(left) => {
                    let inverse = self.raise(value, -1, offset)?;
                    left.times(self.graph, inverse)
                }
            };
        }
        Ok(value)
    }

    fn power(
        &mut self,
        base: Product,
        exponent: &Product,
        offset: usize,
    ) -> Result<Product, Fault> {
        let limit = self.graph.limits.exponent.min(i32::MAX as u32);
        let is_number = |&(node, _): &(Id, i32)| self.graph.value_of(node).is_some();
        let integer =
            exponent.coefficient.integer().filter(|_| exponent.factors.iter().all(is_number));
        let Some(integer) = integer else {
            return Fault::at(
                offset,
                "an exponent must be an integer, or the power is not a rational function",
            );
        };
        match i32::try_from(&integer) {
            Ok(power) if power.unsigned_abs() <= limit && exponent.factors.is_empty() => {
                self.raise(base, power, offset)
            }
            _ => Fault::of(
                ErrorKind::ExponentLimit,
                offset,
                format!("this exponent is beyond the limit of {limit}"),
            ),
        }
    }

    fn raise(&mut self, base: Product, exponent: i32, offset: usize) -> Result<Product, Fault> {
        base.pow(self.graph, exponent).map_or_else(
            || {
                Fault::of(
                    ErrorKind::DivisionByZero,
                    offset,
                    "division by zero: the divisor is identically 0",
                )
            },
            Ok,
        )
    }
}
