//! Runs under the limits of a shell, a container or a small disk.

use std::process::Command;

use serde_json::json;

use crate::support::*;

/// Runs a script with mounts of its own. None where the system does not allow that.
fn with_mounts(scratch: &Scratch, script: &str) -> Option<Ran> {
    let run = |script: &str| {
        let arguments = ["--map-root-user", "--mount", "sh", "-ec", script, BINARY];
        Ran::of(Command::new("unshare").args(arguments).current_dir(scratch.path("")))
    };
    let probe = run("mount -t tmpfs none .");
    if probe.code != Some(0) {
        eprintln!("skipped, since this needs a mount namespace: {}", probe.stderr);
        return None;
    }
    Some(run(script))
}

#[test]
fn a_bind_mounted_file_is_written_in_place() {
    let scratch = Scratch::with(&samples());
    scratch.write("submission.json", "earlier answers ".repeat(1000));
    let script = r#"touch mounted.json; mount --bind submission.json mounted.json
        "$0" solve tasks.json --rounds 1 -o mounted.json"#;
    let Some(ran) = with_mounts(&scratch, script) else { return };
    ran.exits(0);
    scratch.assert_answers(&samples());
    assert!(scratch.text("mounted.json.prev").starts_with("earlier answers"));
}

#[test]
fn a_file_in_a_read_only_folder_is_written_in_place() {
    let scratch = Scratch::with(&hard_tasks(1));
    let script = r#"mkdir fixed; mount -t tmpfs none fixed; touch fixed/out.json submission.json
        mount -o remount,bind,ro fixed; mount --bind submission.json fixed/out.json
        "$0" solve tasks.json --budget 0s -o fixed/out.json --journal journal"#;
    let Some(ran) = with_mounts(&scratch, script) else { return };
    ran.exits(0);
    scratch.assert_answers(&hard_tasks(1));
}

#[test]
fn a_journal_leaves_the_disk_space_that_the_submission_needs() {
    let (_machine, scratch) = (machine(), Scratch::with(&samples()));
    scratch.run("solve tasks.json --rounds 1 -o roomy.json").exits(0);
    let test_inputs: usize =
        samples().as_object().unwrap().values().map(|it| it["test"].as_array().unwrap().len()).sum();
    // The first disk has no room for the reserve; the second has, with a little over for the journal to fill.
    for size in [32_000, 7500 * test_inputs + 40_000] {
        let script = format!(
            r#"mkdir -p disk; mount -t tmpfs -o size={size} none disk
            "$0" solve tasks.json --rounds 1 -o disk/out.json; cp disk/out.json disk/out.journal.jsonl ."#
        );
        let Some(ran) = with_mounts(&scratch, &script) else { return };
        ran.exits(0).says("cannot write disk/out.journal.jsonl");
        assert_eq!(scratch.text("out.json"), scratch.text("roomy.json"));
    }
    assert!(scratch.text("out.journal.jsonl").contains("fingerprint"));
}

#[test]
fn the_defaults_follow_the_cgroups() {
    let scratch = Scratch::with(&hard_tasks(1));
    let script = r#"mount -t tmpfs none /sys/fs/cgroup; echo 0::/job > membership; mount --bind membership /proc/$$/cgroup
        (cd /sys/fs/cgroup; mkdir job; echo max 100000 > job/cpu.max; echo 100000 100000 > cpu.max
        echo max > memory.max; echo 1000000000 > memory.high; echo 500000000 > memory.current)
        exec "$0" solve tasks.json --budget 0s"#;
    let Some(ran) = with_mounts(&scratch, script) else { return };
    ran.exits(0);
    let header = &scratch.records("run")[0];
    assert_eq!(header["threads"], json!(1));
    assert!((400_000_000..450_000_000).contains(&header["memory"].as_u64().unwrap()), "{header}");
}

#[test]
fn reading_stops_before_a_cgroup_would_kill_but_not_where_it_would_only_slow() {
    let scratch = Scratch::with(&hard_tasks(1));
    scratch.write("big.json", sprawling_json());
    for (file, words) in [("memory.max", "big.json: out of memory"), ("memory.high", "big.json: task \"a\": entry 1")] {
        let script = format!(
            r#"mount -t tmpfs none /sys/fs/cgroup; echo 0::/box/job > membership; mount --bind membership /proc/$$/cgroup
            mkdir /sys/fs/cgroup/job; echo 60000000 > /sys/fs/cgroup/job/{file}; exec "$0" validate big.json tasks.json"#
        );
        let Some(ran) = with_mounts(&scratch, &script) else { return };
        ran.exits(1).says(words);
    }
}

#[test]
fn a_run_stays_within_ulimit() {
    let (_machine, tasks) = (machine(), hard_tasks(2));
    // 1100 MiB would hold the allocator's usual first reservation, but no stack beside it.
    for (flag, mebibytes) in [("-v", 300), ("-v", 1100), ("-d", 500)] {
        let scratch = Scratch::with(&tasks);
        let script =
            format!("ulimit {flag} {}; exec \"$0\" solve tasks.json --budget 2s --threads 48", mebibytes << 10);
        Ran::of(&mut scratch.shell(&script)).exits(0).says("there is memory for only");
        assert!(scratch.records("run")[0]["memory"].as_u64().unwrap() < mebibytes << 20);
        assert!(!scratch.records("end").is_empty());
        scratch.assert_answers(&tasks);
    }
}

#[test]
fn the_summary_leaves_out_cpu_time_from_before_exec() {
    let (_machine, scratch) = (machine(), Scratch::with(&hard_tasks(1)));
    let script = r#"n=0; while [ $n -lt 500000 ]; do n=$((n + 1)); done
        exec "$0" solve tasks.json --task-time 100ms --threads 1"#;
    let ran = Ran::of(&mut scratch.shell(script)).exits(0);
    let percent: u32 = ran.stderr.split("core use ").nth(1).unwrap().split('%').next().unwrap().parse().unwrap();
    assert!(percent <= 120, "{}", ran.stderr);
}
