//! Checks the GIER's words after each statement: that they keep the store's invariants, and that
//! they decode to the definition's variables. The decoding follows spec/src/gier/machine.md.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use crate::Program;
use crate::conform::{Job, program_and_run};
use crate::run::Engine;
use crate::smal::engine::dump::{Image, images_of_run};
use crate::smal::program::Form;
use crate::smal::reference::gier::Sizes;
use crate::smal::reference::state::Value;
use crate::smal::syntax::tree::SmalStatement;

type Variables = BTreeMap<String, Value>;

/// What the store went through in a run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Seen {
    /// The statements after which two variables shared a value.
    pub sharings: usize,
    /// How often a simple assignment filled the free table.
    pub full_tables: usize,
}

/// Runs a job of the GIER profile on both engines. The error says what is wrong, and after which step.
pub fn check_words(job: &Job) -> Result<Seen, String> {
    check_altered(job, |_| {})
}

/// The tests plant their faults by `alter`.
fn check_altered(job: &Job, alter: fn(&mut Image<'_>)) -> Result<Seen, String> {
    let prepared = [Engine::Reference, Engine::Fast].map(|engine| program_and_run(job, engine));
    // A program that is rejected has no store.
    let [Ok((Ok(definition), first_run)), Ok((Ok(engine), second_run))] = prepared else {
        return Ok(Seen::default());
    };
    let (Program { form: Form::Smal(smal), source, options, .. }, Form::Machine(machine)) =
        (&definition, &engine.form)
    else {
        unreachable!("the GIER profile is SMAL's")
    };
    let sizes = smal.gier.as_ref().expect("the job is for the GIER");
    let work_area = sizes.work_area(first_run.limits.memory);

    let mut steps = Vec::new();
    let _ = definition.within(first_run, |context| {
        context.keep_variables = false;
        smal.run_observed(source, &options.dialect, context, |statement, variables| {
            let is_simple_assignment = matches!(statement, SmalStatement::Simple(_));
            steps.push(Step { is_simple_assignment, variables: variables.clone() });
        })
    });
    let mut checker =
        Checker { sizes, work_area, steps: &steps, done: 0, free: (0, 0), seen: Seen::default() };
    let mut checked = Ok(());
    let _ = engine.within(second_run, |context| {
        context.keep_variables = false;
        images_of_run(machine, source, &options.dialect, context, |mut image| {
            alter(&mut image);
            if checked.is_ok() {
                checked = checker
                    .check(&image)
                    .map_err(|cause| format!("after step {}, {cause}", checker.done + 1));
            }
        })
    });
    checked?;
    if checker.done < steps.len() {
        return Err(format!("the engine has ended after {} steps", checker.done));
    }
    Ok(checker.seen)
}

/// A statement that the definition has carried out, and the variables after it.
struct Step {
    is_simple_assignment: bool,
    variables: Variables,
}

struct Checker<'a> {
    sizes: &'a Sizes,
    work_area: usize,
    steps: &'a [Step],
    /// How many steps have been checked.
    done: usize,
    /// The words of the free area and the entries of the free table, after the last of those steps.
    free: (usize, usize),
    seen: Seen,
}

impl Checker<'_> {
    fn check(&mut self, image: &Image<'_>) -> Result<(), String> {
        let step = self.steps.get(self.done).ok_or("the definition has ended")?;
        check_geometry(image, self.sizes, self.work_area)?;
        self.seen.sharings += usize::from(check_variables(image, &step.variables, self.sizes)?);
        if step.is_simple_assignment && self.done > 0 {
            self.check_compress(image, &self.steps[self.done - 1].variables, &step.variables)?;
        }
        self.free = (self.work_area - image.work_area.len(), image.free_table.len());
        self.done += 1;
        Ok(())
    }

    /// Compress has run when it was due, and only then. A simple assignment has no temporaries, so
    /// the variables show all that it has made and given up.
    fn check_compress(
        &mut self,
        image: &Image<'_>,
        before: &Variables,
        after: &Variables,
    ) -> Result<(), String> {
        let [before, after] = [before, after].map(|variables| {
            BTreeMap::from_iter(variables.values().filter_map(|value| match value {
                Value::String(copy) if !copy.is_empty() => Some((Rc::as_ptr(copy), copy.len().div_ceil(5))),
                _ => None,
            }))
        });
        let (free_area, mut entries) = self.free;
        if after.iter().any(|(copy, &words)| !before.contains_key(copy) && words > free_area) {
            entries = 0;
        }
        for _ in before.keys().filter(|copy| !after.contains_key(copy)) {
            entries = (entries + 1) % image.free_table_size.max(1);
            self.seen.full_tables += usize::from(entries == 0);
        }
        if image.free_table.len() != entries {
            return Err(format!("the free table has {} entries, not {entries}", image.free_table.len()));
        }
        Ok(())
    }
}

#[derive(Debug)]
enum Item {
    Undefined,
    Empty,
    Logical(bool),
    String { words: Range<usize>, length: usize },
}

fn item(word: u64) -> Result<Item, String> {
    let (position, length) = ((word >> 24) as usize, (word & 0xffff) as usize);
    Ok(match (position, word >> 16 & 0xff, length) {
        (0, 0, 0) => Item::Undefined,
        (0, 1, 0) => Item::Empty,
        (_, 2, 1..) => Item::String { words: position..position + length.div_ceil(5), length },
        (0, specification @ (4 | 5), 0) => Item::Logical(specification == 5),
        _ => return Err(format!("the word {word:040b} is no item")),
    })
}

/// The areas and the free table have the sizes that the definition gives them. The values and the
/// sections of the free table cover the work area, and do not overlap.
fn check_geometry(image: &Image<'_>, sizes: &Sizes, work_area: usize) -> Result<(), String> {
    let areas = image.work_area_start..image.free_area_end;
    let expected = sizes.object_program()..sizes.object_program() + work_area;
    let end = areas.start + image.work_area.len();
    if areas != expected || end > areas.end {
        return Err(format!("the values end at {end} and may take the words {areas:?}, not {expected:?}"));
    }
    let (entries, size) = (image.free_table.len(), image.free_table_size);
    if size != sizes.free_table() || entries >= size.max(1) {
        return Err(format!(
            "the free table has {entries} of {size} entries, and is full at {}",
            sizes.free_table()
        ));
    }

    let items = image.operand_table.iter().filter_map(|&(name, word)| name.and(Some(word)));
    // Variables that share a value have the same item.
    let values = BTreeSet::from_iter(items);
    let mut sections = Vec::new();
    for &word in values.iter().chain(&image.free_table) {
        if let Item::String { words, .. } = item(word)? {
            sections.push(words);
        }
    }
    sections.sort_by_key(|section| section.start);
    let covered =
        sections.iter().try_fold(areas.start, |at, section| (section.start == at).then_some(section.end));
    if covered != Some(end) {
        return Err(format!(
            "the sections {sections:?} do not add up to the work area {:?}",
            areas.start..end
        ));
    }
    Ok(())
}

/// Each variable has the definition's value, and shares it with the same others. Yields whether any is shared.
fn check_variables(image: &Image<'_>, variables: &Variables, sizes: &Sizes) -> Result<bool, String> {
    let (mut defined, mut strings) = (0, Vec::new());
    for (name, word) in image.operand_table.iter().filter_map(|&(name, word)| Some((name?, word))) {
        let item = item(word)?;
        let agrees = match (&item, variables.get(name)) {
            (Item::Undefined, None) => continue,
            (Item::Logical(own), Some(Value::Logical(logical))) => own == logical,
            (Item::Empty, Some(Value::String(string))) => string.is_empty(),
            (Item::String { words, length }, Some(Value::String(string))) => {
                strings.push((name, words.start, Rc::as_ptr(string)));
                let words = &image.work_area[words.start - image.work_area_start..][..words.len()];
                *length == string.len() && hold(words, string)
            }
            _ => false,
        };
        if !agrees {
            return Err(format!("`{name}` is {item:?}, which does not decode to its value"));
        }
        defined += 1;
    }
    if defined != variables.keys().filter(|name| sizes.names(name)).count() {
        return Err("a variable has no item".into());
    }
    let mut shares = false;
    for (index, (name, position, copy)) in strings.iter().enumerate() {
        for (other, other_position, other_copy) in &strings[..index] {
            if (position == other_position) != (copy == other_copy) {
                return Err(format!("only one of the two engines has one copy for `{name}` and `{other}`"));
            }
            shares |= position == other_position;
        }
    }
    Ok(shares)
}

/// Whether the words hold these symbols, with zeros after the last.
fn hold(words: &[u64], symbols: &[char]) -> bool {
    let word = |five: &[char]| five.iter().fold(0, |word, &symbol| word << 8 | u64::from(symbol));
    let (whole, rest) = symbols.as_chunks::<5>();
    whole.iter().zip(words).all(|(five, &own)| own == word(five))
        && (rest.is_empty() || words[whole.len()] == word(rest) << (8 * (5 - rest.len())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conform::{Lang, Verb};

    #[test]
    fn each_kind_of_fault_is_noticed() {
        // At the end, the work area has a gap of one word, and then the value of b and c in two.
        let program = "START\nINTO a PUT [[x]]\nINTO b INTO c PUT [[shared]]\nINTO a PUT [[]]\nFINISH";
        let options = toml::Table::from_iter([("gier".into(), true.into())]);
        let job =
            Job { lang: Lang::Smal, verb: Verb::Run, program: program.into(), input: String::new(), options };
        assert_eq!(check_words(&job).map(|seen| seen.sharings), Ok(2));

        type Alter = fn(&mut Image<'_>);
        let faults: [(Alter, &str); 8] = [
            (|image| image.free_area_end += 1, "may take the words"),
            (|image| image.free_table_size -= 1, "is full at 64"),
            (|image| image.free_table.clear(), "do not add up"),
            (|image| image.operand_table[0].1 = 3 << 16, "is no item"),
            (|image| image.operand_table[0].1 = 5 << 16, "`EFFECT` is Logical(true)"),
            (|image| image.work_area[0] += 1, "`a` is String"),
            (second_copy, "one copy for `c` and `b`"),
            (compress, "has 0 entries, not 1"),
        ];
        for (alter, cause) in faults {
            let fault = check_altered(&job, alter).expect_err(cause);
            assert!(fault.contains(cause), "{fault}");
        }
    }

    fn second_copy(image: &mut Image<'_>) {
        if image.work_area.len() == 3 {
            image.work_area.extend_from_within(1..);
            image
                .operand_table
                .iter_mut()
                .filter(|(name, _)| *name == Some("c"))
                .for_each(|(_, word)| *word += 2 << 24);
        }
    }

    fn compress(image: &mut Image<'_>) {
        if image.free_table.pop().is_some() {
            image.work_area.remove(0);
            let sharers = image.operand_table.iter_mut().filter(|(name, _)| matches!(name, Some("b" | "c")));
            sharers.for_each(|(_, word)| *word -= 1 << 24);
        }
    }
}
