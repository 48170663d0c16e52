//! Access control lists, foreign groups, and folders that cannot be read.

use crate::sandbox::Sandbox;

/// Takes away root's power over modes, for the command that follows.
const AS_MORTAL: &str = "setpriv --bounding-set -dac_override,-dac_read_search,-chown";

fn list_of(sandbox: &Sandbox, name: &str) -> String {
    sandbox.shell(&format!("getfacl -cnE {name}")).text().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
#[ignore = "needs root and setpriv"]
fn a_source_is_replaced_in_a_folder_that_cannot_be_read() {
    let sandbox = Sandbox::new();
    sandbox.write("box/a", "data");
    sandbox.shell(&format!("chmod 333 box; {AS_MORTAL} hufz --rm box/a")).succeeds();
    assert_eq!(sandbox.names_in("box"), ["a.huf"]);
    sandbox.shell(&format!("{AS_MORTAL} hufz -r box")).fails(&["box: Permission denied"]);
}

#[test]
#[ignore = "needs root and setpriv"]
fn a_walk_goes_on_past_a_folder_that_it_may_not_enter() {
    let sandbox = Sandbox::new();
    ["w/closed/a", "w/listed/a", "w/z"].into_iter().for_each(|name| sandbox.write(name, "data"));
    let script = format!("chmod 0 w/closed; chmod 444 w/listed; {AS_MORTAL} hufz -r --rm w");
    sandbox.shell(&script).ends(1, 2, &["w/closed: Permission denied", "w/listed"]);
    assert_eq!(sandbox.names_in("w"), ["closed", "listed", "z.huf"]);
}

#[test]
#[ignore = "needs root, setpriv and acl"]
fn another_group_gets_only_what_everyone_had() {
    let sandbox = Sandbox::with(b"data");
    sandbox.shell(&format!("chgrp 4321 a; chmod 664 a; hufz a -o kept; {AS_MORTAL} hufz a -o lost")).succeeds();
    sandbox.shell("stat -c '%g %a' kept lost").prints(b"4321 664\n0 644\n");
    sandbox.shell(&format!("setfacl -m u:1234:--- a; {AS_MORTAL} hufz a")).succeeds();
    assert_eq!(list_of(&sandbox, "a.huf"), "user::rw- group::--- other::---");
}

#[test]
#[ignore = "needs acl and strace"]
fn an_access_list_is_copied_or_else_only_the_owner_has_access() {
    let sandbox = Sandbox::with(b"secret");
    sandbox.shell("chmod 604 a; setfacl -m u:1234:r,u:1235:---,g::--- a; hufz a; hufz -d a.huf -o b").succeeds();
    for name in ["a.huf", "b"] {
        assert_eq!(list_of(&sandbox, name), list_of(&sandbox, "a"));
    }
    for (call, error) in [("fsetxattr", "EOPNOTSUPP"), ("fgetxattr", "EACCES")] {
        sandbox.shell(&format!("strace -o trace -e inject={call}:error={error} hufz -f a")).succeeds();
        assert_eq!(list_of(&sandbox, "a.huf"), "user::rw- group::--- other::---");
    }
}

#[test]
#[ignore = "needs acl"]
fn a_folders_default_list_opens_no_output_of_a_file() {
    let sandbox = Sandbox::with(b"secret");
    sandbox.shell("chmod 640 a; mkdir d; setfacl -dm u:1234:r d; hufz a -o d/x; cat a | hufz -o d/piped").succeeds();
    assert_eq!(list_of(&sandbox, "d/x"), "user::rw- group::r-- other::---");
    assert!(list_of(&sandbox, "d/piped").contains("user:1234:r--"));
}
