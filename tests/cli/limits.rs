//! Too little memory, too few descriptors, and being process 1.

use std::io::Write;

use rustix::process::{Pid, Signal, kill_process};

use crate::data::{MIB, text};
use crate::sandbox::{Outcome, Sandbox, spawn_piped};

/// The least `ulimit -v`, to the next MiB, under which the program gets as far as its own code.
fn kib_to_start(sandbox: &Sandbox) -> usize {
    let starts = |kib: &usize| sandbox.shell(&format!("ulimit -v {kib}; hufz --version")).code == Some(0);
    (4096..).step_by(1024).find(starts).unwrap()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a system that enforces `ulimit -v`")]
fn a_lack_of_memory_means_fewer_threads_or_one_line() {
    let sandbox = Sandbox::with(&text(5 * MIB));
    sandbox.shell("hufz a; hufz -m lz77 a -o b.huf").succeeds();
    let least_kib = kib_to_start(&sandbox);
    for arguments in ["a", "-m lz77 a", "--format gzip -1 a", "--verify a", "-d a.huf", "-d b.huf"] {
        let mut has_fitted = false;
        for spare_mib in [0, 1, 2, 4, 6, 8, 12, 16, 24, 32, 48] {
            let limit_kib = least_kib + 1024 * spare_mib;
            let run =
                |threads| sandbox.shell(&format!("ulimit -v {limit_kib}; hufz -T{threads} {arguments} -o x; rm x"));
            let outcome = run(8);
            has_fitted = outcome.code == Some(0);
            if !has_fitted {
                outcome.fails(&["out of memory"]);
                run(1).fails(&["out of memory"]);
            }
            assert_eq!(sandbox.names(), ["a", "a.huf", "b.huf"], "{arguments} in {limit_kib} KiB");
        }
        assert!(has_fitted, "{arguments}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a system that enforces `ulimit -v`")]
fn a_method_whose_tables_do_not_fit_names_the_file_and_leaves_nothing() {
    let sandbox = Sandbox::with(&text(8 * MIB));
    let limit_kib = kib_to_start(&sandbox) + 10 * 1024;
    for flags in ["-m lz77 -9", "-m bwt -9"] {
        sandbox.shell(&format!("ulimit -v {limit_kib}; hufz --rm {flags} a")).fails(&["a: out of memory"]);
        assert_eq!(sandbox.names(), ["a"]);
    }
}

#[test]
fn a_walk_of_any_depth_needs_few_descriptors() {
    let sandbox = Sandbox::new();
    let deep = "d/".repeat(40);
    for name in [&format!("{deep}a"), "d/d/z", "d/z"] {
        sandbox.write(name, "data");
    }
    sandbox.shell("ulimit -n 12; hufz -r --rm d").succeeds();
    sandbox.run(&format!("-dc {deep}a.huf d/d/z.huf d/z.huf")).prints(b"datadatadata");
}

#[test]
#[ignore = "needs unshare, and the right to make namespaces"]
fn process_1_ends_with_the_status_of_its_signal() {
    let sandbox = Sandbox::with(&text(4 * MIB));
    sandbox.shell("(unshare -Urpf hufz -c a || echo $? >status) | head -c1 >first; cat status").prints(b"141\n");
    for (arguments, signal) in [("-o x", Signal::TERM), (">/dev/null", Signal::TERM), ("-o x", Signal::USR1)] {
        let mut parent = spawn_piped(sandbox.shell_command(&format!("exec unshare -Urpf hufz {arguments}")));
        // More than a pipe holds, so the program is at work.
        let mut stdin = parent.stdin.take().unwrap();
        stdin.write_all(&text(MIB)).unwrap();
        let child = std::fs::read_to_string(format!("/proc/{0}/task/{0}/children", parent.id())).unwrap();
        kill_process(Pid::from_raw(child.trim().parse().unwrap()).unwrap(), signal).unwrap();
        Outcome::awaiting(parent).ends(128 + signal.as_raw(), 0, &[]);
        assert_eq!(sandbox.names(), ["a", "first", "status"]);
    }
}
