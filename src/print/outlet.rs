//! Writes a document while its values are being found, and frees each as soon as it is written.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::{Format, Printer, form, python};
use crate::results::{Body, Kind, Layout, Value};
use crate::{Error, ErrorKind, Stream};

/// Values are printed this many at a time, so that few texts wait for an earlier one.
const CHUNK: usize = 256;
/// Text is gathered up to this size before it is written.
const BUFFER: usize = 1 << 16;

/// Takes values in any order and from any thread, and writes the entries in order.
pub(crate) struct Outlet<'a> {
    printer: Printer<'a>,
    stream: &'a Stream,
    state: Mutex<State>,
}

struct State {
    /// What stands before each entry, and after the last.
    joints: Vec<String>,
    /// The first entry that is not written yet.
    next: usize,
    /// How many of that entry's values are known to be there.
    present: usize,
    /// The indices of that entry's values.
    needed: Vec<usize>,
    /// The text of each value that has come and is still needed.
    texts: Vec<Option<String>>,
    /// How often each value is still needed.
    uses: Vec<usize>,
    buffer: String,
    largest_form_term: usize,
}

impl<'a> Outlet<'a> {
    pub(crate) fn new(layout: &'a Layout, stream: &'a Stream) -> Result<Self, Error> {
        let printer = Printer::new(layout, stream.format);
        let mut uses = Vec::new();
        for index in layout.entries.iter().flat_map(|entry| entry.body.values()) {
            uses.resize(uses.len().max(index + 1), 0);
            uses[index] += 1;
        }
        let state = State {
            joints: printer.joints()?,
            next: 0,
            present: 0,
            needed: layout.entries.first().map(|entry| entry.body.values()).unwrap_or_default(),
            texts: vec![None; uses.len()],
            uses,
            buffer: String::new(),
            largest_form_term: 0,
        };
        Ok(Self { printer, stream, state: Mutex::new(state) })
    }

    /// Takes the value with this index, and writes the entries that were waiting for it.
    pub(crate) fn put(&self, index: usize, value: Value) -> Result<(), Error> {
        let format = self.printer.format;
        let is_form = matches!(format, Format::Form | Format::FormTable);
        let form_term = if is_form { form::term_size(&value, format) } else { 0 };
        let text = self.printer.value(&value);
        drop(value);
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.largest_form_term = state.largest_form_term.max(form_term);
        if state.uses.get(index).is_some_and(|&uses| uses > 0) {
            state.texts[index] = Some(text);
        }
        self.write_ready(&mut state)
    }

    /// Takes all values at once.
    pub(crate) fn put_all(&self, values: Vec<Value>) -> Result<(), Error> {
        let mut values = values.into_iter().enumerate();
        while values.len() > 0 {
            let chunk: Vec<(usize, Value)> = values.by_ref().take(CHUNK).collect();
            chunk.into_par_iter().try_for_each(|(index, value)| self.put(index, value))?;
        }
        Ok(())
    }

    /// Ends the document, and gives remarks on what its language needs to load it.
    pub(crate) fn close(self) -> Result<Vec<String>, Error> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        self.write_ready(&mut state)?;
        assert_eq!(state.next + 1, state.joints.len(), "a value of the results never came");
        let end = state.joints.pop();
        state.buffer.extend(end);
        self.write(&state.buffer)?;
        let mut remarks = self.printer.advice();
        remarks.extend(form::advice(state.largest_form_term));
        Ok(remarks)
    }

    fn write_ready(&self, state: &mut State) -> Result<(), Error> {
        let entries = &self.printer.layout.entries;
        while let Some(entry) = entries.get(state.next) {
            let State { joints, next, present, needed, texts, uses, buffer, .. } = state;
            *present += needed[*present..].iter().take_while(|&&i| texts[i].is_some()).count();
            if *present < needed.len() {
                break;
            }
            buffer.push_str(&std::mem::take(&mut joints[*next]));
            self.printer.push_entry(buffer, entry, &|i| texts[i].as_deref().unwrap_or_default());
            for &index in needed.iter() {
                uses[index] -= 1;
                if uses[index] == 0 {
                    texts[index] = None;
                }
            }
            *next += 1;
            *present = 0;
            *needed = entries.get(*next).map(|entry| entry.body.values()).unwrap_or_default();
            if buffer.len() >= BUFFER {
                // Whole lines, so that progress in the same log does not cut into one.
                let end = buffer.rfind('\n').map_or(buffer.len(), |at| at + 1);
                self.write(&buffer[..end])?;
                buffer.drain(..end);
            }
        }
        Ok(())
    }

    fn write(&self, text: &str) -> Result<(), Error> {
        let mut writer = self.stream.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let written = writer.write_all(text.as_bytes()).and_then(|()| writer.flush());
        // An error with words of its own is a writer that names its file.
        written.map_err(|error| {
            let what = if error.get_ref().is_some() { "" } else { "the result: " };
            Error::new(ErrorKind::Io, format!("cannot write {what}{error}"))
        })
    }
}

impl Printer<'_> {
    /// What a user of this language should know about the layout.
    fn advice(&self) -> Vec<String> {
        let Layout { kind, variables, entries, nesting, .. } = self.layout;
        let is_indexed = |name: &&String| name.ends_with(']');
        let is_long = |body: &Body| matches!(body, Body::Decimal(digits, _) if digits.len() > python::MOST_DIGITS);
        let mut remarks = Vec::new();
        match self.format {
            Format::Form if *kind == Kind::Rules => {
                let name = entries.iter().flat_map(|entry| &entry.name).find(is_indexed);
                remarks.extend(name.map(|name| {
                    let function = Format::FormTable.spell(name);
                    format!("these rules are for symbols like [{name}]; for rules that match {function}, give --format form-table")
                }));
            }
            Format::FormTable => remarks.extend(variables.iter().find(is_indexed).map(|name| {
                format!("{name} stands inside rat(), where FORM's PolyRatFun takes only symbols; --collect takes it out")
            })),
            Format::Python if entries.iter().any(|entry| is_long(&entry.body)) => remarks.push(
                "Python reads numbers of this length only after sys.set_int_max_str_digits(0)".into(),
            ),
            _ => {}
        }
        if nesting.is_some()
            && matches!(self.format, Format::Latex | Format::Form | Format::FormTable)
        {
            remarks.push(
                "this format has no lists, so the entries are written one after another".into(),
            );
        }
        remarks
    }
}
