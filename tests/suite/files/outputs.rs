//! Writes that go wrong must leave every file as it was.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Output};

use crate::cli::folder::Folder;
use crate::common::{BLINKER, checked};

const PROGRAM: &str = env!("CARGO_BIN_EXE_netloom");

fn folder() -> Folder {
    Folder::with("x.loom", BLINKER).and("old.svg", "old")
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(
        [folder.read("x.loom"), folder.read("old.svg")],
        [BLINKER, "old"]
    );
}

/// Runs a script in which `$0` is the program.
fn shell(folder: &Folder, script: &str) -> Output {
    let mut command = Command::new("sh");
    command.args(["-c", script, PROGRAM]).current_dir(&folder.0);
    command.output().unwrap()
}

#[track_caller]
fn assert_refused(output: &Output, cause: &str) {
    let log = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{log}");
    assert!(log.contains(cause) && output.stdout.is_empty(), "{log}");
}

/// Limits each file to 4 KiB, or 8 KiB in some shells. The routed design fits, but its picture does
/// not.
const SMALL_DISK: &str = "ulimit -c 0; ulimit -f 8";

#[test]
fn a_write_to_a_full_disk_changes_nothing() {
    for outputs in ["-o x.loom --svg old.svg", "-o - --svg old.svg"] {
        let folder = folder();
        let script = format!("trap '' XFSZ; {SMALL_DISK}; exec \"$0\" route x.loom {outputs}");
        assert_refused(&shell(&folder, &script), "cannot write old.svg");
        assert_untouched(&folder);
        assert_eq!(folder.files(), ["old.svg", "x.loom"]);
    }
}

#[test]
fn a_kill_during_the_write_changes_nothing() {
    let folder = folder();
    // The system kills the program with SIGXFSZ when a write passes the limit.
    let script = format!("{SMALL_DISK}; exec \"$0\" route x.loom -o x.loom --svg old.svg");
    assert!(shell(&folder, &script).status.signal().is_some());
    assert_untouched(&folder);
    let mut files = folder.files();
    files.retain(|name| !name.starts_with(".netloom-"));
    assert_eq!(files, ["old.svg", "x.loom"]);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /dev/full")]
fn a_full_standard_output_is_an_error() {
    let folder = folder();
    let script = "exec \"$0\" route x.loom -o - --svg old.svg >/dev/full";
    assert_refused(&shell(&folder, script), "No space left");
    assert_untouched(&folder);
}

#[test]
fn a_closed_pipe_does_not_keep_files_from_being_written() {
    for stream in ["", " --json -", " --json /dev/stdout"] {
        let folder = folder();
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(&format!("route x.loom -v{stream}"));
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(0), "{stream}");
        assert!(checked(&folder.read("x.routed.loom")).is_clean());
    }
}

#[test]
fn a_read_only_folder_or_file_is_refused() {
    /// The conventional id of the user `nobody`.
    const NOBODY: u32 = 65534;
    let folder = folder();
    let set_mode = |name, mode| {
        fs::set_permissions(folder.0.path().join(name), Permissions::from_mode(mode)).unwrap();
    };
    set_mode("old.svg", 0o444);
    let log = folder.run("route x.loom --svg old.svg", 2).1;
    assert!(log.contains("old.svg: it is read-only"), "{log}");

    // Root may write anywhere, so under root the user `nobody` runs a copy of the program.
    assert!(shell(&folder, "cp \"$0\" netloom").status.success());
    let mut command = Command::new(folder.0.path().join("netloom"));
    command.args(["route", "x.loom"]).current_dir(&folder.0);
    if fs::metadata(&folder.0).unwrap().uid() == 0 {
        command.uid(NOBODY);
    }
    for (name, mode) in [("netloom", 0o555), ("x.loom", 0o444), (".", 0o555)] {
        set_mode(name, mode);
    }
    let output = command.output().unwrap();
    set_mode(".", 0o755);
    assert_refused(&output, "cannot write x.routed.loom: Permission denied");
    assert_untouched(&folder);
    assert_eq!(folder.files(), ["netloom", "old.svg", "x.loom"]);
}

#[test]
fn paths_may_have_spaces_and_any_letters() {
    let folder = folder();
    let script =
        "mkdir 'für Ω' && cp x.loom 'für Ω/a b.LOOM' && exec \"$0\" route 'für Ω/a b.LOOM'";
    assert!(shell(&folder, script).status.success());
    assert!(checked(&folder.read("für Ω/a b.routed.loom")).is_clean());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /dev/full")]
fn a_lost_summary_is_an_error_only_if_no_file_is_written() {
    let folder = folder();
    assert_refused(
        &shell(&folder, "exec \"$0\" info x.loom >/dev/full"),
        "No space left",
    );
    assert!(
        shell(&folder, "exec \"$0\" route x.loom >/dev/full")
            .status
            .success()
    );
}

#[test]
fn a_descriptor_is_written_to_and_not_replaced() {
    for output in ["/dev/stdout >>", "/dev/stderr 2>>", "/dev/fd/3 3>>"] {
        let folder = folder();
        let script = format!("exec \"$0\" info x.loom --json {output} old.svg");
        assert!(shell(&folder, &script).status.success());
        assert!(folder.read("old.svg").starts_with("old{"), "{output}");
    }
}

#[test]
fn a_descriptor_must_be_open_and_no_input() {
    let folder = folder();
    let info = |rest| {
        shell(
            &folder,
            &format!("exec \"$0\" info x.loom --json /dev/fd/9 {rest}"),
        )
    };
    assert_refused(&info("9<&-"), "cannot write /dev/fd/9");
    assert_refused(&info("9<x.loom"), "cannot write /dev/fd/9");
    assert_untouched(&folder);
}

#[test]
fn a_link_stays_a_link_even_to_a_new_file() {
    let folder = folder();
    let link = |target, name| std::os::unix::fs::symlink(target, folder.0.path().join(name));
    link("new.json", "link").and(link("ring", "ring")).unwrap();
    folder.run("info x.loom --json link", 0);
    assert!(folder.read("new.json").starts_with('{'));
    assert!(folder.run("info x.loom --json ring", 2).1.contains("loop"));
}

#[test]
fn any_output_is_gzipped_if_its_name_says_so() {
    let folder = folder();
    let plain = folder.run("info x.loom --json -", 0).0;
    folder.run("info x.loom --json x.json.gz", 0);
    assert_eq!(
        fs::read(folder.0.path().join("x.json.gz")).unwrap(),
        super::gzipped(&plain)
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs `ulimit -v`")]
fn a_grid_too_large_for_memory_is_refused() {
    let def =
        "VERSION 5.8 ; UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 120000 120000 ) ; END DESIGN";
    let map = format!(
        "height 8192\nwidth 8192\nmap\n{}",
        (".".repeat(8192) + "\n").repeat(8192)
    );
    let lef = include_str!("samples/small.lef");
    let folder = Folder::with("x.def", def)
        .and("x.lef", lef)
        .and("x.map", map);
    for args in [
        "route x.def --lef x.lef --threads 1",
        "path x.map --from 0,0 --to 1,1 --geometry 8",
    ] {
        let script = format!("ulimit -v 900000; exec \"$0\" {args}");
        assert_refused(&shell(&folder, &script), "MiB of memory");
    }
}
