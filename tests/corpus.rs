//! Real files, from the folder that `HUFZ_CORPUS` names. docs/development.md says what it holds.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hufz::{Method, Options};

const NEEDS: &str = "HUFZ_CORPUS should name the corpus folder";

/// Every file as it is, and the contents of those packed with xz as well.
fn corpus() -> Vec<(PathBuf, Vec<u8>)> {
    fn gather(folder: &Path, files: &mut Vec<(PathBuf, Vec<u8>)>) {
        for path in fs::read_dir(folder).expect(NEEDS).map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                gather(&path, files);
                continue;
            } else if path.extension().is_some_and(|extension| extension == "xz") {
                let unpacked = Command::new("xz").arg("-dc").arg(&path).output().expect("xz should be installed");
                assert!(unpacked.status.success());
                files.push((path.with_extension(""), unpacked.stdout));
            }
            files.push((path.clone(), fs::read(path).unwrap()));
        }
    }
    let mut files = Vec::new();
    gather(Path::new(&std::env::var_os("HUFZ_CORPUS").expect(NEEDS)), &mut files);
    assert!(!files.is_empty(), "{NEEDS}");
    files
}

fn check_level(level: u32) {
    // Auto considers block sorting from level 7, and the adaptive method never.
    let is_rival = |method| method != Method::Adaptive && (method != Method::Bwt || level >= 7);
    for (path, original) in corpus() {
        let size = |&method: &Method| {
            let packed = hufz::compress(&original, &Options::new().method(method).level(level).threads(0)).unwrap();
            assert!(hufz::expand(&packed).unwrap() == original, "{} with {method}", path.display());
            (method, packed.len())
        };
        let sizes = Vec::from_iter(Method::ALL.iter().filter(|&&method| level == 3 || is_rival(method)).map(size));
        let least = |counts: &dyn Fn(Method) -> bool| {
            sizes.iter().filter(|size| counts(size.0)).map(|size| size.1).min().unwrap()
        };
        let (auto, best) = (least(&|method| method == Method::Auto), least(&is_rival));
        assert!(auto <= best + (best / 50).max(32), "auto is not near the best on {}: {sizes:?}", path.display());
    }
}

#[test]
#[ignore = "needs the corpus and xz"]
fn every_file_round_trips_and_auto_is_near_the_best_at_the_fastest_level() {
    check_level(1);
}

#[test]
#[ignore = "needs the corpus and xz"]
fn every_file_round_trips_and_auto_is_near_the_best_at_the_default_level() {
    check_level(3);
}

#[test]
#[ignore = "needs the corpus and xz"]
fn every_file_round_trips_and_auto_is_near_the_best_at_the_best_level() {
    check_level(9);
}

#[cfg(feature = "cli")]
#[test]
#[ignore = "needs the corpus and gzip"]
fn other_programs_z_files_expand_to_what_gzip_gives() {
    let folder = Path::new(&std::env::var_os("HUFZ_CORPUS").expect(NEEDS)).join("dot-z");
    let paths: Vec<PathBuf> = fs::read_dir(folder).expect(NEEDS).map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty(), "{NEEDS}");
    for path in paths {
        let [ours, theirs] = [env!("CARGO_BIN_EXE_hufz"), "gzip"]
            .map(|program| Command::new(program).arg("-dc").arg(&path).output().unwrap());
        assert!(ours.status.success() && theirs.status.success() && ours.stdout == theirs.stdout, "{}", path.display());
    }
}
