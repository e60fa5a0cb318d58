//! Splitting results into coefficients: by tables, symbols, series and the imaginary unit.

use std::collections::{HashMap, HashSet};

use expr::{Node, head_of};

use super::{Problem, Wanted};
use crate::Error;

/// A coefficient in a result, with what it multiplies.
#[derive(Clone)]
pub(super) struct Piece {
    /// The index of the result. Pieces stay in its order.
    pub(super) result: usize,
    pub(super) symbols: Vec<(String, i64)>,
    /// Those of the series' variables.
    pub(super) powers: Vec<i64>,
    pub(super) node: Node,
}

impl Piece {
    fn whole(result: usize, node: Node) -> Self {
        Self { result, symbols: Vec::new(), powers: Vec::new(), node }
    }

    /// A part of this piece, which has `node` as its coefficient and further symbols.
    fn part(&self, node: Node, symbols: impl IntoIterator<Item = (String, i64)>) -> Self {
        let mut part = Self { node, ..self.clone() };
        part.symbols.extend(symbols);
        part
    }
}

fn nodes(pieces: &[Piece]) -> Vec<Node> {
    pieces.iter().map(|piece| piece.node).collect()
}

impl Problem<'_> {
    /// The pieces of the results. The names that they are split by are noted as removed.
    pub(super) fn pieces(&mut self, wanted: Vec<Wanted>) -> Result<Vec<Piece>, Error> {
        let mut pieces =
            if self.has_tables() { self.with_tables(wanted)? } else { by_masters(wanted) };
        let symbols = self.symbols_to_collect()?;
        if !symbols.is_empty() {
            pieces = self.by_symbols(pieces, &symbols)?;
        }
        self.removed.extend(symbols);
        for (name, order) in &self.task.job.symbolic.series {
            if !self.removed.insert(name.clone()) {
                let cause = "is already replaced, collected or expanded in";
                return Err(Error::input(format!("--series: {name} {cause}")));
            }
            pieces = self.by_powers(pieces, name, *order)?;
        }
        if let Some(unit) = self.graph.imaginary().map(String::from) {
            pieces = self.by_unit(pieces, &unit)?;
            self.removed.insert(unit);
        }
        Ok(pieces)
    }

    /// Each result as one piece, with the tables applied. Masters may have rules too, so they become
    /// variables here, and are collected again.
    fn with_tables(&mut self, wanted: Vec<Wanted>) -> Result<Vec<Piece>, Error> {
        let mut roots = vec![Node::ZERO; wanted.len()];
        let mut masters = Vec::new();
        for (root, wanted) in roots.iter_mut().zip(wanted) {
            for (master, coefficient) in wanted.terms {
                let factor = master.as_ref().map_or(Node::ONE, |name| self.graph.variable(name));
                let term = self.graph.mul(coefficient, factor);
                *root = self.graph.add(*root, term);
                masters.extend(master.map(|name| head_of(&name).to_string()));
            }
        }
        self.collected.splice(0..0, masters);
        let roots = self.insert(roots)?;
        Ok((0..).zip(roots).map(|(result, node)| Piece::whole(result, node)).collect())
    }

    /// The variables that the problem or the job lists, by themselves or by their heads. They are in
    /// the order of that list, and then in natural order.
    fn symbols_to_collect(&mut self) -> Result<Vec<String>, Error> {
        let asked =
            self.task.job.symbolic.collect.iter().map(|name| self.symbol("--collect", name));
        let asked: Vec<String> = asked.collect::<Result<_, _>>()?;
        if asked.is_empty() && self.collected.is_empty() {
            return Ok(Vec::new());
        }
        if !asked.is_empty() {
            self.fingerprint.add("collect", &asked.join(" "));
        }
        let mut ranks: HashMap<&str, usize> = HashMap::new();
        for (rank, name) in self.collected.iter().chain(&asked).enumerate() {
            ranks.entry(name).or_insert(rank);
        }

        let variables = self.graph.variables();
        let mut found = HashSet::new();
        let mut ranked = Vec::new();
        for name in &variables {
            let head = head_of(name);
            let without_context = head.rsplit('`').next().unwrap_or(head);
            let keys = [name, head, without_context].map(|key| ranks.get_key_value(key));
            found.extend(keys.iter().flatten().map(|(key, _)| **key));
            let rank = keys.iter().flatten().map(|(_, rank)| **rank).min();
            // The imaginary unit is split off later, when its square is known to be −1.
            ranked.extend(rank.filter(|_| self.graph.imaginary() != Some(name)).zip(Some(name)));
        }
        for name in asked.iter().filter(|name| !found.contains(&name[..])) {
            self.task.remark(format_args!("--collect: no coefficient has the name or head {name}"));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        Ok(ranked.into_iter().map(|(_, name)| name.clone()).collect())
    }

    fn by_symbols(&mut self, pieces: Vec<Piece>, symbols: &[String]) -> Result<Vec<Piece>, Error> {
        let polynomials = self.graph.collect(&nodes(&pieces), symbols)?;
        let mut parts = Vec::new();
        for (piece, terms) in pieces.iter().zip(polynomials) {
            for term in terms {
                let monomial = term.monomial.into_iter().map(|(name, power)| (name, power.into()));
                parts.push(piece.part(term.coefficient, monomial));
            }
        }
        Ok(parts)
    }

    fn by_powers(
        &mut self,
        pieces: Vec<Piece>,
        name: &str,
        order: i64,
    ) -> Result<Vec<Piece>, Error> {
        let symbols = pieces.iter().flat_map(|piece| &piece.symbols).map(|(symbol, _)| symbol);
        self.graph.require_outside(name, &Vec::from_iter(symbols))?;
        let expansions = self.graph.series(&nodes(&pieces), name, order)?;
        if self.graph.imaginary() == Some(name) {
            return Err(Error::input(format!("--series: {name} is the imaginary unit")));
        }
        if !self.graph.variables().iter().any(|own| own == name) {
            let cause = format!("the variable {name} does not occur; is a --set missing?");
            return Err(Error::input(format!("--series: {cause}")));
        }
        self.fingerprint.add("series", &format!("{name} {order}"));
        let mut parts = Vec::new();
        for (piece, laurent) in pieces.iter().zip(expansions) {
            let coefficients = (laurent.lowest..).zip(laurent.coefficients);
            for (power, node) in coefficients.filter(|&(_, node)| node != Node::ZERO) {
                let mut part = piece.part(node, None);
                part.powers.push(power);
                parts.push(part);
            }
        }
        Ok(parts)
    }

    fn by_unit(&mut self, pieces: Vec<Piece>, unit: &str) -> Result<Vec<Piece>, Error> {
        let pairs = self.graph.split_imaginary(&nodes(&pieces))?;
        let mut parts = Vec::new();
        for (piece, [real, imaginary]) in pieces.iter().zip(pairs) {
            parts.extend([piece.part(real, None), piece.part(imaginary, [(unit.into(), 1)])]);
        }
        parts.retain(|part| part.node != Node::ZERO);
        Ok(parts)
    }
}

fn by_masters(wanted: Vec<Wanted>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (result, wanted) in wanted.into_iter().enumerate() {
        for (master, node) in wanted.terms {
            let symbols = Vec::from_iter(master.map(|name| (name, 1)));
            pieces.push(Piece { symbols, ..Piece::whole(result, node) });
        }
    }
    pieces
}
