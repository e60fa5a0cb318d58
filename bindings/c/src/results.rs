//! Results as text and as terms.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ffi::{CString, c_char};

use ratrec::{Error, Format, Item, Polynomial, Q};

use crate::boundary::{Out, Status, c_string, give, given, guarded, misuse, string};

pub(crate) struct Results {
    results: ratrec::Results,
    /// The numerators and denominators that the caller has pointers into, by result.
    lent: HashMap<usize, [Arrays; 2]>,
}

/// `ratrec_terms`.
#[repr(C)]
struct Terms {
    count: usize,
    exponents: *const u32,
    coefficients: *const *const c_char,
}

struct Arrays {
    exponents: Vec<u32>,
    /// What `pointers` point to.
    coefficients: Vec<CString>,
    pointers: Vec<*const c_char>,
}

impl Arrays {
    fn of(polynomial: &Polynomial<Q>) -> Self {
        let exponents = polynomial.terms().flat_map(|(exponents, _)| exponents).copied().collect();
        let coefficients: Vec<CString> =
            polynomial.coefficients().iter().map(|c| c_string(&c.to_string())).collect();
        let pointers = coefficients.iter().map(|digits| digits.as_ptr()).collect();
        Self { exponents, coefficients, pointers }
    }

    fn terms(&self) -> Terms {
        Terms {
            count: self.coefficients.len(),
            exponents: self.exponents.as_ptr(),
            coefficients: self.pointers.as_ptr(),
        }
    }
}

impl Results {
    pub(crate) fn new(results: ratrec::Results) -> Box<Self> {
        Box::new(Self { results, lent: HashMap::new() })
    }
}

fn item(results: &ratrec::Results, index: usize) -> Result<Item<'_>, Error> {
    results.item(index).ok_or_else(|| misuse(format!("there is no result {index}")))
}

/// The numerator and the denominator. A result modulo a prime is no `Function`, but is always expanded.
fn quotient(item: Item<'_>) -> Option<[Arrays; 2]> {
    if let Some(function) = item.function() {
        return Some([function.numerator(), function.denominator()].map(Arrays::of));
    }
    let terms = item.terms();
    let [term] = &terms[..] else { return None };
    let [part] = term.parts() else { return None };
    let is_plain = term.symbols().is_empty() && part.factors().is_empty();
    is_plain.then(|| [part.numerator(), part.denominator()].map(Arrays::of))
}

/// # Safety
/// As for [`string`].
unsafe fn format_named(name: *const c_char) -> Result<Format, Error> {
    // SAFETY: the caller vouches for it.
    let name = unsafe { string(name, "format") }?;
    Format::named(name).ok_or_else(|| misuse(format!("there is no format `{name}`")))
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_results_free(_results: Option<Box<Results>>) {}

#[unsafe(no_mangle)]
extern "C" fn ratrec_results_count(results: Option<&Results>) -> usize {
    results.map_or(0, |own| own.results.len())
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_results_variables(results: Option<&Results>) -> usize {
    results.map_or(0, |own| own.results.variables().len())
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_results_variable(
    results: Option<&Results>,
    index: usize,
    name: Out<'_, *mut c_char>,
) -> Status {
    guarded(|| {
        let variable = given(results, "results")?.results.variables().get(index);
        give(variable.ok_or_else(|| misuse(format!("there is no variable {index}")))?, name)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ratrec_results_text(
    results: Option<&Results>,
    format: *const c_char,
    text: Out<'_, *mut c_char>,
) -> Status {
    guarded(|| {
        // SAFETY: the header asks for a C string.
        let format = unsafe { format_named(format) }?;
        give(&given(results, "results")?.results.format(format)?, text)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ratrec_result_text(
    results: Option<&Results>,
    index: usize,
    format: *const c_char,
    text: Out<'_, *mut c_char>,
) -> Status {
    guarded(|| {
        // SAFETY: the header asks for a C string.
        let format = unsafe { format_named(format) }?;
        give(&item(&given(results, "results")?.results, index)?.format(format), text)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_results_remarks(
    results: Option<&Results>,
    text: Out<'_, *mut c_char>,
) -> Status {
    guarded(|| {
        let remarks = given(results, "results")?.results.remarks();
        give(&remarks.iter().map(|remark| format!("{remark}\n")).collect::<String>(), text)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_results_statistics(
    results: Option<&Results>,
    text: Out<'_, *mut c_char>,
) -> Status {
    guarded(|| {
        give(&given(results, "results")?.results.statistics_json().unwrap_or_default(), text)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_result_terms(
    results: Option<&mut Results>,
    index: usize,
    numerator: Out<'_, Terms>,
    denominator: Out<'_, Terms>,
) -> Status {
    guarded(|| {
        let Results { results, lent } = given(results, "results")?;
        let sides = [given(numerator, "numerator")?, given(denominator, "denominator")?];
        let arrays = match lent.entry(index) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacancy) => {
                let found = quotient(item(results, index)?);
                vacancy.insert(
                    found.ok_or_else(|| misuse(format!("result {index} is not one quotient")))?,
                )
            }
        };
        for (side, arrays) in sides.into_iter().zip(arrays) {
            side.write(arrays.terms());
        }
        Ok(())
    })
}
