//! `--counts` with a file.

use serde_json::{Value, json};

use crate::support::*;

fn report(file: impl AsRef<[u8]>) -> Value {
    json(&["--counts", "-"], file.as_ref())
}

#[test]
fn a_file_is_read_as_people_save_it() {
    let utf16 = "\u{FEFF}symbol\tp\r\na\t0,5\r\nb\t0,375\r\nc\t0,125\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    for file in [
        &b"a,0.5\nb,0.375\nc,0.125"[..],
        b"\xEF\xBB\xBFa,0.5\r\nb,0.375\r\nc,0.125\r\n",
        b"sep=;\r\nZeichen;H\xE4ufigkeit\r\na;0,5\r\nb;0,375\r\nc;0,125\r\n;\r\n",
        b"a\t50%\rb\t37,5 %\rc\t12,5%\r",
        b"\"symbol\",\"probability\"\n\"a\",\"0,5\"\n\"b\",\"0,375\"\n\"c\",\"0,125\"\n",
        b"a,0,5\nb,0,375\nc,0,125\n",
        b"Sheet 3,,\n,,\n,symbol,p(x)\n,a,1/2\n,b,3/8\n\n,c,1/8\n,Total,1\n",
        b"# by hand\n a  0,5\n b  0,375\n# the rarest\n c  0,125\n",
        b"'a', 5.0E-01\n'b', 3.75E-01\n'c', 1.25E-01\n",
        b",0\na,0.5\nb,0.375\nc,0.125\n",
        &utf16.collect::<Vec<u8>>(),
    ] {
        assert_eq!(
            report(file)["probabilities"],
            json!({ "a": 0.5, "b": 0.375, "c": 0.125 }),
            "{}",
            file.escape_ascii()
        );
    }
}

#[test]
fn a_name_is_a_file_if_there_is_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("week=1,2.csv");
    std::fs::write(&path, "a;2\nb;1\n").unwrap();
    assert_eq!(json(&["--counts", path.to_str().unwrap()], b"")["counts"], json!({ "a": 2, "b": 1 }));
}

#[test]
fn delimiters_quotes_and_blanks_are_symbols_too() {
    let expected = json!({ "#": 1, " ": 2, ",": 3, ";": 4, "\"": 5, "\n": 6, "7": 7 });
    for file in [
        "#,1\n ,2\n\",\",3\n;,4\n\"\"\"\",5\n\"\n\",6\n7,7\n",
        "#,1\nSpace,2\n,,3\n;,4\n\",5\n\\n,6\n7,7\n",
        "#;1\n\" \";2\n,;3\n\";\";4\n\"\"\"\";5\n\\n;6\n7;7\n",
    ] {
        assert_eq!(report(file)["counts"], expected, "{file}");
    }
    assert_eq!(report("     12 the\n      3 sum\n")["counts"], json!({ "the": 12, "sum": 3 }));
}

#[test]
fn thousands_are_told_from_decimals() {
    for file in ["a,\"12,702\"\nb,974", "a;12.702\nb;974", "a;12 702\nb;974", "a\t12'702\nb\t974", "a,12702.0\nb,974.0"]
    {
        assert_eq!(report(file)["counts"], json!({ "a": 12_702, "b": 974 }), "{file}");
    }
    for file in ["a;12,702\nb;87,298", "a\t12.702\nb\t87.298", "a;12,702\nb;0,5", "a,12.702\nb,3"] {
        assert_eq!(report(file)["probabilities"]["a"], 12.702, "{file}");
    }
}

#[test]
fn every_guess_is_noted() {
    for (file, words) in [
        (&b"a;1,200\nb;7"[..], "The mark in '1,200' is taken to set off thousands."),
        (b"merkki;kpl\na;1\nb;2", "Line 1, 'merkki kpl', is taken as a heading."),
        (b"symbol,count,remark\na,1,rare\nb,2,less so", "Only the first two columns are read."),
        (b"a,1\nb,2\nSum,3", "The last line is taken as a total"),
        (b"\xE9;1\nb;2", "The file is not UTF-8"),
    ] {
        assert_contains(&text(&["--counts", "-"], file), words);
    }
    assert_eq!(report("symbol,count\na,1\nb,2")["notes"], json!([]));
}

#[test]
fn a_faulty_line_is_named_even_if_it_is_the_first() {
    for (file, words) in [
        (&b"a,4x\nb,2\nc,3"[..], "line 1: for 'a', '4x' is not"),
        (b"rain,n/a\nsun,2\nfog,3", "line 1: for 'rain', 'n/a' is not"),
        (b"symbol,count\nrain,many\nsun,2\nfog,3", "line 2: for 'rain', 'many' is not"),
        (b"symbol,count\nrain,\nsun,2\nfog,3", "line 2 has only 'rain'"),
        (b"a;1\r\n\r\n\r\nb;02-May\r\n", "line 4: for 'b'"),
        (b"a,1\nb,2\na,3", "line 3: a is listed twice"),
        (b"a,1,2\nb,3,4", "line 1 has 3 columns"),
        (b"symbol,count\n", "there are no counts in it"),
        (b"PK\x03\x04", "save the counts as CSV"),
    ] {
        assert_fails(&["--counts", "-"], file, 1, words);
    }
}
