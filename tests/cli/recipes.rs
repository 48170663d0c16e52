//! The commands of docs/parallel.md, taken from the page itself.

use crate::data::{MIB, noise, text};
use crate::sandbox::Sandbox;

#[test]
#[ignore = "needs GNU parallel and jq"]
fn gnu_parallel_shards_both_directions() {
    let page = include_str!("../../docs/parallel.md");
    let recipes: Vec<_> = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    let [compress, expand] = recipes[..] else { panic!("the page should have two recipes") };

    // Longer than two shards, and no multiple of one.
    let original = [text(MIB), noise(1001)].concat().repeat(150);
    let sandbox = Sandbox::new();
    sandbox.write("big", &original);
    let run = |recipe| sandbox.shell(&format!("export PARALLEL_HOME=\"$PWD\"\n{recipe}")).succeeds();
    run(compress);
    assert!(sandbox.run("info --json big.huf").json()[0]["frames"].as_u64().unwrap() > 2);
    std::fs::remove_file(sandbox.path("big")).unwrap();
    run(expand);
    sandbox.assert_holds("big", &original);
}
