//! Follows `docs/tutorial.md` as a reader would, in an empty folder.
//!
//! - In a `console` block, each line that starts with `$ ` is run by a shell of its own, must
//!   succeed, and must print the lines that follow it.
//! - Any other block is saved as a file if the text before it ends in that file's name, in
//!   backquotes, and a colon. Otherwise it is only for reading.
//!
//! With `JARSTATE_BLESS=1` the page is rewritten with the output that the commands give.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::{Jdk, Project, jarstate, repository, run};

const FENCE: &str = "\n```";

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let path = repository("docs/tutorial.md");
    let page = fs::read_to_string(&path).unwrap();
    assert!(page.contains("```console\n$ "), "the page has no commands");
    let replayed = replay(&page);
    if env::var_os("JARSTATE_BLESS").is_some() {
        return fs::write(path, replayed).unwrap();
    }
    for (shown, actual) in page.split(FENCE).zip(replayed.split(FENCE)) {
        assert!(
            shown == actual,
            "the page shows:\n{shown}\n\nbut the output is:\n{actual}\n\nJARSTATE_BLESS=1 accepts it"
        );
    }
}

/// Returns the page with the real output in its `console` blocks.
fn replay(page: &str) -> String {
    let project = Project::empty();
    // Text and code blocks take turns.
    let mut parts: Vec<_> = page.split(FENCE).map(str::to_owned).collect();
    for pair in parts.chunks_exact_mut(2) {
        let (language, code) = pair[1].split_once('\n').unwrap();
        if language == "console" {
            let commands = code.lines().filter_map(|line| line.strip_prefix("$ "));
            let transcript: String = commands.map(|it| execute(it, &project)).collect();
            pair[1] = format!("console\n{}", transcript.trim_end());
        } else if let Some(name) = file_name(&pair[0]) {
            project.write(name, format!("{code}\n"));
        }
    }
    parts.join(FENCE)
}

fn file_name(text: &str) -> Option<&str> {
    let (_, name) = text.trim_end().strip_suffix("`:")?.rsplit_once('`')?;
    Some(name)
}

fn execute(command: &str, project: &Project) -> String {
    let binary = jarstate();
    let tools = [
        Path::new(binary.get_program()).parent().unwrap().to_owned(),
        Jdk::standard().home.join("bin"),
    ];
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(tools.into_iter().chain(env::split_paths(&inherited)));
    let mut shell = Command::new("bash");
    shell.args(["-c", &format!("exec 2>&1; {command}")]);
    shell
        .current_dir(project.path(""))
        .env("PATH", path.unwrap());
    shell
        .env("JARSTATE_REPO", repository(""))
        .env_remove("CLICOLOR_FORCE");
    let output = run(&mut shell).expect_status(0).stdout;
    format!("$ {command}\n{output}")
}
