//! Archives that keep their classes elsewhere than at the root.

use super::*;

fn library(class: &str) -> Vec<u8> {
    jar::pack(&[entry(&format!("{class}.class"), faulty_class(class, "run"))])
}

/// The shop's classes that use `Order`, and a jar with `Order` and its protocol.
fn application(root: &str) -> Vec<Entry> {
    let (order, rest): (Vec<_>, _) = shop_entries()
        .into_iter()
        .partition(|(name, _)| name.contains("Order"));
    let mut entries = below(&format!("{root}/classes"), rest);
    entries.push(entry(&format!("{root}/lib/order.jar"), jar::pack(&order)));
    entries
}

#[test]
fn a_war_has_its_classes_and_its_libraries() {
    let mut entries = application("WEB-INF");
    entries.push(entry("applets/unused.jar", library("Applet")));
    assert_shop_findings(&check_file("app.war", &jar::pack(&entries), ""));

    entries.push(entry("WEB-INF/lib/faulty.jar", library("Faulty")));
    let run = check_file("APP.WAR", &jar::pack(&entries), "--include Faulty");
    assert_eq!(run.each("archive"), ["APP.WAR!WEB-INF/lib/faulty.jar"]);
}

#[test]
fn an_unpacked_war_is_read_alike() {
    let project = Project::empty();
    for (name, bytes) in below("webapp", application("WEB-INF")) {
        project.write(&name, bytes);
    }
    assert_shop_findings(&project.jarstate("check webapp --format json"));
}

#[test]
fn an_ear_has_the_archives_in_it() {
    let ear = jar::pack(&[entry("web.war", jar::pack(&application("WEB-INF")))]);
    let run = check_file("app.ear", &ear, "");
    assert_shop_findings(&run);
    assert_eq!(run.each("archive"), ["app.ear!web.war"; 4]);
}

#[test]
fn a_spring_boot_jar_is_read_without_its_launcher() {
    let launcher = "org/springframework/boot/loader/JarLauncher";
    let mut entries = application("BOOT-INF");
    entries.push(entry(
        &format!("{launcher}.class"),
        faulty_class(launcher, "main"),
    ));
    assert_shop_findings(&check_jar(&entries));
}

#[test]
fn a_jar_among_the_resources_of_a_jar_is_left_alone() {
    let entries = shop_with([entry("samples/faulty.jar", library("Faulty"))]);
    assert_eq!(&check_jar(&entries), clean_run());
}

#[test]
fn a_jmod_has_its_classes_below_a_header() {
    let mut entries = below("classes", shop_entries());
    entries.push(entry("lib/Sample.class", faulty_class("Sample", "run")));
    let jmod = [&b"JM\x01\0"[..], &jar::pack(&entries)].concat();
    assert_shop_findings(&check_file("shop.jmod", &jmod, ""));
}

#[test]
fn a_jmod_of_the_jdk_is_read_whole() {
    let jmod = jdk_module("java.sql");
    let is_class = |(name, _): &&Entry| name.ends_with(".class") && !name.contains("module-info");
    let classes = jar::unpack(&jmod).iter().filter(is_class).count();
    let run = check_file(
        "java.sql.jmod",
        &std::fs::read(jmod).unwrap(),
        "--fail-on never",
    );
    assert_eq!(run.expect_status(0).json()["summary"]["classes"], classes);
}

#[test]
fn a_class_file_has_the_protocol_beside_it() {
    let shop = Project::shop();
    let run = shop.jarstate("check classes/shop/Cart.class classes/shop/Order.class --format json");
    assert_eq!(run.each("rule"), ["illegal-call", "incomplete-protocol"]);
}

#[test]
fn a_multi_release_jar_gives_the_newest_version_up_to_the_release() {
    let versions = [
        ("", "base"),
        ("META-INF/versions/9/", "nine"),
        ("META-INF/versions/17/", "seventeen"),
    ];
    let class = |(folder, method)| entry(&format!("{folder}A.class"), faulty_class("A", method));
    let mut entries = Vec::from(versions.map(class));
    assert_eq!(
        check_jar(&entries).each("method"),
        ["base"],
        "without a manifest"
    );

    entries.push(entry(
        "META-INF/MANIFEST.MF",
        "Manifest-Version: 1.0\r\nMulti-Release: true\r\n\r\n",
    ));
    for (options, method) in [
        ("", "seventeen"),
        ("--release 17", "seventeen"),
        ("--release 16", "nine"),
        ("--release 8", "base"),
    ] {
        let run = check_file("app.jar", &jar::pack(&entries), options);
        assert_eq!(run.each("method"), [method], "{options}");
        assert!(summary_list(&run, "input_warnings").is_empty());
    }
}
