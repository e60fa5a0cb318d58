//! The field elements that a Python black box computes with.

use pyo3::exceptions::{PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat};
use ratrec::{BigInt, Field, Zp};

use crate::raise;

/// An element of a prime field. Operators also take integers and fractions.
#[pyclass(frozen, module = "ratrec")]
pub(crate) struct Fp {
    field: Zp,
    value: u64,
}

/// Residues as elements of the field of `prime`.
#[pyfunction]
pub(crate) fn elements(prime: u64, values: Vec<u64>) -> PyResult<Vec<Fp>> {
    let field = Zp::new(prime).map_err(|error| PyValueError::new_err(error.to_string()))?;
    Ok(values.into_iter().map(|value| Fp { field, value: field.reduce(value) }).collect())
}

fn pole() -> PyErr {
    PyZeroDivisionError::new_err("division by zero modulo a prime")
}

impl Fp {
    fn with(&self, value: u64) -> Self {
        Self { field: self.field, value }
    }

    /// `operation` on this element and another number. What is no number gets its own turn, as an
    /// array does.
    fn combine(
        &self,
        other: &Bound<'_, PyAny>,
        operation: impl FnOnce(Zp, u64, u64) -> Option<u64>,
    ) -> PyResult<Py<PyAny>> {
        let py = other.py();
        let Some(operand) = self.residue_of(other)? else { return Ok(py.NotImplemented()) };
        let value = operation(self.field, self.value, operand).ok_or_else(pole)?;
        Ok(Py::new(py, self.with(value))?.into_any())
    }
}

#[pymethods]
impl Fp {
    /// The prime.
    #[getter]
    fn modulus(&self) -> u64 {
        self.field.modulus()
    }

    /// The residue of an exact number in this element's field, or `None` for what is no number.
    fn residue_of(&self, number: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
        if let Ok(element) = number.cast::<Self>() {
            if element.get().field != self.field {
                let message = "an element was kept from a call with another prime";
                return Err(raise("BlackBoxError", message.into()));
            }
            return Ok(Some(element.get().value));
        }
        if let Ok(small) = number.extract::<i64>() {
            return Ok(Some(self.field.integer(small)));
        }
        if number.is_instance_of::<PyFloat>() || number.is_instance_of::<PyComplex>() {
            let message = format!(
                "the float {number} is not exact; write x/2 or Fraction(1, 2), not 1/2*x or 0.5"
            );
            return Err(raise("InexactError", message));
        }
        let integer = |name: &str| {
            Some(self.field.big_integer(&number.getattr(name).ok()?.extract::<BigInt>().ok()?))
        };
        match integer("numerator").zip(integer("denominator")) {
            Some((above, below)) => self.field.div(above, below).ok_or_else(pole).map(Some),
            None => Ok(None),
        }
    }

    fn __add__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.combine(other, |field, a, b| Some(field.add(a, b)))
    }

    fn __radd__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.__add__(other)
    }

    fn __sub__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.combine(other, |field, a, b| Some(field.sub(a, b)))
    }

    fn __rsub__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.combine(other, |field, a, b| Some(field.sub(b, a)))
    }

    fn __mul__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.combine(other, |field, a, b| Some(field.mul(a, b)))
    }

    fn __rmul__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.__mul__(other)
    }

    fn __truediv__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.combine(other, |field, a, b| field.div(a, b))
    }

    fn __rtruediv__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.combine(other, |field, a, b| field.div(b, a))
    }

    fn __pow__(
        &self,
        exponent: &Bound<'_, PyAny>,
        _modulus: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let exponent: i64 = exponent.extract().map_err(|_| {
            raise("InexactError", format!("the exponent {exponent} is not an integer of 64 bits"))
        })?;
        let power = self.field.pow(self.value, exponent.unsigned_abs());
        let value = if exponent < 0 { self.field.div(1, power).ok_or_else(pole)? } else { power };
        Ok(self.with(value))
    }

    fn __neg__(&self) -> Self {
        self.with(self.field.neg(self.value))
    }

    fn __pos__(&self) -> Self {
        self.with(self.value)
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> bool {
        self.residue_of(other).is_ok_and(|residue| residue == Some(self.value))
    }

    fn __hash__(&self) -> u64 {
        self.value
    }

    fn __bool__(&self) -> bool {
        self.value != 0
    }

    fn __int__(&self) -> u64 {
        self.value
    }

    fn __repr__(&self) -> String {
        format!("{} (mod {})", self.value, self.field.modulus())
    }
}
