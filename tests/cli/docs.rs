//! The README and the pages under docs/: their commands print what they show, and their links lead somewhere.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::common::{self, Ran, SMAL, Scratch, root};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let pages = pages.chain(["README.md", "conformance/README.md"].map(|name| root().join(name)));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The text of each fenced block of this kind.
fn blocks<'a>(page: &'a str, kind: &str) -> Vec<&'a str> {
    page.split(&format!("```{kind}\n")).skip(1).map(|rest| rest.split("```\n").next().unwrap()).collect()
}

/// Runs `script` in `folder`, with `smal` and what the folder holds on the path.
fn shell(script: &str, folder: &Path) -> Ran {
    let ours = [Path::new(SMAL).parent().unwrap(), folder].map(Path::to_owned);
    let path = env::var_os("PATH").unwrap();
    let path = env::join_paths(ours.into_iter().chain(env::split_paths(&path))).unwrap();
    let mut command = Command::new("sh");
    common::run(command.args(["-c", script]).env("PATH", path).env("HOME", folder).current_dir(folder), "")
}

/// Each `$ ` line of the `console` blocks, with the lines that follow it.
fn transcripts(page: &str) -> Vec<(&str, String)> {
    let mut transcripts: Vec<(&str, String)> = Vec::new();
    for block in blocks(page, "console") {
        for line in block.lines() {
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
    let (mut commands, mut wrong) = (0, String::new());
    for (file, page) in pages() {
        for (command, shown) in transcripts(&page) {
            let ran = shell(&format!("exec 2>&1; {command}"), root());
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

/// The `sh` blocks show no output, since they drive the reader's own implementation or a peer. smal stands
/// in for each. Lines that build the project are left out, and long fuzzing runs are cut short.
#[cfg(unix)]
#[test]
fn commands_shown_without_output_succeed() {
    let scratch = Scratch::new();
    let stand_ins = [
        ("my-smal", r#"exec smal run "$@""#),
        ("smal-formulas", r#"exec smal "$@""#),
        ("snobol4", r#"exec smal snobol4 "$@""#),
        ("sbl", r#"exec smal sbl "$@""#),
    ];
    let folder = PathBuf::from(scratch.path(""));
    for (name, script) in stand_ins {
        // A child writes it: a file that this process held open could leak into another test's fork, and be busy.
        let made = format!("printf '#!/bin/sh\\n%s\\n' '{script}' > {name} && chmod +x {name}");
        assert_eq!(shell(&made, &folder).status, Some(0));
    }
    std::os::unix::fs::symlink(root().join("examples"), folder.join("examples")).unwrap();

    let mut commands = 0;
    for (file, page) in pages() {
        for line in blocks(&page, "sh").into_iter().flat_map(str::lines) {
            let line = line.replace("cargo run --release --", "smal");
            let line = line.replace("--seconds 60", "--seconds 1").replace("--cases 20000", "--cases 20");
            if line.contains("cargo ") || line.starts_with("mdbook ") {
                continue;
            }
            let ran = shell(&line, &folder);
            assert_eq!(ran.status, Some(0), "{}: {line}\n{}{}", file.display(), ran.stdout, ran.stderr);
            commands += 1;
        }
    }
    assert!(commands > 0 && folder.join("report.xml").exists());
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
