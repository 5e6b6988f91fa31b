//! CSV and its kin: finds the separator and the header under any title rows, then streams.

use std::io::{self, Read, SeekFrom};

use csv::{ByteRecord, ReaderBuilder};

use super::header::{Header, Role, value_unit};
use super::rows::{Cell, Rows};
use super::{File, Halt, Sink};
use crate::base::limits::TRACE_ROW_BYTES;
use crate::base::text::{self, quoted, utf8_or_legacy};
use crate::{Error, Result};

const SEPARATORS: [u8; 5] = *b"\t;,| ";
const TITLE_ROWS: usize = 64;
const TOTALS: [&str; 9] =
    ["total", "totals", "grand total", "sum", "average", "avg", "mean", "min", "max"];

struct Layout {
    separator: u8,
    /// Empty texts where the file has no header.
    names: Vec<String>,
    /// Where the first row of data starts, and how many lines come before.
    offset: usize,
    lines: u64,
}

fn reader<R: Read>(separator: u8, input: R) -> csv::Reader<R> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .buffer_capacity(1 << 16)
        .from_reader(input)
}

/// A run of spaces is one separator.
fn normalize(record: &mut ByteRecord, separator: u8) {
    if separator == b' ' {
        *record = record.iter().filter(|field| !field.is_empty()).collect();
    }
}

#[inline]
fn cell(record: &ByteRecord, column: usize) -> Cell<'_> {
    match record.get(column).unwrap_or_default().trim_ascii() {
        [] | [b'"', b'"'] | [0x1a] => Cell::Empty,
        [b'"', text @ .., b'"'] | text => Cell::Text(text),
    }
}

fn texts(line: &[u8], separator: u8) -> Vec<String> {
    let mut record = ByteRecord::new();
    let _ = ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(line)
        .read_byte_record(&mut record);
    normalize(&mut record, separator);
    let text = |column| {
        if let Cell::Text(text) = cell(&record, column) {
            utf8_or_legacy(text).trim().into()
        } else {
            String::new()
        }
    };
    (0..record.len()).map(text).collect()
}

fn is_data(text: &str) -> bool {
    let glimpse = Cell::Text(text.as_bytes()).glimpse();
    text.contains(|c: char| c.is_numeric())
        && (glimpse.is_time
            || !glimpse.is_text
            || text.split(':').all(|part| {
                part.starts_with(|c: char| c.is_ascii_digit()) && part.len() < text.len()
            }))
}

/// How well a line serves as the header of the line below, or as data without one.
fn score(names: &[String], data: &[String], named: &[&String]) -> Option<usize> {
    if names.iter().filter(|name| is_data(name)).count() * 2 > names.len()
        || !data.iter().any(|text| is_data(text))
    {
        return None;
    }
    let roles: Vec<_> = names.iter().take(64).map(|name| Header::parse(name).role).collect();
    let holds_data = |column: usize| data.get(column).is_some_and(|text| is_data(text));
    let has_time = (0..roles.len())
        .any(|column| matches!(roles[column], Some(Role::Time | Role::Date)) && holds_data(column));
    let has_value = roles.iter().any(|role| matches!(role, Some(Role::Value { .. })));
    let is_named =
        named.iter().any(|wanted| names.iter().any(|name| name.eq_ignore_ascii_case(wanted)));
    let is_full = names.iter().filter(|name| !name.is_empty()).count() + 1
        >= data.iter().filter(|text| !text.is_empty()).count();
    let is_table = names.len() > 1 && data.len() > 1 && is_full;
    Some(
        4 * usize::from(is_table)
            + 4 * usize::from(has_time)
            + 2 * usize::from(has_value || is_named)
            + usize::from(names.len() == data.len()),
    )
}

impl Layout {
    fn find(head: &[u8], named: &[&String]) -> Result<Self> {
        // Each line that holds something, with its number and its start.
        let mut lines = Vec::new();
        let mut offset = head.len() - text::without_utf8_mark(head).len();
        let line_end = if head.contains(&b'\n') { b'\n' } else { b'\r' };
        let mut separators = SEPARATORS.to_vec();
        for (number, line) in (0..).zip(head[offset..].split(|&byte| byte == line_end)) {
            match line.trim_ascii_start().trim_ascii_end().strip_prefix(b"\"").unwrap_or(line) {
                [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..]
                    if lines.is_empty() =>
                {
                    separators = vec![*separator]
                }
                _ if line.iter().any(|byte| !b"\t;,| \r\"".contains(byte)) => {
                    lines.push((number, offset, line))
                }
                _ => {}
            }
            offset += line.len() + 1;
            if lines.len() > TITLE_ROWS {
                break;
            }
        }
        let Some(&(first_number, first_offset, first)) = lines.first() else {
            return Err(Error::trace("no-samples", "the trace is empty; check the export"));
        };

        let mut best: Option<(usize, Self)> = None;
        for &separator in &separators {
            let rows: Vec<_> = lines.iter().map(|(_, _, line)| texts(line, separator)).collect();
            for index in 0..rows.len() {
                let mut names = rows[index].clone();
                let mut below = index + 1;
                if let Some(units) = rows.get(below).filter(|row| is_unit_row(row)) {
                    names
                        .iter_mut()
                        .zip(units)
                        .filter(|(_, unit)| is_unit(unit))
                        .for_each(|(name, unit)| *name += &format!(" [{unit}]"));
                    below += 1;
                }
                below += lines[below.min(lines.len())..]
                    .iter()
                    .take_while(|(_, _, line)| line.starts_with(b"#"))
                    .count();
                let Some(score) = rows.get(below).and_then(|data| score(&names, data, named))
                else {
                    continue;
                };
                // Spaces separate only where nothing else does.
                let score = if separator == b' '
                    && lines[index].2.iter().any(|byte| b"\t;,|".contains(byte))
                {
                    0
                } else {
                    score
                };
                if best.as_ref().is_none_or(|(most, _)| score > *most) {
                    best = Some((
                        score,
                        Self { separator, names, offset: lines[below].1, lines: lines[below].0 },
                    ));
                }
            }
        }
        let unnamed = separators.iter().map(|&separator| (separator, texts(first, separator)));
        let mut unnamed = unnamed.filter(|(_, row)| row.iter().all(|text| is_data(text)));
        let unnamed = unnamed
            .clone()
            .find(|(separator, row)| row.len() > 1 && *separator != b' ')
            .or_else(|| unnamed.next());
        match (unnamed, best) {
            (Some((separator, row)), best) if best.as_ref().is_none_or(|(score, _)| *score < 8) => {
                Ok(Self {
                    separator,
                    names: vec![String::new(); row.len()],
                    offset: first_offset,
                    lines: first_number,
                })
            }
            (_, Some((_, layout))) => Ok(layout),
            _ => {
                let message = format!(
                    "no row of samples follows {}; give a header such as time,delay_ms and rows under it",
                    quoted(utf8_or_legacy(first).trim())
                );
                Err(Error::trace("no-samples", message).at_line(first_number + 1))
            }
        }
    }
}

fn is_unit(text: &str) -> bool {
    value_unit(text.trim_matches(['(', ')', '[', ']'])).is_some()
}

fn is_unit_row(row: &[String]) -> bool {
    row.iter().any(|text| is_unit(text)) && !row.iter().any(|text| is_data(text))
}

/// Refuses an endless row, such as one with an unclosed quote, before it fills memory.
struct RowLimit<'a> {
    file: &'a mut dyn File,
    unfinished_bytes: u64,
}

impl Read for RowLimit<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unfinished_bytes > TRACE_ROW_BYTES {
            let message = format!(
                "a row is longer than {} MiB; look for a quote that is never closed",
                TRACE_ROW_BYTES >> 20
            );
            return Err(io::Error::other(Error::trace("too-large", message)));
        }
        self.file.read(buffer).inspect(|&count| self.unfinished_bytes += count as u64)
    }
}

pub(super) fn read(
    file: &mut dyn File,
    head: &[u8],
    rows: &mut Rows<'_, impl Sink>,
) -> Result<(), Halt> {
    let named: Vec<_> = rows.options.columns.iter().flat_map(|columns| columns.values()).collect();
    let layout = Layout::find(head, &named)?;
    file.seek(SeekFrom::Start(layout.offset as u64)).map_err(Error::from)?;
    let mut reader = reader(layout.separator, RowLimit { file, unfinished_bytes: 0 });
    let (mut record, mut plan) = (ByteRecord::new(), None);
    let (ends_in_cr, has_crlf) =
        (!head.contains(&b'\n'), head.windows(2).any(|pair| pair == b"\r\n"));
    for row in 1.. {
        let has_record =
            reader.read_byte_record(&mut record).map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(error) => Error::from(error),
                other => Error::trace("syntax", format!("not valid CSV: {other:?}")),
            })?;
        if !has_record {
            break;
        }
        reader.get_mut().unfinished_bytes = 0;
        // The parser counts line feeds, and is past this row's unless a carriage return ended it.
        let started_on = record.position().map_or(0, csv::Position::line);
        let line = layout.lines
            + if ends_in_cr {
                row
            } else {
                (reader.position().line() - u64::from(!has_crlf)).max(started_on)
            };
        normalize(&mut record, layout.separator);
        if record.as_slice().starts_with(b"#") && !record.as_slice().starts_with(b"#N/A") {
            continue;
        }
        let plan = match &mut plan {
            Some(plan) => plan,
            None => plan.insert(
                rows.plan(&layout.names, |column| cell(&record, column))
                    .map_err(|error| error.at_line(layout.lines.max(1)))?,
            ),
        };
        if (layout.names.len()..record.len())
            .any(|column| !matches!(cell(&record, column), Cell::Empty))
        {
            let message = format!(
                "this row has {} cells under {} headers; quote any cell that holds the separator",
                record.len(),
                layout.names.len()
            );
            return Err(Error::trace("ragged-row", message).at_line(line).into());
        }
        match rows.row(plan, line, |column| cell(&record, column)) {
            Err(Halt::Refused(error)) => match aside(&record, &layout) {
                Some(what) => rows
                    .diagnostics
                    .warn("skipped-row", || format!("line {line} is {what}, and is skipped")),
                None => return Err(error.into()),
            },
            outcome => outcome?,
        }
    }
    Ok(())
}

/// What a row that is no sample is instead, if that is plain to see.
fn aside(record: &ByteRecord, layout: &Layout) -> Option<&'static str> {
    let texts: Vec<_> = record
        .iter()
        .map(|field| text::tidy(&utf8_or_legacy(field)).trim().to_lowercase())
        .collect();
    if texts.iter().zip(&layout.names).all(|(text, name)| *text == name.to_lowercase()) {
        return Some("the header again");
    }
    texts
        .iter()
        .find(|text| !text.is_empty())
        .is_some_and(|text| TOTALS.contains(&text.trim_end_matches(':')))
        .then_some("a row of totals")
}
