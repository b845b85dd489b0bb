use std::fs;

use lightpath_io::write_atomically;

#[test]
fn a_file_is_replaced_and_not_changed_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let [path, earlier] = ["plan", "earlier"].map(|name| folder.path().join(name));
    write_atomically(&path, "first").unwrap();
    fs::hard_link(&path, &earlier).unwrap();
    write_atomically(&path, "2nd").unwrap();
    assert_eq!([&path, &earlier].map(|path| fs::read_to_string(path).unwrap()), ["2nd", "first"]);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_failure_names_the_path_and_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("folder")).unwrap();
    for path in ["folder", "missing/plan"].map(|name| folder.path().join(name)) {
        assert_eq!(write_atomically(&path, "x").unwrap_err().path, path);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [link, target] = ["link", "target"].map(|name| folder.path().join(name));
    symlink("target", &link).unwrap();
    write_atomically(&link, "first").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    write_atomically(&link, "second").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "second");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_pipe_is_written_and_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read_to_string(&pipe).unwrap());
        write_atomically(&pipe, "plan").unwrap();
        assert_eq!(reader.join().unwrap(), "plan");
    });
    assert!(!pipe.is_file());
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_descriptor_is_written_and_not_replaced() {
    use std::os::fd::AsRawFd;

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "log, ").unwrap();
    write_atomically(format!("/dev/fd/{}", file.as_raw_fd()), "plan").unwrap();
    assert_eq!(fs::read_to_string(&file).unwrap(), "log, plan");
}
