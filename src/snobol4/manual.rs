//! The pages of the specification that are generated from the catalog and the list of switches.

use super::catalog::{Builtin, Fault, INITIAL_FILL, Keyword, Severity};
use super::dialect::{Profile, Switch};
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

/// The text of `spec/src/snobol4/dialects.md`: each switch as a clause with its case, and then the exemptions.
pub fn dialects_page() -> String {
    let mut page = String::from(
        "# Dialects\n\n\
         <!-- Made from src/snobol4/dialect.rs. Renew it with `SMAL_WRITE=1 cargo test --test snobol4 dialects_page`. -->\n\n\
         The other pages define the default dialect. Each clause here describes one way in which another dialect differs, and \
         overrides those pages when the flags in its heading are given.\n",
    );
    let (plain, csnobol4, spitbol) = (Profile::Spitbol, Profile::ExactCsnobol4, Profile::ExactSpitbol);
    for (profiles, peer, title) in [
        (&[plain, spitbol][..], "SPITBOL", "With `--spitbol`, and in a `.spt` or `.sbl` file"),
        (&[plain], "SPITBOL", "With `--spitbol`, but without `--exact`"),
        (&[csnobol4, spitbol], "CSNOBOL4", "With `--exact`, for both peers"),
        (&[csnobol4], "CSNOBOL4", "With `--exact`, for CSNOBOL4"),
        (&[spitbol], "SPITBOL", "With `--exact`, for SPITBOL"),
    ] {
        page += &format!("\n## {title}\n");
        for switch in Switch::ALL.iter().filter(|switch| switch.profiles() == profiles) {
            let (name, about) =
                (switch.name(), switch.about().replace("\n        ", "\n").replacen('\n', "\n\n", 1));
            page += &format!(
                "\n{{{{#clause snobol4.dialect.{name} | {peer}}}}}\n{about}\n\n{{{{#case snobol4/dialects/{name}}}}}\n"
            );
        }
    }
    page += "\n## Exempt\n\nIn the situations below, the peer crashes, loops for ever, hits one of its own limits, \
        continues with corrupt data, or reveals its own name or memory addresses. smal does not copy that, and follows the \
        other clauses instead. `smal fuzz` skips such a run when it compares the definition with another implementation.\n";
    for (profile, peer) in [(csnobol4, "CSNOBOL4"), (spitbol, "SPITBOL")] {
        page += &format!("\n### In {peer}\n\n");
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
