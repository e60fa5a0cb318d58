//! The native part of the Python package: conversions to and from the root library. What users call is
//! in `../ratrec`, and `_native.pyi` there gives the types of this module.

mod element;
mod job;
mod program;
mod results;

use std::ffi::OsString;

use pyo3::prelude::*;
use ratrec::ErrorKind;

/// The exception of `ratrec._errors` for an error's kind.
fn exception(error: ratrec::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Singular => "SingularError",
        ErrorKind::Undefined => "UndefinedError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::BlackBox => "BlackBoxError",
        ErrorKind::Io => "StorageError",
        ErrorKind::NoResult => "NoResultError",
        _ => "Error",
    };
    let option = error.limit().map(|name| format!(" (the option {name})")).unwrap_or_default();
    raise(class, format!("{error}{option}"))
}

fn raise(class: &str, message: String) -> PyErr {
    Python::attach(|py| {
        let instance = || py.import("ratrec._errors")?.getattr(class)?.call1((message,));
        instance().map_or_else(|error| error, PyErr::from_value)
    })
}

/// Runs the command with these arguments, and gives its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| command::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<element::Fp>()?;
    module.add_class::<job::Job>()?;
    module.add_class::<job::Run>()?;
    module.add_class::<program::Program>()?;
    module.add_class::<results::Results>()?;
    module.add_function(wrap_pyfunction!(element::elements, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
