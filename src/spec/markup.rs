//! What the specification's pages add to Markdown: directives on lines of their own, and links
//! to clauses.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line<'a> {
    /// `{{#clause id | source | errors: a, b}}`
    Clause {
        id: &'a str,
        source: &'a str,
        errors: Vec<&'a str>,
    },
    /// `{{#cause error | words | other words}}`: the clause is about that error where its message has such words.
    Cause {
        error: &'a str,
        phrases: Vec<&'a str>,
    },
    /// `{{#case folder/file/name}}`
    Case(&'a str),
    /// Any other `{{#name argument}}` outside a code block.
    Directive {
        name: &'a str,
        argument: &'a str,
    },
    Heading(&'a str),
    /// The line that opens or closes a code block.
    Fence(&'a str),
    Code(&'a str),
    Prose(&'a str),
}

pub fn lines(page: &str) -> impl Iterator<Item = Line<'_>> {
    let mut open_fence = None;
    page.lines().map(move |line| {
        let ticks = line.trim_start().bytes().take_while(|&byte| byte == b'`').count();
        match open_fence {
            Some(open) if ticks < open => Line::Code(line),
            Some(_) => {
                open_fence = None;
                Line::Fence(line)
            }
            None if ticks >= 3 => {
                open_fence = Some(ticks);
                Line::Fence(line)
            }
            None if line.starts_with('#') => Line::Heading(line),
            None => directive(line).unwrap_or(Line::Prose(line)),
        }
    })
}

fn directive(line: &str) -> Option<Line<'_>> {
    let inside = line.trim().strip_prefix("{{#")?.strip_suffix("}}")?;
    let (name, argument) = inside.split_once(' ').map_or((inside, ""), |(name, rest)| (name, rest.trim()));
    Some(match name {
        "case" => Line::Case(argument),
        "cause" => {
            let (error, phrases) = argument.split_once('|')?;
            Line::Cause { error: error.trim(), phrases: phrases.split('|').map(str::trim).collect() }
        }
        "clause" => {
            let mut fields = argument.splitn(3, '|').map(str::trim);
            let (id, source) = (fields.next()?, fields.next()?);
            let errors = match fields.next() {
                Some(field) => field.strip_prefix("errors:")?.split(',').map(str::trim).collect(),
                None => Vec::new(),
            };
            Line::Clause { id, source, errors }
        }
        _ => Line::Directive { name, argument },
    })
}

/// Replaces each `[[id]]` of a clause or a case by `link(id)`. Code spans are left alone,
/// since `[[` also opens a string in SMAL.
pub fn replace_links(mut prose: &str, mut link: impl FnMut(&str) -> String) -> String {
    let mut replaced = String::new();
    while let Some(at) = prose.find(['`', '[']) {
        replaced += &prose[..at];
        prose = &prose[at..];
        let ticks = &prose[..prose.len() - prose.trim_start_matches('`').len()];
        let id = prose.strip_prefix("[[").and_then(|rest| rest.split_once("]]")).filter(|(id, _)| is_id(id));
        if let Some((id, rest)) = id {
            replaced += &link(id);
            prose = rest;
        } else {
            let span = prose[ticks.len()..].find(ticks).map_or(ticks.len(), |end| end + 2 * ticks.len());
            let (kept, rest) = prose.split_at(span.max(1));
            replaced += kept;
            prose = rest;
        }
    }
    replaced + prose
}

fn is_id(text: &str) -> bool {
    text.contains(['.', '/']) && text.chars().all(|c| c.is_alphanumeric() || "./-_+".contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_are_found_outside_code_spans_only() {
        let replaced =
            replace_links("`[[a.b]]` [[a.b]] [x](y) ``[[c.d]]`]`` [[a/b/c]] [[e]] `", str::to_uppercase);
        assert_eq!(replaced, "`[[a.b]]` A.B [x](y) ``[[c.d]]`]`` A/B/C [[e]] `");
    }

    #[test]
    fn a_code_block_hides_headings_and_directives() {
        let page = "{{#clause a.b | X, 1 | errors: -label, too big}}\n````\n# c\n```\n{{#case d}}\n````\n# E";
        let clause = Line::Clause { id: "a.b", source: "X, 1", errors: vec!["-label", "too big"] };
        let code = ["# c", "```", "{{#case d}}"].map(Line::Code);
        let expected =
            [&[clause, Line::Fence("````")], &code[..], &[Line::Fence("````"), Line::Heading("# E")]];
        assert_eq!(lines(page).collect::<Vec<_>>(), expected.concat());
    }
}
