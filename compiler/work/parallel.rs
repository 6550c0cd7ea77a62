//! Three ways to share work among threads. In each, results keep their order and the same code runs if no helper is
//! free, so no output depends on the threads.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};
use std::{iter, thread};

use super::stage::{lock, untimed};
use super::threads::{join, start_helper};

/// How many statements' worth of work pays for starting a thread.
const WORK_PER_THREAD: usize = 1000;
/// A shorter stream is not worth a thread.
const ITEMS_BEFORE_HELPER: usize = 4;
/// How many items a producer may be ahead of its consumer.
const LONGEST_LEAD: usize = 64;

/// `items.map(job).collect()`, where `size` tells roughly how many statements an item stands for.
pub fn parallel_map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    size: impl Fn(&T) -> usize,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut jobs: Vec<_> = items.into_iter().enumerate().map(|(index, item)| (size(&item), index, item)).collect();
    let total_size: usize = jobs.iter().map(|&(size, ..)| size).sum();
    let wanted_threads = (total_size / WORK_PER_THREAD).min(jobs.len());
    if wanted_threads <= 1 {
        return jobs.into_iter().map(|(.., item)| job(item)).collect();
    }
    // With the largest first, no thread is left with a long job when the others have finished.
    jobs.sort_by_key(|&(size, ..)| Reverse(size));
    let queue = Mutex::new(jobs.into_iter());
    let work = || iter::from_fn(|| lock(&queue).next()).map(|(_, index, item)| (index, job(item))).collect::<Vec<_>>();
    thread::scope(|scope| {
        let helpers: Vec<_> = (1..wanted_threads).map_while(|_| start_helper(scope, work)).collect();
        in_order(work().into_iter().chain(helpers.into_iter().flat_map(join)))
    })
}

/// Like [`parallel_map`], but the helpers start while the items are still being made. `make` hands over each item with
/// its size, and each thread gets a job of its own from `new_job`.
pub fn parallel_map_as_made<M, T: Send, R: Send, Job: FnMut(T) -> R>(
    make: impl FnOnce(&mut dyn FnMut(T, usize)) -> M,
    new_job: impl Fn() -> Job + Sync,
) -> (M, Vec<R>) {
    let (sender, receiver) = mpsc::channel();
    let backlog = Mutex::new(Backlog { receiver, waiting: BTreeMap::new() });
    let work = |mut job: Job| {
        iter::from_fn(|| lock(&backlog).next()).map(|(index, item)| (index, job(item))).collect::<Vec<_>>()
    };
    thread::scope(|scope| {
        let (mut own_job, mut results, mut helpers) = (new_job(), Vec::new(), Vec::new());
        let (mut count, mut total_size) = (0, 0);
        let made = make(&mut |item, size| {
            (count, total_size) = (count + 1, total_size + size);
            if total_size / WORK_PER_THREAD > helpers.len() {
                helpers.extend(start_helper(scope, || work(new_job())));
            }
            match helpers.is_empty() {
                true => results.push((count, own_job(item))),
                false => sender.send(((size, count), item)).expect("the backlog outlives the sender"),
            }
        });
        drop(sender);
        results.extend(work(own_job));
        (made, in_order(results.into_iter().chain(helpers.into_iter().flat_map(join))))
    })
}

/// The items that no thread has taken yet, each under its size and its index.
struct Backlog<T> {
    receiver: Receiver<((usize, usize), T)>,
    waiting: BTreeMap<(usize, usize), T>,
}

impl<T> Backlog<T> {
    /// The largest item, with its index. If there is none, it waits for one or for the end.
    fn next(&mut self) -> Option<(usize, T)> {
        self.waiting.extend(self.receiver.try_iter());
        let ((_, index), item) = self.waiting.pop_last().or_else(|| self.receiver.recv().ok())?;
        Some((index, item))
    }
}

fn in_order<R>(results: impl Iterator<Item = (usize, R)>) -> Vec<R> {
    let mut results: Vec<_> = results.collect();
    results.sort_by_cached_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The items that one stage makes for the next.
pub type Stream<'s, T> = &'s mut dyn Iterator<Item = T>;

/// Gives `consume` the stream of `items`. Once that has proved long enough, a helper makes them ahead of their use.
pub fn run_ahead<T: Send, R>(items: &mut (impl Iterator<Item = T> + Send), consume: impl FnOnce(Stream<T>) -> R) -> R {
    let items = &Mutex::new(items);
    let next = || lock(items).next();
    thread::scope(|scope| {
        let (mut count, mut from_helper) = (0, None);
        let result = consume(&mut iter::from_fn(|| {
            count += 1;
            if count % ITEMS_BEFORE_HELPER == 0 && from_helper.is_none() {
                let (sender, receiver) = mpsc::sync_channel(LONGEST_LEAD);
                // Sending fails once the consumer has stopped, and that stops the helper.
                let send_all = move || _ = iter::from_fn(next).try_for_each(|item| sender.send(item));
                from_helper = start_helper(scope, send_all).map(|helper| (helper, receiver));
            }
            from_helper.as_ref().map_or_else(next, |(_, receiver)| untimed(|| receiver.recv().ok()))
        }));
        if let Some((helper, receiver)) = from_helper {
            drop(receiver);
            join(helper);
        }
        result
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_the_jobs() {
        let squares: Vec<usize> = (0..500).map(|number| number * number).collect();
        assert_eq!(parallel_map(0..500_usize, |&number| number, |number| number * number), squares);
        let make = |hand_over: &mut dyn FnMut(usize, usize)| (0..500).for_each(|number| hand_over(number, number));
        assert_eq!(parallel_map_as_made(make, || |number| number * number).1, squares);
    }

    #[test]
    fn an_endless_producer_stops_with_its_consumer() {
        assert_eq!(run_ahead(&mut (1_u64..), |numbers| numbers.take(100).sum::<u64>()), 5050);
    }
}
