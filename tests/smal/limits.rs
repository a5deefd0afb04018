//! Each limit of SMAL and SNOBOL I from both sides, and large jobs below the limits.
//! A job that took quadratic time at these sizes would not end.

use smal::{Engine, Language, Limits, Options, Outcome, Program, Run, Source};

use crate::common::{self, ENGINES, Scratch};

fn parse(statements: &str, options: &Options) -> Result<Program, String> {
    let source = Source::new("limits", format!("START\n{statements}\nFINISH"));
    Program::parse(&source, options).map_err(|error| error.name().to_owned())
}

fn run(statements: &str, engine: Engine, run: Run<'_>) -> Outcome {
    parse(statements, &Options::new(Language::Smal).engine(engine)).unwrap().run(run)
}

fn error(outcome: &Outcome) -> Option<&str> {
    outcome.error().map(smal::Diagnostic::name)
}

#[test]
fn steps() {
    for engine in ENGINES {
        let within = |steps| {
            run(
                &"INTO a PUT [[]]\nGO TO none\n".repeat(300),
                engine,
                Run::new().limits(Limits::default().max_steps(steps)),
            )
        };
        assert_eq!(
            (error(&within(600)), error(&within(599)), within(599).steps()),
            (None, Some("steps"), 599)
        );
    }
}

#[test]
fn memory() {
    let line = "x".repeat(1000);
    // The definition keeps four bytes for a symbol.
    for (engine, needed) in [(Engine::Fast, 1000), (Engine::Reference, 4000)] {
        let within = |bytes| {
            run(
                "DO line OF a",
                engine,
                Run::new().input(line.as_bytes()).limits(Limits::default().max_memory(bytes)),
            )
        };
        assert_eq!((error(&within(needed)), error(&within(needed - 1))), (None, Some("too long string")));
    }
}

#[test]
fn the_final_variables_may_take_a_gib_together() {
    assert_eq!(Limits::default(), Limits::default().max_memory(1 << 30));
    let sharing = |count| {
        let statements: String = (1..count).map(|n| format!("INTO v{n} PUT v0\n")).collect();
        let outcome = run(&statements, Engine::Fast, Run::new().set("v0", "x".repeat(1 << 20)));
        (error(&outcome).map(str::to_owned), outcome.variables().count())
    };
    assert_eq!([1024, 1025].map(sharing), [(None, 1024), (Some("too long string".into()), 0)]);
}

#[test]
fn nesting() {
    for engine in ENGINES {
        for (open, close) in [("[[", "]]"), ("⟦", "⟧")] {
            let nested = |depth| format!("INTO a PUT {}{}", open.repeat(depth), close.repeat(depth));
            let options = Options::new(Language::Smal).engine(engine);
            let refusal = |depth| parse(&nested(depth), &options).err();
            assert_eq!(
                [1000, 1001, 100_000].map(refusal),
                [None, Some("depth".into()), Some("depth".into())]
            );
        }
    }
}

#[test]
fn source_size() {
    let scratch = Scratch::new();
    for (extra, expected) in [(0, (None, Some(0))), (1, (Some("too big"), Some(3)))] {
        // No parser reads the padding, which would take long in a debug build.
        for (name, start) in [("big.smal", "START\nFINISH\nTOO "), ("big.sn1", "#!")] {
            let mut text = start.to_owned();
            text += &"x".repeat((64 << 20) + extra - text.len());
            let ran = common::smal(&["check", &scratch.file(name, text)], "");
            assert_eq!((ran.error(), ran.status), expected);
        }
    }
}

#[test]
fn tuples() {
    let scratch = Scratch::new();
    // A search that fails tries each of the five places in a subject of four symbols.
    let file = scratch.file("p.smal", "START\nINTO s PUT [[aaaa]]\nIN s SEARCH [[b]]\nFINISH");
    let within = |tuples| common::smal(&["run", &file, "--engine=reference", "--max-tuples", tuples], "");
    assert_eq!(
        (within("5").status, within("4").status, within("4").error()),
        (Some(0), Some(3), Some("tuples"))
    );
    assert!(within("4").stderr.contains("--engine fast"));

    let searches = |count, engine| {
        run(&format!("IN s{}", " SEARCH [[]]".repeat(count)), engine, Run::new().set("s", ""))
    };
    assert_eq!(error(&searches(1000, Engine::Reference)), None);
    assert_eq!(error(&searches(1001, Engine::Reference)), Some("tuples"));
    assert_eq!(error(&searches(100_000, Engine::Fast)), None);
}

#[test]
fn errors_in_one_report() {
    let reported = |faults| {
        let source = Source::new("faults", format!("START\n{}FINISH", "PUT\n".repeat(faults)));
        Program::parse(&source, &Options::new(Language::Smal)).unwrap_err().diagnostics().len()
    };
    assert_eq!([999, 1000, 1001].map(reported), [999, 1000, 1000]);
    let warned =
        |jumps| parse(&"GO TO none\n".repeat(jumps), &Options::new(Language::Smal)).unwrap().warnings().len();
    assert_eq!([999, 1000, 1001].map(warned), [999, 1000, 1000]);
}

#[test]
fn the_capacities_of_the_gier() {
    ENGINES.into_iter().for_each(capacities_of_the_gier);
}

fn capacities_of_the_gier(engine: Engine) {
    let gier = Options::new(Language::Smal).gier().engine(engine);
    let searches = |count| parse(&format!("IN s{}", " SEARCH [[]]".repeat(count)), &gier).err();
    assert_eq!([20, 21].map(searches), [None, Some("design".into())]);

    // EFFECT takes one word of the buffer's 4096.
    let letters: Vec<_> = ('a'..='z').collect();
    let labels = |count| {
        (0..count)
            .map(|n: usize| String::from_iter([letters[n / 676], letters[n / 26 % 26], letters[n % 26], ' ']))
            .collect::<String>()
    };
    assert_eq!(
        [4095, 4096].map(|count| parse(&labels(count), &gier).err()),
        [None, Some("too many identifiers".into())]
    );

    // START, INTO, PUT, FINISH and two line ends take six words of the drum's 12800.
    let constant = |symbols| parse(&format!("INTO a PUT [[{}]]", "x".repeat(symbols)), &gier).err();
    assert_eq!([5 * 12794, 5 * 12794 + 1].map(constant), [None, Some("program too big".into())]);

    // The object program takes two.
    let kept =
        |symbols| parse("DO line OF a", &gier).unwrap().run(Run::new().input("x".repeat(symbols).as_bytes()));
    assert_eq!((error(&kept(5 * 12798)), error(&kept(5 * 12798 + 1))), (None, Some("too long string")));

    // An added function has the same room for its value.
    let added = [5 * 12798, 5 * 12798 + 1].map(|symbols| {
        let options = gier.clone().function("make", move |call| {
            call.assign("x".repeat(symbols));
            Ok(())
        });
        parse("DO make OF a", &options).unwrap().run(Run::new())
    });
    assert_eq!(added.each_ref().map(error), [None, Some("too long string")]);
}

#[test]
fn the_gier_makes_a_hundred_drums_of_garbage() {
    let statements = "next IN turns SEARCH [[.]] REPLACE [[]]\nGO TO done IF EFFECT FALSE\n\
                      IN s SEARCH FROM [[]] TO [[]] FOR c LENGTH [[7]] REPLACE [[]]\nINTO s PUT s AND c\nGO TO next\ndone";
    let text: String = (0..1000).map(|number| format!("{number:04} ")).collect();
    let after = |options: Options| {
        parse(statements, &options).unwrap().run(Run::new().set("s", &text).set("turns", ".".repeat(700)))
    };
    let expected = format!("{}{}", &text[4900..], &text[..4900]);
    for outcome in [after(Options::new(Language::Smal).gier()), after(Options::new(Language::Smal))] {
        assert_eq!((error(&outcome), outcome.string("s")), (None, Some(&*expected)));
    }
}

#[test]
fn a_hundred_thousand_statements() {
    let smal: String =
        (0..50_000).map(|n| format!("L{n} INTO v{} PUT v{n}\nGO TO L{}\n", n + 1, n + 1)).collect();
    let snobol1: String =
        (0..100_000).map(|n| format!("L{n} $v{} <- $v{n} !E L{}\n", n + 1, n + 1)).collect();
    let programs = [
        (Language::Smal, format!("START\n{smal}L50000 FINISH"), "v"),
        (Language::Snobol1, snobol1 + "L100000", "$v"),
    ];
    for (language, text, prefix) in programs {
        let program = Program::parse(&Source::new("long", text), &Options::new(language)).unwrap();
        let outcome = program.run(Run::new().set(format!("{prefix}0"), "x"));
        assert_eq!((outcome.steps(), outcome.string(&format!("{prefix}50000"))), (100_000, Some("x")));
    }
}

#[test]
fn a_line_of_a_hundred_megabytes() {
    let scratch = Scratch::new();
    let line = "x".repeat(100_000_000) + "(ž)\n";
    let smal =
        "START\nDO line OF s\nIN s SEARCH FROM [[(]] TO [[)]] FOR t\nDO length OF s\nDO print OF t\nFINISH";
    assert_eq!(common::smal(&["run", &scratch.file("p.smal", smal)], &line).stdout, "100000003ž\n");
    // SNOBOL I has no input but its variables.
    let given = format!("--set-file=$s={}", scratch.file("line", line));
    let ran =
        common::smal(&["run", &scratch.file("p.sn1", "$s ? ( * $t * )\n$s <-"), &given, "--vars=-"], "");
    assert_eq!(ran.stdout, "{\"$s\":\"\",\"$t\":\"ž\"}\n");
}

/// Each job keeps two values of some hundred thousand symbols growing or shrinking by one.
#[test]
fn long_values_are_built_and_taken_apart() {
    let text = "ab€d".repeat(100_000);
    let reversed: String = text.chars().rev().collect();
    let peel = |from, to| {
        format!(
            "IN {from} SEARCH FROM [[]] TO [[]] FOR c LENGTH [[1]] REPLACE [[]]\nGO TO {to} IF EFFECT FALSE\n"
        )
    };
    let jobs = [
        ("INTO a PUT a AND c\nINTO b PUT c AND b", text.clone(), reversed.clone()),
        (
            "INTO t PUT a AND c\nINTO a PUT t\nINTO b PUT c AND b AND c",
            text.clone(),
            format!("{reversed}{text}"),
        ),
        (
            "INTO a PUT c AND c AND a\nIN a SEARCH FROM [[]] TO [[]] FOR t LENGTH [[1]] REPLACE [[]]",
            reversed,
            String::new(),
        ),
        (
            "INTO a PUT a AND c\nIN a SEARCH FROM [[a]] TO [[d]] FOR t REPLACE [[]]\nIN b SEARCH [[]] REPLACE [[x]]",
            String::new(),
            "x".repeat(400_000),
        ),
    ];
    for (body, a, b) in jobs {
        let statements =
            format!("INTO a INTO b PUT [[]]\nnext {}{body}\nGO TO next\ndone", peel("s", "done"));
        let outcome = run(&statements, Engine::Fast, Run::new().set("s", &text));
        assert!(outcome.string("a") == Some(&a) && outcome.string("b") == Some(&b), "{body}");
    }
}

#[test]
fn records_are_taken_off_a_long_value() {
    let statements = "next IN s SEARCH FROM [[]] TO [[=]] FOR key SEARCH FROM [[]] TO [[;]] FOR value REPLACE [[]]\n\
                      GO TO next IF EFFECT TRUE";
    let text = format!("{}=v;", "k".repeat(100)).repeat(200_000) + "last=w;rest";
    let outcome = run(statements, Engine::Fast, Run::new().set("s", text));
    assert_eq!(["key", "value", "s"].map(|name| outcome.string(name)), ["last", "w", "rest"].map(Some));
}
