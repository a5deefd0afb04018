//! The rules of grammar.pest, with what their comments say of the papers.

use crate::page::code_block;

pub struct Rule {
    /// `SMAL` or `SNOBOL I`.
    language: &'static str,
    name: &'static str,
    comments: Vec<&'static str>,
    lines: Vec<&'static str>,
}

/// A rule starts at the margin, right under its comments, and goes on in indented lines and `}`.
pub fn rules(grammar: &'static str) -> Vec<Rule> {
    let mut rules: Vec<Rule> = Vec::new();
    let (mut language, mut comments) = ("", Vec::new());
    for line in grammar.lines() {
        if let Some(title) = line.strip_prefix("// ----") {
            language = title.trim_matches([' ', '-']);
        } else if let Some(comment) = line.strip_prefix("//") {
            comments.push(comment.trim());
        } else if line.is_empty() {
            comments.clear();
        } else if let Some(rule) = rules.last_mut().filter(|_| line.starts_with([' ', '}'])) {
            rule.lines.push(line);
        } else {
            let name = line.split(' ').next().unwrap_or(line);
            rules.push(Rule { language, name, comments: std::mem::take(&mut comments), lines: vec![line] });
        }
    }
    rules
}

/// The rules with these names, as they stand in the file.
pub fn set_rules(rules: &[Rule], names: &str) -> Result<String, String> {
    let texts = names.split_whitespace().map(|name| {
        let rule = rules.iter().find(|rule| rule.name == name).ok_or(format!("there is no rule `{name}`"))?;
        let comments: String = rule.comments.iter().map(|comment| format!("// {comment}\n")).collect();
        Ok(comments + &rule.lines.join("\n") + "\n")
    });
    // The highlighter has no pest, but C has the same comments and strings.
    Ok(code_block("c,pest", &texts.collect::<Result<Vec<_>, String>>()?.join("\n")))
}

/// One row for each rule of the language's paper.
pub fn set_table(rules: &[Rule], language: &str) -> Result<String, String> {
    let rows = rules.iter().filter(|rule| rule.language == language).filter_map(|rule| {
        let (section, printed) = rule.comments.first()?.split_once(' ')?;
        let (printed_name, _) = printed.split_once(" ::=")?;
        let change = rule.comments.iter().find_map(|comment| comment.strip_prefix("Change: ")).unwrap_or("");
        Some(format!("| {section} | {printed_name} | `{}` | {} |\n", rule.name, change.replace('|', "\\|")))
    });
    match rows.collect::<String>() {
        rows if rows.is_empty() => Err(format!("the grammar has no rules of `{language}`")),
        rows => Ok(format!(
            "| Section | In the paper | In grammar.pest | Change |\n| --- | --- | --- | --- |\n{rows}"
        )),
    }
}
