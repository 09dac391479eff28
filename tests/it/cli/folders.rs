//! Auditing a folder of jars.

use crate::support::{Project, jarstate, run};

#[test]
fn each_jar_gets_a_row_and_sees_its_neighbours() {
    let shop = Project::shop();
    for (jar, class) in [
        ("cart", "Cart"),
        ("order", "Order"),
        ("receipts", "Receipts"),
    ] {
        let entries = shop
            .files("classes")
            .into_iter()
            .filter(|(name, _)| name.contains(class));
        shop.jar(&format!("lib/{jar}.jar"), entries);
    }
    shop.jar("lib/sources.jar", shop.files("src"));
    let run = shop.jarstate("audit lib --format json").expect_status(1);
    assert_eq!(
        run.each("archive"),
        ["cart.jar", "receipts.jar", "cart.jar", "receipts.jar"]
    );
    shop.jarstate("audit lib")
        .says("\ncart.jar ")
        .says("\norder.jar ")
        .says("\nreceipts.jar ");
}

#[test]
fn versions_of_one_library_are_audited_apart() {
    let shop = Project::shop();
    shop.jar("repository/1.0/shop.jar", shop.files("classes"));
    shop.jar("repository/2.0/shop.jar", shop.files("classes"));
    let run = shop.jarstate("audit repository --rules illegal-call --format json");
    assert_eq!(
        run.each("archive"),
        ["repository/1.0/shop.jar", "repository/2.0/shop.jar"]
    );
}

#[test]
fn a_damaged_jar_stops_no_other() {
    let shop = Project::shop();
    shop.write("lib/broken.jar", "no zip file");
    shop.jar("lib/shop.jar", shop.files("classes"));
    let run = shop.jarstate("audit lib").expect_status(2);
    run.says("broken.jar")
        .says("3 errors, 1 warning in 3 classes (1 unreadable)");
}

#[test]
fn a_folder_of_jars_without_classes_is_an_error() {
    let shop = Project::shop();
    shop.jar("lib/sources.jar", shop.files("src"));
    shop.jarstate("audit lib")
        .expect_status(2)
        .says("no classes in lib");
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_progress_bar_and_a_pipe_does_not() {
    let shop = Project::shop();
    shop.jar("lib/shop.jar", shop.files("classes"));
    // util-linux's `script` runs a command on a pseudo-terminal.
    let mut on_terminal = shop.command("script");
    on_terminal
        .args(["--quiet", "--return", "--command"])
        .args(["stty cols 80; \"$PROGRAM\" audit lib", "/dev/null"])
        .env("PROGRAM", jarstate().get_program())
        .env("TERM", "xterm")
        .env_remove("NO_COLOR");
    run(&mut on_terminal)
        .expect_status(1)
        .says("% 1/1 shop.jar");
    assert_eq!(shop.jarstate("audit lib").stderr, "");
}
