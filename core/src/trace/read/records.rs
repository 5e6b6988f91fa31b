//! Delimited text as records. A line without quotes is split where it lies; the CSV parser takes
//! the others.

use std::io::{BufRead, Read};
use std::ops::Range;

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::rows::Cell;
use crate::base::limits::TRACE_ROW_BYTES;
use crate::{Error, Result};

pub(super) struct Records {
    separator: u8,
    line_end: u8,
    parser: csv_core::Reader,
    text: Vec<u8>,
    fields: Vec<Range<usize>>,
    /// How many lines have been read.
    pub(super) lines: u64,
}

impl Records {
    pub(super) fn new(separator: u8, line_end: u8) -> Self {
        let parser = ReaderBuilder::new().delimiter(separator).build();
        Self { separator, line_end, parser, text: Vec::new(), fields: Vec::new(), lines: 0 }
    }

    /// Moves on to the next record; false at the end.
    #[inline]
    pub(super) fn advance(&mut self, input: &mut impl BufRead) -> Result<bool> {
        self.text.clear();
        self.fields.clear();
        if !self.read_line(input)? {
            return Ok(false);
        }
        if !self.split_plain() {
            self.split_quoted(input)?;
        }
        if self.separator == b' ' {
            // A run of spaces is one separator.
            self.fields.retain(|field| !self.text[field.clone()].trim_ascii().is_empty());
        }
        Ok(true)
    }

    #[inline]
    fn read_line(&mut self, input: &mut impl BufRead) -> Result<bool> {
        self.lines += 1;
        let room = TRACE_ROW_BYTES - self.text.len() as u64;
        let read = input.take(room).read_until(self.line_end, &mut self.text)?;
        if read as u64 == room {
            let message = format!(
                "a row is longer than {} MiB; look for a quote that is never closed",
                TRACE_ROW_BYTES >> 20
            );
            return Err(Error::trace("too-large", message));
        }
        Ok(read > 0)
    }

    #[inline]
    fn split_plain(&mut self) -> bool {
        let mut start = 0;
        for at in memchr::memchr2_iter(self.separator, b'"', &self.text) {
            if self.text[at] == b'"' {
                return false;
            }
            self.fields.push(start..at);
            start = at + 1;
        }
        self.fields.push(start..self.text.len());
        true
    }

    /// A quoted cell may go on over further lines.
    fn split_quoted(&mut self, input: &mut impl BufRead) -> Result<()> {
        let (mut unquoted, mut ends) = (Vec::new(), Vec::new());
        let (mut taken, mut written, mut count) = (0, 0, 0);
        self.parser.reset();
        loop {
            unquoted.resize(self.text.len(), 0);
            ends.resize(self.text.len() + 1, 0);
            let (result, more_taken, more_written, more_ends) = self.parser.read_record(
                &self.text[taken..],
                &mut unquoted[written..],
                &mut ends[count..],
            );
            (taken, written, count) =
                (taken + more_taken, written + more_written, count + more_ends);
            if result != ReadRecordResult::InputEmpty {
                break;
            }
            // The last line of a file may lack its end, but not its closing quote.
            if !self.read_line(input)? {
                if self.text.ends_with(&[self.line_end]) {
                    return Err(Error::trace(
                        "syntax",
                        "a quote that opens here is never closed; close or remove it",
                    ));
                }
                self.text.push(self.line_end);
            }
        }
        self.text = unquoted;
        self.fields.clear();
        self.fields
            .extend([0].iter().chain(&ends).zip(&ends[..count]).map(|(&start, &end)| start..end));
        Ok(())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.fields.len()
    }

    /// Quotes that a space hid from the parser come off here.
    #[inline]
    pub(super) fn cell(&self, column: usize) -> Cell<'_> {
        match self.fields.get(column).map_or(&[][..], |field| self.text[field.clone()].trim_ascii())
        {
            [] | [b'"', b'"'] | [0x1a] => Cell::Empty,
            [b'"', text @ .., b'"'] | text => Cell::Text(text),
        }
    }

    pub(super) fn texts(&self) -> Vec<String> {
        let text = |column| match self.cell(column) {
            Cell::Text(text) => crate::base::text::utf8_or_legacy(text).trim().into(),
            _ => String::new(),
        };
        (0..self.len()).map(text).collect()
    }
}
