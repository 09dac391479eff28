//! What can be tested only with a fault planted in the library.

use std::fs;
use std::process::ExitCode;

use serde_json::Value;
use tempfile::TempDir;

use crate::classfile::builder::ClassBuilder;

#[test]
fn an_internal_failure_is_reported_and_loses_no_other_result() {
    const LOCK_NULL: [u8; 3] = [0x01, 0xc2, 0xb1];
    let mut class = ClassBuilder::new("A");
    for name in ["failsInAnalysis", "failsInLowering", "sound"] {
        class.method([name, "(Ljava/lang/Object;)V"], &LOCK_NULL, &[]);
    }
    let folder = TempDir::new().unwrap();
    let [input, output] = ["A.class", "report.json"].map(|name| folder.path().join(name));
    fs::write(&input, class.build()).unwrap();

    let words = ["jarstate", "check", "--no-config", "--output"].map(Into::into);
    let status = super::run(
        words
            .into_iter()
            .chain([output.clone().into(), input.into()]),
    );

    assert_eq!(status, ExitCode::from(2));
    let report: Value = serde_json::from_slice(&fs::read(output).unwrap()).unwrap();
    assert_eq!(report["findings"][0]["method"], "sound");
    let skipped = report["summary"]["unreadable"].as_array().unwrap();
    for method in ["A.failsInAnalysis", "A.failsInLowering"] {
        let item = skipped
            .iter()
            .map(Value::to_string)
            .find(|item| item.contains(method));
        assert!(
            item.is_some_and(|item| item.contains("internal failure")),
            "{report}"
        );
    }
}
