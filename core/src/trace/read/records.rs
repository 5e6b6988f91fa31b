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
    /// Built on first use, which takes longer than reading a short file.
    parser: Option<csv_core::Reader>,
    text: Vec<u8>,
    fields: Vec<Range<usize>>,
    /// How many lines have been read.
    pub(super) lines: u64,
}

impl Records {
    pub(super) fn new(separator: u8, line_end: u8) -> Self {
        Self { separator, line_end, parser: None, text: Vec::new(), fields: Vec::new(), lines: 0 }
    }

    /// Moves on to the next record; false at the end.
    #[inline(always)]
    pub(super) fn advance(&mut self, input: &mut impl BufRead) -> Result<bool> {
        self.text.clear();
        self.fields.clear();
        let buffered = input.fill_buf()?;
        if let Some(length) = self.split_plain(buffered) {
            self.text.extend_from_slice(&buffered[..length]);
            input.consume(length + 1);
            self.lines += 1;
        } else if self.read_line(input)? {
            self.split_quoted(input)?;
        } else {
            return Ok(false);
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

    /// The length of the first line, if it is all there and has no quotes. Rows are short, so
    /// looking at eight octets at once beats a call to a vectorised search.
    #[inline]
    fn split_plain(&mut self, buffered: &[u8]) -> Option<usize> {
        const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
        let mut start = 0;
        for (index, &octets) in buffered.as_chunks::<8>().0.iter().enumerate() {
            // The top bit of each octet says whether it differs from `wanted`.
            let differs = |wanted: u8| {
                let difference = u64::from_le_bytes(octets) ^ u64::from_ne_bytes([wanted; 8]);
                ((difference & LOW_BITS) + LOW_BITS) | difference
            };
            let mut marks =
                !(differs(self.separator) & differs(self.line_end) & differs(b'"') | LOW_BITS);
            while marks != 0 {
                let place = marks.trailing_zeros() as usize / 8 % 8;
                let at = index * 8 + place;
                self.fields.push(start..at);
                match octets[place] {
                    b'"' => return None,
                    end if end == self.line_end => return Some(at),
                    _ => (start, marks) = (at + 1, marks & (marks - 1)),
                }
            }
        }
        None
    }

    /// A quoted cell may go on over further lines.
    #[inline(never)]
    fn split_quoted(&mut self, input: &mut impl BufRead) -> Result<()> {
        let (mut unquoted, mut ends) = (Vec::new(), Vec::new());
        let (mut taken, mut written, mut count) = (0, 0, 0);
        let mut parser = self
            .parser
            .take()
            .unwrap_or_else(|| ReaderBuilder::new().delimiter(self.separator).build());
        parser.reset();
        loop {
            unquoted.resize(self.text.len(), 0);
            ends.resize(self.text.len() + 1, 0);
            let (result, more_taken, more_written, more_ends) = parser.read_record(
                &self.text[taken..],
                &mut unquoted[written..],
                &mut ends[count..],
            );
            (taken, written, count) =
                (taken + more_taken, written + more_written, count + more_ends);
            // The parser passes over an empty line, which is a record of no cells to us.
            if result != ReadRecordResult::InputEmpty
                || self.text.iter().all(|byte| b"\r\n".contains(byte))
            {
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
        (self.parser, self.text) = (Some(parser), unquoted);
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
    #[inline(always)]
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
