//! One expression, by operator precedence on explicit stacks, so that no nesting can overflow.

use crate::Dialect;
use crate::error::{ErrorKind, Fault};
use crate::graph::Id;
use crate::lexer::{Call, TIGHT_DIVISION, Token};
use crate::product::{Product, sum};
use crate::reader::Reader;

/// Terms take more memory than nodes, so a longer sum is turned into nodes piece by piece.
const LONGEST_SUM: usize = 1 << 16;

/// An operator that waits for its right operand.
enum Pending {
    /// A parenthesis, and where the terms inside it start.
    Open(usize, Group),
    Negate,
    Times(Product),
    Over(Product),
    /// OSCAR's `//`.
    TightOver(Product),
    Power(Product),
}

/// What parentheses hold.
enum Group {
    First(Call),
    /// The second argument of `rat`, with the first.
    DivisorOf(Box<Product>),
}

struct Parser<'r, 'g, 't> {
    reader: &'r mut Reader<'g, 't>,
    /// Each operator with its offset.
    pending: Vec<(Pending, usize)>,
    /// The finished terms of all sums that are open.
    terms: Vec<Product>,
    depth: usize,
    is_enclosed: bool,
}

impl Reader<'_, '_> {
    /// Reads up to the first token that cannot continue the expression. One that `is_enclosed`, as in
    /// a list, does not end with its line in any dialect.
    pub(crate) fn expression(&mut self, is_enclosed: bool) -> Result<Id, Fault> {
        let mut parser =
            Parser { reader: self, pending: Vec::new(), terms: Vec::new(), depth: 0, is_enclosed };
        loop {
            let operand = parser.operand()?;
            if let Some(id) = parser.operators(operand)? {
                return Ok(id);
            }
        }
    }
}

impl Parser<'_, '_, '_> {
    /// Signs and opening parentheses, and then a number or a name.
    fn operand(&mut self) -> Result<Product, Fault> {
        loop {
            let start = self.reader.lexer.start;
            let deepest = self.reader.graph.limits.nesting;
            match &self.reader.lexer.token {
                Token::Number(_) | Token::Name(_) | Token::Monomial(_) | Token::Symbol('+') => {}
                Token::Symbol('-') => self.pending.push((Pending::Negate, start)),
                Token::Open(_) if self.depth == deepest => {
                    let cause =
                        format!("parentheses are nested deeper than the limit of {deepest}");
                    return Fault::of(ErrorKind::NestingLimit, start, cause);
                }
                Token::Open(call) => {
                    self.pending
                        .push((Pending::Open(self.terms.len(), Group::First(*call)), start));
                    self.depth += 1;
                }
                other => {
                    let cause = format!("expected a number, a name or `(`, but found {other}");
                    return Fault::at(start, cause);
                }
            }
            match self.reader.lexer.advance()? {
                Token::Number(value) => return Ok(Product::constant(value)),
                Token::Name(name) => return self.variable(&name, start),
                Token::Monomial(monomial) => {
                    let mut product = Product::constant(monomial.0);
                    for (letter, exponent) in monomial.1 {
                        let base = self.variable(&letter.to_string(), start)?;
                        let power = self.power(base, &Product::constant(exponent.into()), start)?;
                        product = product.times(self.reader.graph, power);
                    }
                    return Ok(product);
                }
                _ => {}
            }
        }
    }

    fn variable(&mut self, name: &str, offset: usize) -> Result<Product, Fault> {
        let id = self.reader.resolve(name, offset)?;
        Ok(Product::of(self.reader.graph, id))
    }

    /// What follows an operand, up to the next operand or the end of the expression.
    fn operators(&mut self, mut value: Product) -> Result<Option<Id>, Fault> {
        loop {
            let start = self.reader.lexer.start;
            match &self.reader.lexer.token {
                Token::Superscript(exponent) => {
                    value = self.power(value, &Product::constant(exponent.clone().into()), start)?
                }
                &Token::Symbol(symbol @ ('^' | '*' | '/' | TIGHT_DIVISION)) => {
                    let pending = match symbol {
                        '^' => Pending::Power(value),
                        '*' => Pending::Times(self.reduce(value, true)?),
                        '/' => Pending::Over(self.reduce(value, true)?),
                        _ => Pending::TightOver(self.reduce(value, false)?),
                    };
                    self.pending.push((pending, start));
                    self.reader.lexer.advance()?;
                    return Ok(None);
                }
                token if token.starts_operand() && !self.ends_with_line() => {
                    self.check_implied_product()?;
                    let product = self.reduce(value, true)?;
                    self.pending.push((Pending::Times(product), start));
                    return Ok(None);
                }
                token => {
                    let symbol = if let Token::Symbol(symbol) = token { *symbol } else { ';' };
                    let term = self.reduce(value, true)?;
                    self.terms.push(term);
                    if matches!(symbol, '+' | '-') {
                        self.fold_long_sum();
                        return Ok(None);
                    }
                    let Some((Pending::Open(first, group), open)) = self.pending.pop() else {
                        if symbol == ')' {
                            return Fault::at(start, "this `)` closes no `(`");
                        }
                        return Ok(Some(sum(self.reader.graph, std::mem::take(&mut self.terms))));
                    };
                    match self.close(first, group, symbol, open)? {
                        Some(closed) => value = closed,
                        None => return self.reader.lexer.advance().map(|_| None),
                    }
                }
            }
            self.reader.lexer.advance()?;
        }
    }

    fn ends_with_line(&self) -> bool {
        let lexer = &self.reader.lexer;
        self.depth == 0 && !self.is_enclosed && lexer.dialect.ends_at_lines() && lexer.starts_line()
    }

    fn fold_long_sum(&mut self) {
        let first =
            if let Some((Pending::Open(first, _), _)) = self.pending.last() { *first } else { 0 };
        if self.terms.len() - first >= LONGEST_SUM {
            let id = sum(self.reader.graph, self.terms.split_off(first));
            self.terms.push(Product::of(self.reader.graph, id));
        }
    }

    /// Ends at `symbol` the sum in the parenthesis at `open`. The result is the value of the
    /// parentheses, or `None` if a second argument follows.
    fn close(
        &mut self,
        first: usize,
        group: Group,
        symbol: char,
        open: usize,
    ) -> Result<Option<Product>, Fault> {
        let mut terms = self.terms.split_off(first);
        let content = if terms.len() == 1 {
            terms.swap_remove(0)
        } else {
            let id = sum(self.reader.graph, terms);
            Product::of(self.reader.graph, id)
        };
        let value = match (group, symbol) {
            (Group::First(Call::Ratio), ',') => {
                self.pending
                    .push((Pending::Open(first, Group::DivisorOf(Box::new(content))), open));
                return Ok(None);
            }
            (Group::First(Call::Same | Call::Ratio), ')') => content,
            (Group::First(Call::Inverse), ')') => self.raise(content, -1, open)?,
            (Group::DivisorOf(numerator), ')') => self.divide(*numerator, content, open)?,
            (_, ',') if !self.reader.lexer.text[open..].starts_with('(') => {
                return Fault::at(open, "this function is arithmetic, and has too many arguments");
            }
            _ => {
                let cause = format!("this `(` is not closed before {}", self.reader.lexer.token);
                return Fault::at(open, cause);
            }
        };
        self.depth -= 1;
        Ok(Some(value))
    }

    /// Two operands side by side are a product, unless that could well be a slip or misread.
    fn check_implied_product(&self) -> Result<(), Fault> {
        let lexer = &self.reader.lexer;
        let is_looser = |(pending, _): &&(Pending, usize)| {
            !matches!(pending, Pending::Power(_) | Pending::Negate)
        };
        let cause = match self.pending.iter().rev().find(is_looser) {
            _ if lexer.dialect == Dialect::Mathematica => return Ok(()),
            _ if self.depth == 0 && lexer.starts_line() => {
                "a new line starts with an operand; end the line before it with `;` or with an operator"
            }
            _ if matches!(lexer.token, Token::Number(_)) => {
                "an operator is missing before this number"
            }
            Some((Pending::Over(_) | Pending::TightOver(_), _)) => {
                "a product without `*` after a division is ambiguous; write a/b*c or a/(b*c)"
            }
            _ => return Ok(()),
        };
        Fault::at(lexer.start, cause)
    }

    /// Applies the pending operators back to the innermost parenthesis, or, unless `with_products`,
    /// back to a `*` or `/`.
    fn reduce(&mut self, mut value: Product, with_products: bool) -> Result<Product, Fault> {
        let is_due = |(pending, _): &mut (Pending, usize)| match pending {
            Pending::Open(..) => false,
            Pending::Times(_) | Pending::Over(_) => with_products,
            Pending::Negate | Pending::TightOver(_) | Pending::Power(_) => true,
        };
        while let Some((pending, offset)) = self.pending.pop_if(is_due) {
            value = match pending {
                Pending::Negate | Pending::Open(..) => value.negated(),
                Pending::Times(left) => left.times(self.reader.graph, value),
                Pending::Power(base) => self.power(base, &value, offset)?,
                Pending::Over(left) | Pending::TightOver(left) => {
                    self.divide(left, value, offset)?
                }
            };
        }
        Ok(value)
    }

    fn divide(&mut self, left: Product, right: Product, offset: usize) -> Result<Product, Fault> {
        let inverse = self.raise(right, -1, offset)?;
        Ok(left.times(self.reader.graph, inverse))
    }

    fn power(
        &mut self,
        base: Product,
        exponent: &Product,
        offset: usize,
    ) -> Result<Product, Fault> {
        let graph = &self.reader.graph;
        let limit = graph.limits.exponent.min(i32::MAX as u32);
        let is_number = |&(id, _): &(Id, i32)| graph.value_of(id).is_some();
        let integer =
            exponent.coefficient.integer().filter(|_| exponent.factors.iter().all(is_number));
        let Some(integer) = integer else {
            let cause = "an exponent must be an integer, or the power is not a rational function";
            return Fault::at(offset, cause);
        };
        match i32::try_from(&integer) {
            Ok(power) if power.unsigned_abs() <= limit && exponent.factors.is_empty() => {
                self.raise(base, power, offset)
            }
            _ => {
                let cause = format!("this exponent is beyond the limit of {limit}");
                Fault::of(ErrorKind::ExponentLimit, offset, cause)
            }
        }
    }

    fn raise(&mut self, base: Product, exponent: i32, offset: usize) -> Result<Product, Fault> {
        let Some(power) = base.pow(self.reader.graph, exponent) else {
            return Fault::division_by_zero(offset);
        };
        for &(divisor, _) in power.factors.iter().filter(|factor| exponent < 0 && factor.1 < 0) {
            self.reader.mark_divisor(divisor, offset);
        }
        Ok(power)
    }
}
