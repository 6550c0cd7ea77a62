//! The seeds of the random tests. Each test has a few fixed ones, unless the environment asks for others:
//!
//! - `TACC_FUZZ_SECONDS` goes on for that long, from a seed that the clock gives;
//! - `TACC_FUZZ_SEED` starts from that seed, and alone tries only that one.

use std::time::{Duration, Instant, SystemTime};

use fastrand::Rng;

/// Calls `check` with each seed, and with a generator that starts from it.
pub fn for_each_seed(fixed_count: u64, mut check: impl FnMut(u64, &mut Rng)) {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a number"));
    let mut try_seed = |seed: u64| check(seed, &mut Rng::with_seed(seed));
    match (number("TACC_FUZZ_SEED"), number("TACC_FUZZ_SECONDS")) {
        (None, None) => (0..fixed_count).for_each(try_seed),
        (Some(seed), None) => try_seed(seed),
        (first, Some(seconds)) => {
            // Csmith takes a seed of 32 bits.
            let first = first.unwrap_or(SystemTime::UNIX_EPOCH.elapsed().unwrap().as_micros() as u32 as u64);
            let end = Instant::now() + Duration::from_secs(seconds);
            let count = (first..).take_while(|_| Instant::now() < end).map(try_seed).count();
            println!("{}: {count} seeds from {first}", std::thread::current().name().unwrap_or_default());
        }
    }
}
