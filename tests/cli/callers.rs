//! The real programs that call a compressor, or carry what it writes.

use crate::data::{MIB, text};
use crate::sandbox::Sandbox;

#[test]
#[ignore = "needs logrotate"]
fn logrotate_compresses_and_mails_logs_through_it() {
    let sandbox = Sandbox::new();
    let script = r#"
        ln -s "$(command -v hufz)" unhufz
        printf '#!/bin/sh\ncat >"%s/mailed"\n' "$PWD" >mailer; chmod +x mailer
        printf '%s\n' "$PWD/log {" 'rotate 2' create compress "compresscmd $(command -v hufz)" 'compressoptions -9n' \
            "uncompresscmd $PWD/unhufz" 'compressext .huf' 'mail nobody' maillast '}' >conf
        chmod 700 .; chmod 600 conf
        for day in 1 2 3; do seq "$day" 5000 >log; logrotate -f -s state -m "$PWD/mailer" conf; done
        seq 1 5000 | cmp - mailed
        hufz -dc log.2.huf log.1.huf"#;
    sandbox.shell(script).prints(&sandbox.shell("seq 2 5000; seq 3 5000").succeeds());
}

#[test]
#[ignore = "needs GNU sort"]
fn sort_keeps_its_temporary_files_through_it() {
    let sandbox = Sandbox::new();
    // The wrapper only proves that both directions were used.
    let script = r#"
        printf '#!/bin/sh\necho "ran$*" >>runs; exec hufz "$@"\n' >logged; chmod +x logged
        seq 100000 | sort -rn -S 1M -T . --compress-program=./logged; sort -u runs"#;
    sandbox.shell(script).prints(&sandbox.shell("seq 100000 -1 1; echo ran; echo ran-d").succeeds());
}

#[test]
#[ignore = "needs rsync"]
fn rsync_sends_little_of_a_rsyncable_file_after_a_line_is_put_first() {
    let original = text(48 * MIB);
    let sandbox = Sandbox::with(&original);
    sandbox.write("b", [b"one more line\n", &original[..]].concat());
    for flags in ["", "--format gzip -1"] {
        let script = format!(
            "hufz {flags} -c a >usual; hufz {flags} --rsyncable -c a >old; hufz {flags} --rsyncable -c b >new
             rsync --no-whole-file -I --stats --no-h new old | sed -n 's/^Total bytes sent: //p'
             hufz -dc old | cmp - b"
        );
        let sent_bytes: usize = sandbox.shell(&script).text().trim().parse().unwrap();
        let [usual_bytes, new_bytes] = ["usual", "new"].map(|name| sandbox.read(name).len());
        assert!(sent_bytes < new_bytes / 20, "{flags}: {sent_bytes} of {new_bytes} bytes were sent");
        assert!(new_bytes < usual_bytes + usual_bytes / 100, "{flags}: {new_bytes} bytes against {usual_bytes}");
    }
}
