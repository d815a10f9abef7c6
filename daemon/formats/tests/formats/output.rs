//! Output appears whole or not at all.

use std::{fs, io::Write, path::Path};

use resolint_formats::OutputFile;

fn write(path: &Path, text: &str) -> OutputFile {
    let mut file = OutputFile::create(path).unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file
}

#[test]
fn without_a_commit_nothing_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lrat");
    write(&path, "old").commit().unwrap();
    drop(write(&path, "new"));
    assert_eq!(fs::read_to_string(path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_error_names_the_target() {
    let folder = tempfile::tempdir().unwrap();
    let error = OutputFile::create(&folder.path().join("absent/a.lrat")).err().unwrap().to_string();
    assert!(error.contains("absent/a.lrat") && !error.contains(".resolint-"), "{error}");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    symlink("target", &link).unwrap();
    write(&link, "old").commit().unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    write(&link, "new").commit().unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_to_string(target).unwrap(), "new");
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_written_to_and_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read_to_string(&path).unwrap());
        write(&path, "text").commit().unwrap();
        assert_eq!(reader.join().unwrap(), "text");
    });
    assert!(!path.is_file());
}
