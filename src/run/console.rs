//! Everything that goes to stderr. A thread of its own does the writing, so a full or closed pipe stops nothing else.

use std::io::{IsTerminal, Write, stderr};
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SendError, Sender, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// How often progress is told where there is no terminal to draw a bar on.
const PLAIN_INTERVAL: Duration = Duration::from_secs(30);
const HOST_INTERVAL: Duration = Duration::from_secs(1);
const BAR_STEPS: u64 = 1000;

enum Message {
    Line(String),
    Progress { fraction: f64, status: String },
    Flush(Sender<()>),
}

static MESSAGES: LazyLock<Sender<Message>> = LazyLock::new(|| {
    let (sender, receiver) = channel();
    // Without the thread, progress is dropped and `say` writes for itself.
    std::thread::Builder::new().spawn(move || show(receiver)).ok();
    sender
});

/// Set once a flush has waited in vain, and cleared by the next line that gets through.
static BLOCKED: AtomicBool = AtomicBool::new(false);

static HOSTED: AtomicBool = AtomicBool::new(false);

/// From now on progress comes often, in marked lines, for the program that started this one to show.
pub(crate) fn tell_progress_to_host() {
    HOSTED.store(true, Ordering::Relaxed);
}

/// Shows one line. Control characters are escaped, because ids and paths come from users' files.
pub(crate) fn say(line: impl AsRef<str>) {
    // When memory has run out there may be none for the thread's stack, and the user must still hear why.
    if let Err(SendError(Message::Line(line))) = MESSAGES.send(Message::Line(escaped(line.as_ref()))) {
        writeln!(stderr(), "{line}").ok();
    }
}

pub(crate) fn warn(line: impl AsRef<str>) {
    say(format!("warning: {}", line.as_ref()));
}

pub(crate) fn wrote(path: &Path) {
    say(if crate::kit::is_stdout(path) { "wrote to stdout".to_owned() } else { format!("wrote {}", path.display()) });
}

pub(super) fn progress(fraction: f64, status: String) {
    if !BLOCKED.load(Ordering::Relaxed) {
        MESSAGES.send(Message::Progress { fraction, status }).ok();
    }
}

/// Takes the bar away, and waits at most `patience` for what has been said to be written.
pub(crate) fn flush(patience: Duration) {
    let (sender, receiver) = channel();
    if !BLOCKED.load(Ordering::Relaxed) && MESSAGES.send(Message::Flush(sender)).is_ok() {
        BLOCKED.store(receiver.recv_timeout(patience).is_err(), Ordering::Relaxed);
    }
}

fn escaped(text: &str) -> String {
    let safe = |symbol: char| if symbol.is_control() { symbol.escape_debug().collect() } else { symbol.to_string() };
    text.chars().map(safe).collect()
}

fn show(messages: Receiver<Message>) {
    let terminal = stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let write = |line: &str| {
        stderr().write_all(format!("{line}\n").as_bytes()).ok();
        BLOCKED.store(false, Ordering::Relaxed);
    };
    let (mut bar, mut last_told) = (None::<ProgressBar>, Instant::now());
    for message in messages {
        match message {
            Message::Line(line) => match &bar {
                Some(bar) => bar.suspend(|| write(&line)),
                None => write(&line),
            },
            Message::Progress { fraction, status } if terminal => {
                let bar = bar.get_or_insert_with(new_bar);
                bar.set_position((fraction * BAR_STEPS as f64) as u64);
                bar.set_message(status);
            }
            Message::Progress { status, .. } if HOSTED.load(Ordering::Relaxed) => {
                if last_told.elapsed() >= HOST_INTERVAL {
                    write(&format!("progress: {status}"));
                    last_told = Instant::now();
                }
            }
            Message::Progress { status, .. } if last_told.elapsed() >= PLAIN_INTERVAL => {
                write(&status);
                last_told = Instant::now();
            }
            Message::Progress { .. } => {}
            Message::Flush(done) => {
                bar.take().inspect(|bar| bar.finish_and_clear());
                done.send(()).ok();
            }
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {wide_msg}").expect("the template is valid");
    ProgressBar::new(BAR_STEPS).with_style(style)
}
