//! Users' text inside the formats that we write.

/// A character that keeps to its line on a terminal: a control character becomes its picture.
pub(crate) fn visible(c: char) -> char {
    match c {
        '\n' => '␤',
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// Makes `text` safe as XML content or as a quoted attribute. XML 1.0 cannot hold control
/// characters at all, so they show as their pictures (U+2400 on).
pub(crate) fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&apos;"),
            '\t' | '\n' => escaped.push(c),
            '\0'..='\x1f' => escaped.push(visible(c)),
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}
