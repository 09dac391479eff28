//! Protocol, stub, config and TOML files give the same result however an editor saved them.

use super::*;

/// `Cafe_` becomes `Café` after compiling, since javac names its files by the locale.
const SOURCE: &str = r#"
class Cafe_ {
  void öffnen(int weit, int lang) {}
  void schließen() {}
  native void übergeben(Cafe_ café);

  static void use() {
    Cafe_ café = new Cafe_();
    café.übergeben(café);
    new Cafe_().schließen();
  }
}"#;

/// Each has names beyond ASCII, trailing commas, and a character that Latin-1 lacks.
const FILES: [(&str, &str); 4] = [
    (
        "jarstate.toml",
        "# 5 €\npaths = ['classes',]\nprotocols = [\n  'für später',\n]\nformat = 'json'\n",
    ),
    ("für später/café.config", "Café = Tür.protocol,\n# 5 €\n"),
    (
        "für später/Tür.protocol",
        "typestate Tür { // 5 €
           Zu = { void öffnen(int, int,): Geöffnet, }
           Geöffnet = { void schließen(): end, }
         }\n",
    ),
    (
        "für später/café.astub",
        "import jarstate.lib.Requires; // 5 €
         class Café {
           void übergeben(@Requires({\"Geöffnet\",}) Café café);
         }\n",
    ),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn saved_forms(text: &str) -> [(&'static str, Vec<u8>); 8] {
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let windows_1252 = |c| if c == '€' { 0x80 } else { c as u8 };
    [
        ("UTF-8 with a mark", marked.clone().into()),
        ("CRLF", crlf.clone().into()),
        ("no last line end", text.trim_end().into()),
        (
            "UTF-16LE with CRLF",
            utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes),
        ),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", crlf.chars().map(windows_1252).collect()),
    ]
}

#[test]
fn every_saved_form_of_every_file_gives_the_same_report() {
    let project = Project::empty();
    project.write("src/Use.java", SOURCE);
    project.compile(&["-g"]);
    let mut class = project.files("classes").remove(0).1;
    jar::replace(&mut class, b"Cafe_", "Café".as_bytes());
    project.write("classes/Cafe_.class", class);
    FILES
        .iter()
        .for_each(|(name, text)| project.write(name, text));

    let clean = project.jarstate("check").expect_status(1).says("Geöffnet");
    assert_eq!(clean.each("rule"), ["illegal-call", "contract-violation"]);
    for (name, text) in FILES {
        for (form, bytes) in saved_forms(text) {
            project.write(name, bytes);
            assert_eq!(project.jarstate("check"), clean, "{name}: {form}");
        }
    }
}

#[test]
fn a_protocol_in_a_jar_may_be_in_any_of_these_forms() {
    let mut entries = shop_entries();
    let index = entries
        .iter()
        .position(|(name, _)| name.ends_with(".protocol"))
        .unwrap();
    let text = format!("{}// 5 €\n", str::from_utf8(&entries[index].1).unwrap());
    for (form, bytes) in saved_forms(&text) {
        entries[index].1 = bytes;
        assert_eq!(&check_jar(&entries), clean_run(), "{form}");
    }
}

#[test]
fn a_file_that_cannot_be_decoded_is_named_with_the_cause() {
    let files: [(&[u8], _); 3] = [
        (b"\xFF\xFE\0\0t\0\0\0", "UTF-32; save it as UTF-8"),
        (b"\xFF\xFEt\0y", "half a character"),
        (b"PK\x03\x04\0\0\0\0", "not text"),
    ];
    for (name, status) in [
        ("classes/shop/Order.protocol", 1),
        ("specs/a.astub", 1),
        ("specs/a.config", 1),
        ("jarstate.toml", 2),
    ] {
        for (bytes, cause) in files {
            let shop = Project::shop();
            shop.write("specs/empty.txt", "");
            shop.write(name, bytes);
            let run = shop.jarstate("check classes --protocols specs");
            run.expect_status(status)
                .says(name.rsplit('/').next().unwrap())
                .says(cause);
        }
    }
}

#[test]
fn a_protocol_folder_may_have_litter_and_upper_case_extensions() {
    let shop = Project::shop();
    std::fs::remove_file(shop.path("classes/shop/Order.protocol")).unwrap();
    shop.write("specs/ORDER.PROTOCOL", shop.read("src/shop/Order.protocol"));
    shop.write("specs/SHOP.CONFIG", "shop.Order=ORDER.PROTOCOL");
    for litter in ["specs/._SHOP.CONFIG", "specs/__MACOSX/a.astub"] {
        shop.write(litter, b"\0\x05\x16\x07Mac OS X");
    }
    assert_shop_findings(&shop.jarstate("check classes --protocols specs --format json"));
}
