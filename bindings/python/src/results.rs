//! Results as Python's own lists and numbers.

use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use ratrec::{BigInt, Format, Item, Part, Polynomial, Q};

use crate::exception;

/// Each term's exponents, and its coefficient's numerator and denominator.
type Terms<'py> = Vec<(Bound<'py, PyTuple>, BigInt, BigInt)>;
/// Polynomials with exponents: a part's numerator, its denominator, and then its factors.
type Product<'py> = Vec<(Terms<'py>, i32)>;
/// A monomial in symbols, and the products whose sum is its coefficient.
type Summand<'py> = (Vec<(String, i64)>, Vec<Product<'py>>);

#[pyclass(frozen, module = "ratrec._native")]
pub(crate) struct Results(pub(crate) ratrec::Results);

#[pymethods]
impl Results {
    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        ratrec::Results::from_json(text).map(Self).map_err(exception)
    }

    #[getter]
    fn variables(&self) -> Vec<String> {
        self.0.variables().to_vec()
    }

    #[getter]
    fn names(&self) -> Vec<Option<&str>> {
        self.0.iter().map(|item| item.name()).collect()
    }

    #[getter]
    fn modulus(&self) -> Option<u64> {
        self.0.modulus()
    }

    #[getter]
    fn comment(&self) -> Option<&str> {
        self.0.comment()
    }

    #[getter]
    fn statistics(&self) -> Option<String> {
        self.0.statistics_json()
    }

    fn alone(&self, index: usize) -> PyResult<Self> {
        Ok(Self(self.item(index)?.to_results()))
    }

    fn document(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = format_named(format)?;
        py.detach(|| self.0.format(format)).map_err(exception)
    }

    fn expression(&self, py: Python<'_>, index: usize, format: &str) -> PyResult<String> {
        let item = self.item(index)?;
        let format = format_named(format)?;
        Ok(py.detach(|| item.format(format)))
    }

    fn summands<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Vec<Summand<'py>>> {
        let mut summands = Vec::new();
        for term in self.item(index)?.terms() {
            let symbols =
                term.symbols().iter().map(|&(name, exponent)| (name.to_string(), exponent));
            let products = term.parts().iter().map(|part| product(py, part));
            summands.push((symbols.collect(), products.collect::<PyResult<_>>()?));
        }
        Ok(summands)
    }
}

impl Results {
    fn item(&self, index: usize) -> PyResult<Item<'_>> {
        self.0.item(index).ok_or_else(|| PyIndexError::new_err("there is no such result"))
    }
}

fn format_named(name: &str) -> PyResult<Format> {
    let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
    let unknown =
        || PyValueError::new_err(format!("the format {name} is none of {}", names.join(", ")));
    Format::named(name).ok_or_else(unknown)
}

fn product<'py>(py: Python<'py>, part: &Part) -> PyResult<Product<'py>> {
    let factors = part.factors().iter().map(|(factor, exponent)| (factor, *exponent));
    let all = [(part.numerator(), 1), (part.denominator(), -1)].into_iter().chain(factors);
    all.map(|(polynomial, exponent)| Ok((terms(py, polynomial)?, exponent))).collect()
}

fn terms<'py>(py: Python<'py>, polynomial: &Polynomial<Q>) -> PyResult<Terms<'py>> {
    let mut terms = Vec::with_capacity(polynomial.len());
    for (exponents, coefficient) in polynomial.terms() {
        terms.push((
            PyTuple::new(py, exponents)?,
            coefficient.numer().clone(),
            coefficient.denom().clone(),
        ));
    }
    Ok(terms)
}
