//! Prepares items on several threads, and finishes them in order on the calling one.

use std::collections::VecDeque;
use std::thread;

use crossbeam_channel::{Receiver, Sender, bounded, select_biased, unbounded};

/// How many items may be under way for each thread. More would even out unequal items better, and cost memory.
pub const ITEMS_PER_THREAD: usize = 3;

/// An item, and where to send what is made of it.
type Assignment<T, R> = (T, Sender<R>);

/// Passes each item through `prepare` and then `finish`. The caller is one of the `threads`.
pub fn run<T: Send, R: Send>(
    items: impl Iterator<Item = T>,
    threads: usize,
    prepare: impl Fn(T) -> R + Sync,
    mut finish: impl FnMut(R),
) {
    let perform = |(item, reply): Assignment<T, R>| {
        // Nobody is left to receive it only if the calling thread has panicked.
        let _ = reply.send(prepare(item));
    };
    let (submit, assignments) = unbounded();
    thread::scope(|scope| {
        // Owned here, so that the workers see the end of the assignments before the scope waits for them.
        let submit = submit;
        let mut replies = VecDeque::new();
        for (index, item) in items.enumerate() {
            if (1..threads).contains(&index) {
                // If it cannot start, the threads that exist do the work.
                let _ = thread::Builder::new().spawn_scoped(scope, || assignments.iter().for_each(perform));
            }
            if replies.len() == ITEMS_PER_THREAD * threads
                && let Some(oldest) = replies.pop_front()
            {
                finish(help_until(&oldest, &assignments, perform));
            }
            let (reply, replied) = bounded(1);
            submit.send((item, reply)).expect("the receiver outlives the scope");
            replies.push_back(replied);
        }
        for reply in replies {
            finish(help_until(&reply, &assignments, perform));
        }
    });
}

/// Carries out assignments until the reply comes.
fn help_until<T, R>(
    reply: &Receiver<R>,
    assignments: &Receiver<Assignment<T, R>>,
    perform: impl Fn(Assignment<T, R>),
) -> R {
    loop {
        select_biased! {
            recv(reply) -> result => return result.expect("a worker replies unless it panics"),
            recv(assignments) -> assignment => perform(assignment.expect("the caller holds the sender")),
        }
    }
}
