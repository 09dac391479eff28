//! Programs on generated endpoints, checked and then run on loopback.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::{Project, Running, repository};

fn example(name: &str, module: &str) -> Project {
    let folder = repository("jars/examples/scribble").join(name);
    let project = Project::empty();
    project.copy(&folder, &format!("src/{name}"));
    project.generate(&fs::read_to_string(folder.join(module)).unwrap(), &[]);
    project.compile_and_check();
    project
}

#[test]
fn three_roles_run_as_three_jvms() {
    let project = example("haggle", "Haggle.scr");
    let pairs = ["Buyer.Courier", "Buyer.Seller", "Courier.Seller"];
    let run = |buyer| project.run_together(&pairs, [buyer, "haggle.Seller", "haggle.Courier"]);
    assert_eq!(
        run("haggle.Buyer 75").concat(),
        "got the lamp for 75\nsold for 75\ndrove to 1 Mill Lane\n"
    );
    assert_eq!(
        run("haggle.Buyer 20").concat(),
        "left at 60\nno sale\nstayed home\n"
    );
}

#[test]
fn the_smtp_client_delivers_to_a_real_server() {
    let project = example("smtp", "Smtp.scr");
    // Debian's python3-aiosmtpd is installed for this interpreter, whichever comes first on PATH.
    let script = repository("tests/it/scribble/smtp_server.py");
    let mut server = Running::start(
        Command::new("/usr/bin/python3")
            .arg(script)
            .stdout(Stdio::piped()),
    );
    let mut lines = BufReader::new(server.take_stdout()).lines();
    let mut next_line = || {
        lines
            .next()
            .expect("is python3-aiosmtpd installed?")
            .unwrap()
    };
    let port = next_line();
    project.write("mail.txt", "Subject: Hello\n\n.\nBye\n");
    let send = |recipients: &str| {
        let program = format!("smtp.Client 127.0.0.1 {port} mail.txt me@a.test {recipients}");
        project.run_together(&[], [&program]).concat()
    };

    let replies = send("nobody@b.test");
    assert!(
        replies.ends_with("550 No such user\n221 Bye\nnot sent\n"),
        "{replies}"
    );
    let replies = send("nobody@b.test ada@b.test nobody@b.test ben@b.test");
    assert!(replies.contains("\n250-8BITMIME\n"), "{replies}");
    assert!(
        replies.ends_with("250 Queued\n221 Bye\nsent\n"),
        "{replies}"
    );
    assert_eq!(
        next_line(),
        r"me@a.test ada@b.test ben@b.test b'Subject: Hello\r\n\r\n.\r\nBye\r\n'"
    );
}

#[test]
fn the_file_proxy_must_drain_a_pending_reply() {
    let project = example("remote", "Remote.scr");
    let programs = ["remote.Head steps absent motto", "remote.Server"];
    assert_eq!(
        project.run_together(&["C.S"], programs).concat(),
        "steps: Open.\n...\nmotto: Mind the state.\nfiles: motto steps\n"
    );

    let proxy = "src/remote/RemoteFile.java";
    let choice = "channel.send_CLOSEToS();";
    let forgetful = project
        .read(proxy)
        .replace("next(); // Drains the reply.", "pending = false;")
        .replace(choice, &format!("{choice} // expect: illegal-call"));
    project.write(proxy, &forgetful);
    project.compile_and_check();
}

#[test]
fn a_peer_that_misbehaves_is_a_clear_exception() {
    let project = Project::empty();
    let module = "module mishaps.P; local protocol P(self C, role S) { count(int) from S; }";
    project.generate(module, &[]);
    project.write("src/mishaps/Mishaps.java", include_str!("Mishaps.java"));
    project.compile_strictly();
    let output = project.run_together(&[], ["mishaps.Mishaps"]).concat();
    assert_eq!(
        output.replace("C could not receive count from S: ", "! "),
        "7
! the peer closed the connection
! unexpected label 'other?'
! a message of 4294967295 bytes is over the limit of 64
! the message is cut short
! cannot make a java.lang.Integer from its text
! the message has too many values
C may not receive count from S once its session is over
"
    );
}
