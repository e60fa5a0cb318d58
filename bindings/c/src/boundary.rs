//! What every call shares: statuses, messages, pointers and strings, and that no panic gets out.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ratrec::{Error, ErrorKind};

pub(crate) type Status = c_int;
/// A pointer to where a result goes. What is there is not read.
pub(crate) type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

const OK: Status = 0;
const INTERNAL: Status = 8;

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

fn status_of(kind: ErrorKind) -> Status {
    match kind {
        ErrorKind::Input | ErrorKind::Singular => 1,
        ErrorKind::Undefined => 2,
        ErrorKind::Limit => 3,
        ErrorKind::BlackBox => 4,
        ErrorKind::Io => 5,
        ErrorKind::Cancelled => 6,
        _ => 7,
    }
}

/// Runs a call's body, and turns its error or panic into a status and a message.
pub(crate) fn guarded(body: impl FnOnce() -> Result<(), Error>) -> Status {
    let (status, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return OK,
        Ok(Err(error)) => (status_of(error.kind()), error.to_string()),
        Err(_) => (INTERNAL, "ratrec has a fault, and has said where on standard error".into()),
    };
    // This fails only while the thread is ending, when nobody can ask for the message.
    let _ = MESSAGE.try_with(|last| last.replace(c_string(&message)));
    status
}

pub(crate) fn misuse(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Input, message)
}

/// An argument that must not be null.
pub(crate) fn given<T>(pointer: Option<T>, name: &str) -> Result<T, Error> {
    pointer.ok_or_else(|| misuse(format!("`{name}` is a null pointer")))
}

/// # Safety
/// `pointer` is null, or points to a string that ends in a zero byte and outlives the call.
pub(crate) unsafe fn string<'a>(pointer: *const c_char, name: &str) -> Result<&'a str, Error> {
    given((!pointer.is_null()).then_some(()), name)?;
    // SAFETY: it is not null, and the caller vouches for the rest.
    let text = unsafe { CStr::from_ptr(pointer) };
    text.to_str().map_err(|_| misuse(format!("`{name}` is not UTF-8")))
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Hands a string to the caller, who frees it.
pub(crate) fn give(text: &str, out: Out<'_, *mut c_char>) -> Result<(), Error> {
    given(out, "text")?.write(c_string(text).into_raw());
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_error() -> *const c_char {
    MESSAGE.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ratrec_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: the header allows only strings from `give`, each once.
        drop(unsafe { CString::from_raw(string) });
    }
}
