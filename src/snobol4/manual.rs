//! The pages of the specification that are generated from the catalog and the list of exemptions.

use super::catalog::{Builtin, Fault, INITIAL_FILL, Keyword, Severity};
use super::dialect::Profile;
use super::peers::Exemption;

/// The text of `spec/src/snobol4/reference.md`.
pub fn reference_page() -> String {
    let mut page = String::from(
        "# Built-ins, keywords and errors\n\n\
         <!-- Made from src/snobol4/catalog. Renew it with `SMAL_WRITE=1 cargo test --test snobol4 reference_page`. -->\n\n\
         An argument that is left out is the null string. Each function and operator can be redefined.\n",
    );
    for (title, builtins) in Builtin::GROUPS {
        let rows =
            builtins.iter().map(|builtin| [format!("`{}`", call(*builtin)), builtin.about().to_owned()]);
        page += &table(title, ["Form", "Meaning"], rows);
    }
    let rows = Keyword::ALL.iter().map(|keyword| {
        let initial = match keyword {
            Keyword::Fill => format!("`'{INITIAL_FILL}'`"),
            _ => keyword.initial().map_or("protected".to_owned(), |initial| initial.to_string()),
        };
        [format!("`&{}`", keyword.name()), initial, keyword.about().to_owned()]
    });
    page += &table("Keywords", ["Keyword", "At the start", "Meaning"], rows);
    let rows = Fault::ALL.iter().filter(|&&fault| fault != Fault::Refusal).map(|&fault| {
        let caught = match fault.severity() {
            Severity::Conditional => "by `&ERRLIMIT` and `SETEXIT`",
            Severity::Unconditional => "by `SETEXIT`, with `&FATALLIMIT` too",
            Severity::Fatal => "never",
            Severity::Limit => "never; exit status 3",
        };
        [
            fault.number().to_string(),
            format!("`{}`", fault.name()),
            fault.text().to_owned(),
            caught.to_owned(),
        ]
    });
    page + &table("Errors", ["`&ERRTYPE`", "Name", "`&ERRTEXT`", "Caught"], rows)
}

/// The text of `spec/src/snobol4/exemptions.md`.
pub fn exemptions_page() -> String {
    let mut page = String::from(
        "# Exemptions\n\n\
         <!-- Made from src/snobol4/peers/exemptions.rs. Renew it with `SMAL_WRITE=1 cargo test --test snobol4 exemptions_page`. -->\n\n\
         In the situations below, the peer crashes, loops for ever, hits one of its own limits, continues with corrupt data, \
         or reveals its own name or memory addresses. The [exact dialects](dialects.md) do not copy that, and follow the other \
         clauses instead. `smal fuzz` skips such a run when it compares the definition with another implementation.\n\n",
    );
    for (profile, peer) in [(Profile::ExactCsnobol4, "CSNOBOL4"), (Profile::ExactSpitbol, "SPITBOL")] {
        page += &format!("## In {peer}\n\n");
        for exemption in Exemption::ALL.iter().filter(|exemption| exemption.profile() == profile) {
            let (first, rest) = exemption.about().split_at(1);
            let example = exemption.example().replace('\n', "\n  ");
            page += &format!("- {}{rest}:\n\n  ```text\n  {example}\n  ```\n\n", first.to_uppercase());
        }
    }
    page.trim_end().to_owned() + "\n"
}

fn call(builtin: Builtin) -> String {
    match (builtin.operator(), builtin.parameters()) {
        (Some(_), [operand]) => format!("{}{operand}", builtin.name()),
        (Some(_), [left, right]) => format!("{left} {} {right}", builtin.name()),
        (_, parameters) => format!("{}({})", builtin.name(), parameters.join(", ")),
    }
}

fn table<const N: usize>(title: &str, heads: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let head = format!("\n## {title}\n\n| {} |\n|{}\n", heads.join(" | "), " --- |".repeat(N));
    rows.fold(head, |text, row| text + "| " + &row.map(|cell| cell.replace('|', "\\|")).join(" | ") + " |\n")
}
