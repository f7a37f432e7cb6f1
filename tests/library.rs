//! The public Rust items. This is a process of its own, since it changes the working directory.

use arcpress::Submission;

#[test]
fn a_dash_names_a_file_and_not_stdout() {
    let folder = tempfile::tempdir().unwrap();
    std::env::set_current_dir(folder.path()).unwrap();
    Submission::default().write("-").unwrap();
    assert_eq!(std::fs::read_to_string(folder.path().join("-")).unwrap(), "{}\n");
}
