//! Names in a jar lead nowhere outside it, and do not act on the terminal.

use super::*;

/// A faulty protocol, which a finding would quote if it were read.
const PRIVATE: &str = "private words";

#[test]
fn a_typestate_value_reaches_nothing_outside_the_input_and_the_protocol_folders() {
    let project = Project::empty();
    project.write("Private.protocol", PRIVATE);
    project.write("specs/Other.protocol", "typestate Other {}");
    let absolute = project.path("Private").display().to_string();
    let values = [
        "../Private",
        "../../Private",
        "..\\..\\Private.protocol",
        "/../Private",
        &absolute,
        &format!("file://{absolute}"),
    ];
    for value in values {
        let class = ClassBuilder::new("a/B").typestate(value).build();
        project.write("classes/a/B.class", &class);
        project.jar("app.jar", [entry("a/B.class", class)]);
        for input in ["app.jar", "classes", "classes/a/B.class"] {
            let run = project.jarstate(&format!("check {input} --protocols specs"));
            run.expect_status(1)
                .says("is neither in the class's archive nor")
                .omits(PRIVATE);
        }
    }
    project
        .jarstate("check app.jar --protocols .")
        .says(PRIVATE);
}

#[test]
fn the_name_of_a_class_reaches_nothing_outside_the_input() {
    let project = Project::empty();
    project.write("Private.protocol", PRIVATE);
    project.write("Outside.class", "damaged");
    project.write("lib/empty.txt", "");
    let class = ClassBuilder::extending("../B", "../Outside")
        .typestate("Private")
        .build();
    project.write("classes/B.class", class);
    let run = project.jarstate("check classes --classpath lib");
    run.expect_status(1)
        .says("1 class not found")
        .omits(PRIVATE);
}

#[test]
fn the_name_of_an_entry_makes_no_file_appear() {
    let project = Project::empty();
    let absolute = project.path("Absolute.class").display().to_string();
    let names = [
        "../Up.class",
        "..\\Back.class",
        "a/../../Round.class",
        &absolute,
    ];
    let classes = names.iter().zip(["A", "B", "C", "D"]);
    let mut entries =
        Vec::from_iter(classes.map(|(name, class)| entry(name, faulty_class(class, "run"))));
    entries.push(entry(
        "WEB-INF/lib/../../../up.jar",
        jar::pack(&shop_entries()),
    ));
    project.jar("work/app.war", entries);
    project.write("temporary/empty.txt", "");
    let before = project.files("");
    let mut command = project.prepare("check app.war --format json");
    command
        .current_dir(project.path("work"))
        .env("TMPDIR", project.path("temporary"));
    let run = run(&mut command).expect_status(1);
    assert_eq!(run.json()["summary"]["classes"], 7);
    assert!(project.files("") == before);
}

/// `reports` covers names of methods and source lines; these are the names that reach warnings,
/// errors and the summary.
#[test]
fn control_characters_in_any_name_are_spelt_out() {
    let name = |letter| format!("{letter}\x1b]0;title\x07\r");
    let project = Project::empty();
    let class = |letter| ClassBuilder::extending(&name(letter), &name('M'));
    let entries = [
        entry(&format!("{}.class", name('D')), "damaged"),
        entry("A.class", class('A').typestate(&name('T')).build()),
        entry("Twin.class", class('A').build()),
        entry(
            "B.class",
            class('B').method([&name('m'), "()V"], &[0xfe], &[]).build(),
        ),
        entry("C.class", class('C').typestate(&name('P')).build()),
        entry(&format!("{}.protocol", name('P')), name('L')),
    ];
    project.jar(&format!("lib/{}.jar", name('J')), entries.clone());
    project.jar(&format!("bad/{}.jar", name('J')), [entries[0].clone()]);
    for command in [
        "check lib",
        "audit lib",
        "check bad",
        "audit lib --format compact",
        "check lib --format json",
        "check lib --format sarif",
    ] {
        let mut jarstate = project.prepare(command);
        // With colours forced, the stream strips nothing by itself.
        jarstate.env("CLICOLOR_FORCE", "1");
        run(&mut jarstate)
            .expect_status(2)
            .says("title")
            .omits("\x1b]")
            .omits("\x07")
            .omits("\r");
    }
}
