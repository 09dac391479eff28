//! Compiles `protocols/` into the program, with an index from packages to the stubs that cover them.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, error, fs, io};

fn main() -> Result<(), Box<dyn error::Error>> {
    println!("cargo::rerun-if-changed=protocols");
    let mut names = BTreeSet::new();
    collect(Path::new("protocols"), "", &mut names)?;

    let (mut files, mut stubs) = (String::new(), BTreeSet::new());
    for (index, name) in names.iter().enumerate() {
        let path = format!("/protocols/{name}");
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        writeln!(files, "({name:?}, {text}),")?;
        if name.ends_with(".astub") {
            let text = fs::read_to_string(&path[1..])?;
            stubs.extend(packages(&text).map(|package| (package, index)));
        }
    }

    let stubs = Vec::from_iter(stubs);
    let code = format!(
        "/// Each file's path below `protocols/` and its text, sorted by path.
        static FILES: &[(&str, &str)] = &[{files}];
        /// Packages, sorted, each with the index of a stub that has a section for it.
        static STUBS: &[(&str, usize)] = &{stubs:?};"
    );
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    Ok(fs::write(folder.join("built_in.rs"), code)?)
}

fn collect(folder: &Path, prefix: &str, names: &mut BTreeSet<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{name}/"), names)?;
        } else if [".protocol", ".config", ".astub"]
            .iter()
            .any(|kind| name.ends_with(kind))
        {
            names.insert(name);
        }
    }
    Ok(())
}

fn packages(stub: &str) -> impl Iterator<Item = String> {
    stub.lines()
        .filter_map(|line| line.strip_prefix("package ")?.split(';').next())
        .map(|package| package.replace('.', "/"))
}
