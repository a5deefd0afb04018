//! The proofs in spec/proof check, assume nothing, and define the functions that the Rust
//! computes. `COQC` names Coq's compiler.
#![cfg(feature = "cli")]

mod compress;
mod slide;
mod snobol4;
mod tuples;

use std::fs;
use std::process::Command;

use crate::common::{self, Ran, Scratch, root};

/// A compiled copy of some of the proofs.
struct Proof {
    coqc: String,
    folder: Scratch,
    modules: Vec<String>,
    /// The full name of each `Theorem`.
    theorems: Vec<String>,
}

impl Proof {
    /// Compiles the modules, and those that they require.
    fn new(modules: &[&str]) -> Self {
        Self::edited(modules, &|text| text)
    }

    fn edited(modules: &[&str], edit: &dyn Fn(String) -> String) -> Self {
        let (coqc, folder) = (common::needed("COQC"), Scratch::new());
        let mut proof = Self { coqc, folder, modules: Vec::new(), theorems: Vec::new() };
        modules.iter().for_each(|module| proof.compile(module, edit));
        proof
    }

    fn compile(&mut self, module: &str, edit: &dyn Fn(String) -> String) {
        if self.modules.iter().any(|compiled| compiled == module) {
            return;
        }
        let file = format!("{module}.v");
        let text = edit(fs::read_to_string(root().join("spec/proof").join(&file)).unwrap());
        for line in text.lines().filter_map(|line| line.strip_prefix("From Smal Require Import ")) {
            line.trim_end_matches('.').split(' ').for_each(|required| self.compile(required, edit));
        }
        let ran = self.coq(&file, &text);
        assert_eq!(ran.status, Some(0), "{file}: {}", ran.stderr);
        let names = text.lines().filter_map(|line| line.strip_prefix("Theorem ")?.split(' ').next());
        self.theorems.extend(names.map(|name| format!("{module}.{name}")));
        self.modules.push(module.into());
    }

    fn coq(&self, name: &str, text: &str) -> Ran {
        let file = self.folder.file(name, text);
        // The tactic `lia` leaves a cache in the current folder.
        let folder = self.folder.path("");
        common::run(Command::new(&self.coqc).args(["-Q", &folder, "Smal", &file]).current_dir(&folder), "")
    }

    /// What Coq says that the theorems rest on, unless that is nothing.
    fn assumptions(&self) -> Option<String> {
        let question = |theorem: &String| {
            let (module, _) = theorem.split_once('.').unwrap();
            format!("From Smal Require {module}. Print Assumptions {theorem}.\n")
        };
        let ran = self.coq("Assumptions.v", &self.theorems.iter().map(question).collect::<String>());
        assert_eq!(ran.status, Some(0), "{}", ran.stderr);
        Some(ran.stdout)
            .filter(|said| *said != "Closed under the global context\n".repeat(self.theorems.len()))
    }
}

fn bytes(text: &str) -> String {
    coq_list(text.bytes())
}

fn coq_list<T: ToString>(items: impl Iterator<Item = T>) -> String {
    format!("[{}]", Vec::from_iter(items.map(|item| item.to_string())).join(";"))
}

#[test]
#[ignore = "needs COQC"]
fn the_theorems_assume_nothing() {
    let files = fs::read_dir(root().join("spec/proof")).unwrap();
    let files: Vec<_> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let proof = Proof::new(&Vec::from_iter(files.iter().filter_map(|file| file.strip_suffix(".v"))));
    assert!(proof.theorems.len() >= 20, "{:?}", proof.theorems);
    assert_eq!(proof.assumptions(), None);
}

#[test]
#[ignore = "needs COQC"]
fn a_planted_axiom_and_a_planted_admission_are_exposed() {
    let proof = Proof::edited(&["Least"], &|text| {
        let axiom = "Axiom planted : False.\nSection Least.";
        let by_axiom = "destruct planted.";
        let text = text.replacen("Qed.", "Admitted.", 1).replace("Section Least.", axiom);
        text.replace("rewrite <- !search_finds_the_least. congruence.", by_axiom)
    });
    let said = proof.assumptions().expect("the faults are seen");
    assert!(said.contains("strip_sound") && said.contains("planted"), "{said}");
}
