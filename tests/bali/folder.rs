//! The layout of a repository in a folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;
use vmgen::hosts::bali::{BaliHost, FolderRepository, Repository, Shelf};

use crate::driver::{attribute, data, parse, refusal, seeded_host};

const CITATION: &str = "[$tag: #ABCD, $version: v1]";

fn host_in(folder: &Path) -> BaliHost {
    seeded_host().with_repository(FolderRepository::open(folder).unwrap())
}

/// The contents of each file but the lock, by its path below the folder.
fn files(folder: &Path) -> BTreeMap<PathBuf, String> {
    let mut files = BTreeMap::new();
    let mut pending = vec![folder.to_owned()];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(
                fs::read_dir(path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
        } else if !path.ends_with("lock") {
            files.insert(
                path.strip_prefix(folder).unwrap().to_owned(),
                fs::read_to_string(&path).unwrap(),
            );
        }
    }
    files
}

fn copy_of_format_1() -> TempDir {
    let folder = TempDir::new().unwrap();
    for (path, contents) in files(&data("format-1")) {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    folder
}

#[test]
fn format_1_is_written() {
    let folder = TempDir::new().unwrap();
    let mut draws = 0;
    let mut host = host_in(folder.path()).with_randomness(move || {
        draws += 1;
        draws
    });
    let bag = parse("/demo/inbox/v1");
    host.save_document(&parse("[$line: \"a draft\"]($tag: #ABCD, $version: v1)"))
        .unwrap();
    host.ensure_bag(&bag, None).unwrap();
    host.post_message(&bag, &parse("[$n: 1]")).unwrap();
    host.take_message(&bag).unwrap();
    host.post_message(&bag, &parse("[$n: 2]")).unwrap();
    assert_eq!(files(folder.path()), files(&data("format-1")));
}

#[test]
fn format_1_is_read() {
    let folder = copy_of_format_1();
    let mut host = host_in(folder.path());
    assert_eq!(
        host.load_document(&parse(CITATION)).unwrap(),
        parse("[$line: \"a draft\"]")
    );
    let bag = parse("/demo/inbox/v1");
    assert_eq!(
        attribute(&host.take_message(&bag).unwrap().unwrap(), "$n"),
        parse("2")
    );
    assert!(host.take_message(&bag).unwrap().is_none());
}

#[test]
fn another_format_is_refused() {
    let folder = copy_of_format_1();
    fs::write(folder.path().join("format"), "Bali repository, format 2\n").unwrap();
    let error = FolderRepository::open(folder.path()).unwrap_err();
    assert_eq!(error.kind(), std::io::ErrorKind::InvalidData);
}

#[test]
fn a_write_that_was_cut_short_leaves_no_trace() {
    let folder = copy_of_format_1();
    fs::write(
        folder.path().join("incoming"),
        "[\n    $line: \"half of a very much longer dra",
    )
    .unwrap();
    let mut host = host_in(folder.path());
    assert_eq!(
        host.load_document(&parse(CITATION)).unwrap(),
        parse("[$line: \"a draft\"]")
    );
    host.save_document(&parse("[:]($tag: #ABCD, $version: v1)"))
        .unwrap();
    assert_eq!(host.load_document(&parse(CITATION)).unwrap(), parse("[:]"));
}

#[test]
fn every_change_waits_for_the_lock() {
    let changes: [fn(&mut FolderRepository); 4] = [
        |it| it.write(&Shelf::Drafts, "key", "new").unwrap(),
        |it| {
            assert!(
                it.transfer(&Shelf::Drafts, &Shelf::Contracts, "key")
                    .unwrap()
            )
        },
        |it| assert!(it.remove(&Shelf::Drafts, "key").unwrap()),
        |it| it.clear(&Shelf::Drafts).unwrap(),
    ];
    for change in changes {
        let folder = TempDir::new().unwrap();
        let mut repository = FolderRepository::open(folder.path()).unwrap();
        repository.write(&Shelf::Drafts, "key", "old").unwrap();
        let before = files(folder.path());
        let lock = fs::File::open(folder.path().join("lock")).unwrap();
        lock.lock().unwrap();
        let changer = thread::spawn(move || change(&mut repository));
        // A change that ignored the lock would most likely be done by then.
        thread::sleep(Duration::from_millis(50));
        assert_eq!(files(folder.path()), before);
        lock.unlock().unwrap();
        changer.join().unwrap();
        assert_ne!(files(folder.path()), before);
    }
}

#[test]
fn a_damaged_record_raises_an_exception() {
    let folder = copy_of_format_1();
    let draft = files(folder.path())
        .into_keys()
        .find(|path| path.starts_with("drafts"))
        .unwrap();
    fs::write(folder.path().join(draft), "[1, 2").unwrap();
    assert_eq!(
        refusal(host_in(folder.path()).load_document(&parse(CITATION))),
        "$unexpected"
    );
}

#[test]
fn no_name_leaves_the_folder() {
    let outer = TempDir::new().unwrap();
    let mut repository = FolderRepository::open(&outer.path().join("a/b/repository")).unwrap();
    for key in [
        "../../x",
        "/../x",
        "..",
        "",
        "a\\..\\x",
        "x\0",
        "X",
        "x",
        &"x".repeat(5000),
    ] {
        let shelf = Shelf::Waiting(key.to_owned());
        assert!(repository.create(&shelf, key, key).unwrap());
        assert_eq!(repository.read(&shelf, key).unwrap().as_deref(), Some(key));
    }
    assert!(
        files(outer.path())
            .keys()
            .all(|path| path.starts_with("a/b/repository"))
    );
}
