//! The README and the pages under docs/: their commands print what they show, and their links lead somewhere.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use common::{SMAL, root};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let pages = pages.chain(["README.md", "conformance/README.md"].map(|name| root().join(name)));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Each `$ ` line of the `console` blocks, with the lines that follow it.
fn transcripts(page: &str) -> Vec<(&str, String)> {
    let mut transcripts: Vec<(&str, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => transcripts.push((command, String::new())),
                None => {
                    transcripts.last_mut().expect("a block begins with a command").1 += &format!("{line}\n")
                }
            }
        }
    }
    transcripts
}

#[cfg(unix)]
#[test]
fn commands_print_what_the_pages_show() {
    let folders = [Path::new(SMAL).parent().unwrap().to_owned()]
        .into_iter()
        .chain(env::split_paths(&env::var_os("PATH").unwrap()).collect::<Vec<_>>());
    let path = env::join_paths(folders).unwrap();
    let (mut commands, mut wrong) = (0, String::new());
    for (file, page) in pages() {
        for (command, shown) in transcripts(&page) {
            let script = format!("exec 2>&1; {command}");
            let ran = common::run(
                Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(root()),
                "",
            );
            commands += 1;
            if ran.stdout.trim_end_matches('\n') != shown.trim_end_matches('\n') {
                wrong += &format!(
                    "{}: $ {command}\n--- shown\n{shown}--- printed\n{}\n",
                    file.display(),
                    ran.stdout
                );
            }
        }
    }
    assert!(commands > 0 && wrong.is_empty(), "{wrong}");
}

#[test]
fn links_lead_to_files() {
    for (file, page) in pages() {
        let prose = page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
        for link in prose.flat_map(|text| text.split("](").skip(1)) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.starts_with("https://") || file.with_file_name(target).exists(),
                "{}: {target}",
                file.display()
            );
        }
    }
}

#[test]
fn the_command_reference_has_every_command_and_flag() {
    let reference = fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let all_pages: String = pages().into_iter().map(|(_, page)| page).collect();
    let help = common::smal(&["--help"], "").stdout;
    let commands =
        help.split("Commands:\n").nth(1).unwrap().lines().map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|&command| command != "help") {
        assert!(reference.contains(&format!("smal {command}")), "docs/commands.md lacks `{command}`");
        let help = common::smal(&[command, "-h"], "").stdout;
        let options = help.lines().filter(|line| line.trim_start().starts_with('-'));
        for flag in options.filter_map(|line| line.split_whitespace().find(|word| word.starts_with("--"))) {
            assert!(all_pages.contains(flag), "no page has `{command} {flag}`");
        }
    }
}
