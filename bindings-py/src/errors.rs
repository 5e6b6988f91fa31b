//! The core's errors and diagnostics as Python's exceptions and warnings.

use std::ffi::CString;

use pyo3::prelude::*;
use temetrics::{Diagnostic, ErrorKind, Severity};

/// Lets `?` take either kind of error.
pub enum Failure {
    Core(temetrics::Error),
    Python(PyErr),
}

pub type Fallible<T> = Result<T, Failure>;

impl From<temetrics::Error> for Failure {
    fn from(error: temetrics::Error) -> Self {
        Self::Core(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let error = match failure {
            Failure::Core(error) => error,
            Failure::Python(error) => return error,
        };
        let class = match error.kind() {
            ErrorKind::Decode => "DecodeError",
            ErrorKind::Encode => "EncodeError",
            ErrorKind::Policy => "PolicyError",
            ErrorKind::Trace => "TraceError",
            ErrorKind::Io if error.code() == "not-found" => "_NotFoundError",
            ErrorKind::Io => "ReadError",
            _ => "UsageError",
        };
        Python::attach(|py| {
            let arguments = (
                with_keywords(&error.to_string()),
                error.code(),
                error.offset(),
                error.line(),
                error.key(),
            );
            let exception = py
                .import("temetrics._errors")
                .and_then(|module| module.call_method1(class, arguments));
            exception.map_or_else(|failed| failed, PyErr::from_value)
        })
    }
}

/// The core's messages name the command's flags; Python's users need the keywords.
fn with_keywords(message: &str) -> String {
    const FLAGS: [&str; 14] = [
        "as",
        "link",
        "unit",
        "interval",
        "column",
        "wide",
        "date-order",
        "decimal",
        "time-unit",
        "timezone",
        "encoding",
        "metric",
        "protocol",
        "topology",
    ];
    let keyword = |flag: &&str| match *flag {
        "as" => "kind=".into(),
        "column" => "columns={role: header}".into(),
        _ => flag.replace('-', "_") + "=",
    };
    let named: Vec<_> =
        FLAGS.iter().filter(|flag| message.contains(&format!(" --{flag}"))).map(keyword).collect();
    if named.is_empty() {
        message.into()
    } else {
        format!("{message} (in Python: {})", named.join(", "))
    }
}

/// Issues an `InputWarning` for all but notes.
pub fn warn(py: Python<'_>, diagnostics: &[Diagnostic]) -> PyResult<()> {
    for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.severity > Severity::Note) {
        let category = py.import("temetrics._errors")?.getattr("InputWarning")?;
        PyErr::warn(py, &category, &CString::new(with_keywords(&diagnostic.to_string()))?, 1)?;
    }
    Ok(())
}
