//! Each way in which saving, renaming or exporting could lose a file, on the real binary.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown, symlink};

use rustix::fs::{XattrFlags, getxattr, setxattr};

use super::common::{BAKERY, Desk, ESC, SEESAW, ctrl};
use super::driver::BINARY;

#[test]
fn a_save_with_no_room_says_so_and_harms_neither_file_nor_text() {
    let desk = Desk::with("bakery.toml", BAKERY);
    // Writes fail beyond the limit on file size just as they do on a full disk.
    let mut workbench =
        desk.launch("sh", &["-c", &format!("ulimit -f 0; exec '{BINARY}' bakery.toml")]);
    workbench.wait_for("q quit").press("e# new\r").shows("No recovery copy can be kept");
    workbench
        .press(&ctrl('s'))
        .shows("Not saved: cannot write bakery.toml")
        .shows("bakery.toml*")
        .shows("# new");
    workbench.press(ESC).press("qs").shows("Not saved");
    assert!(workbench.ended().is_none());
    assert_eq!(desk.read("bakery.toml"), BAKERY);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn a_file_that_cannot_be_opened_is_refused_before_the_screen_is_taken() {
    let desk = Desk::new();
    let mut workbench = desk.launch(BINARY, &["missing.mps"]);
    assert_eq!(workbench.wait_for("there is no file or folder missing.mps").end().exit_code(), 2);
    assert!(!workbench.output().contains("?1049h"));
}

#[test]
fn a_save_after_a_rename_still_asks_about_a_change_on_disk() {
    let desk = Desk::with("a.toml", SEESAW);
    let mut workbench = desk.open(&["a.toml"]);
    workbench.press("e# mine\r").press(ESC);
    desk.write("a.toml", BAKERY);
    workbench.press("Mb\r").shows("inpa b.toml*").press("s").shows("overwrite it");
    assert_eq!(desk.read("b.toml"), BAKERY);
}

#[test]
fn a_link_is_not_renamed_onto_its_target_or_out_of_reach_of_it() {
    let desk = Desk::with("real.toml", SEESAW);
    symlink("real.toml", desk.path("link.toml")).unwrap();
    fs::create_dir(desk.path("below")).unwrap();
    let mut workbench = desk.open(&["link.toml"]);
    workbench.press("Mreal\ry");
    assert_eq!(desk.read("real.toml"), SEESAW);
    workbench.shows("is the same file").press("Mbelow/link\r").shows("would lead nowhere");
    assert_eq!(desk.read("link.toml"), SEESAW);
}

#[test]
fn quitting_notices_a_file_that_was_deleted_outside() {
    let desk = Desk::with("a.toml", SEESAW);
    let mut workbench = desk.open(&["a.toml"]);
    fs::remove_file(desk.path("a.toml")).unwrap();
    assert!(workbench.press("q").shows("No longer on disk: a.toml").send("s").end().success());
    assert_eq!(desk.read("a.toml"), SEESAW);
}

#[test]
fn saving_keeps_hard_links_as_the_text_grows_and_shrinks() {
    let desk = Desk::with("a.toml", SEESAW);
    fs::hard_link(desk.path("a.toml"), desk.path("twin.toml")).unwrap();
    let mut workbench = desk.open(&["a.toml"]);
    workbench.press("e").paste("# new\n").press(ESC).press("s");
    assert_eq!(desk.read("twin.toml"), format!("# new\n{SEESAW}"));
    workbench.press("us");
    assert_eq!(desk.read("twin.toml"), SEESAW);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn a_save_in_place_with_no_room_leaves_the_file_whole() {
    let desk = Desk::with("a.toml", SEESAW);
    fs::hard_link(desk.path("a.toml"), desk.path("twin.toml")).unwrap();
    // One block holds the old text and not the new.
    let mut workbench = desk.launch("sh", &["-c", &format!("ulimit -f 1; exec '{BINARY}' a.toml")]);
    workbench.wait_for("q quit").press("e").paste(&"# new\n".repeat(400));
    workbench.press(&ctrl('s')).shows("Not saved");
    assert_eq!(desk.read("twin.toml"), SEESAW);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn saving_keeps_the_owner_the_group_and_extended_attributes() {
    let desk = Desk::with("a.toml", SEESAW);
    let path = desk.path("a.toml");
    // Only root can give a file away, and not every file system has attributes.
    let _ = chown(&path, Some(1234), Some(5678));
    let _ = setxattr(&path, "user.origin", b"the board", XattrFlags::empty());
    let identity = || {
        let (about, mut value) = (path.metadata().unwrap(), [0; 9]);
        (about.uid(), about.gid(), getxattr(&path, "user.origin", &mut value[..]), value)
    };
    let before = identity();
    desk.open(&["a.toml"]).press(&format!("e# new\r{}", ctrl('s'))).shows("Saved");
    assert_eq!(identity(), before);
}

#[test]
fn a_utf8_file_with_a_stray_byte_is_saved_ungarbled() {
    let desk = Desk::new();
    let start = ["# Zürich ≤ Genève\n# caf".as_bytes(), b"\xE9\n"].concat();
    desk.write("a.toml", [&start, SEESAW.as_bytes()].concat());
    let mut workbench = desk.open(&["a.toml"]);
    workbench.shows("# Zürich ≤ Genève").press("e# 漢\r").press(&ctrl('r'));
    workbench.press(ESC).press("1").shows("the byte 0xE9 on line 2").press("s");
    assert_eq!(desk.read("a.toml"), format!("# 漢\n# Zürich ≤ Genève\n# café\n{SEESAW}"));
}

#[test]
fn an_export_never_replaces_the_problem_or_its_data_or_takes_a_foreign_name() {
    let text = "parameters.c = { over = '1..1', file = 'c.csv' }\nvariables.x.max = 1\n\
                objectives.o.maximize = 'c[1] * x'\n";
    let desk = Desk::with("p.toml", text);
    desk.write("c.csv", "i,c\n1,5\n");
    desk.write("set.csv", "i,c\n1,6\n");
    symlink("p.toml", desk.path("p.md")).unwrap();
    let mut workbench = desk.open(&["p.toml", "--set", "parameters.c.file=set.csv"]);
    workbench.press("r");
    for (name, refusal) in [
        ("c.csv", "is a data file"),
        ("set.csv", "is a data file"),
        ("p.md", "is the problem itself"),
        ("plan.pdf", "cannot be written as .pdf"),
    ] {
        workbench.press(&format!("X{name}\r")).shows(refusal).press(ESC);
    }
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 4);
}
