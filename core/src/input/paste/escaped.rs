//! `\x` strings, and Python's and C's literals.

/// The octets of a line's literals, if it has any. Printable characters stand for themselves.
pub(super) fn read(line: &str) -> Option<Vec<u8>> {
    let first_escape = line.find("\\x");
    // A literal that went through JSON or a log has its backslashes doubled.
    if first_escape.is_some_and(|at| line[..at].ends_with('\\'))
        && line.matches("\\\\x").count() == line.matches("\\x").count()
    {
        return literals(&line.replace("\\\\", "\\"));
    }
    let is_bytes_literal =
        ["b'", "b\""].iter().any(|opening| line.trim_start().starts_with(opening));
    if first_escape.is_some() || is_bytes_literal { literals(line) } else { None }
}

fn literals(line: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = line.as_bytes();
    while let Some(at) = rest.iter().position(|byte| b"'\"\\#/".contains(byte)) {
        let (opener, is_bytes) = (rest[at], rest[..at].ends_with(b"b"));
        let literal;
        (literal, rest) = match opener {
            b'#' | b'/' if !bytes.is_empty() => break,
            b'#' | b'/' => (&[][..], &rest[at + 1..]),
            b'\\' => (rest[at..].trim_ascii_end(), &[][..]),
            quote => split_at_quote(&rest[at + 1..], quote),
        };
        if is_bytes || literal.windows(2).any(|pair| pair == b"\\x") {
            unescape(literal, opener == b'\\', &mut bytes)?;
        }
    }
    // Anything but data, such as a comment on a hex dump, is left to the other readers.
    Some(bytes).filter(|bytes| !bytes.is_empty())
}

fn split_at_quote(text: &[u8], quote: u8) -> (&[u8], &[u8]) {
    let mut at = 0;
    while at < text.len() && text[at] != quote {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    (&text[..at.min(text.len())], text.get(at + 1..).unwrap_or_default())
}

fn unescape(mut rest: &[u8], is_bare: bool, bytes: &mut Vec<u8>) -> Option<()> {
    let digits =
        |digits: &[u8], radix| u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
    while !rest.is_empty() {
        let (byte, length) = match rest {
            [b'\\'] => break,
            [b'\\', b'x', ..] => (digits(rest.get(2..4)?, 16)?, 4),
            [b'\\', b'0'..=b'7', ..] => {
                let count = rest[1..]
                    .iter()
                    .take(3)
                    .take_while(|digit| matches!(digit, b'0'..=b'7'))
                    .count();
                (digits(&rest[1..=count], 8)?, 1 + count)
            }
            [b'\\', escape, ..] => (
                b"\n\r\t\x07\x08\x0c\x0b\\'\""
                    [b"nrtabfv\\'\"".iter().position(|known| known == escape)?],
                2,
            ),
            // Outside quotes, spaces and commas only separate.
            [b' ' | b',', ..] if is_bare => {
                rest = &rest[1..];
                continue;
            }
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    Some(())
}
