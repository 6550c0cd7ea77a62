//! Seeded random tests. Each tries a few fixed seeds; with `FUZZ_SECONDS` set, it goes on with new ones for that long.

mod damage;

use std::time::{Duration, Instant, SystemTime};

/// Calls `check` with each seed, and with a generator that starts from it. `FUZZ_SEED` repeats one.
fn for_each_seed(fixed_count: u64, check: impl Fn(u64, &mut fastrand::Rng)) {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a number"));
    let try_seed = |seed: u64| check(seed, &mut fastrand::Rng::with_seed(seed));
    match (number("FUZZ_SEED"), number("FUZZ_SECONDS")) {
        (Some(seed), _) => try_seed(seed),
        (None, None) => (0..fixed_count).for_each(try_seed),
        (None, Some(seconds)) => {
            let first = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_micros() as u64;
            let end = Instant::now() + Duration::from_secs(seconds);
            let count = (first..).take_while(|_| Instant::now() < end).map(try_seed).count();
            println!("{}: {count} seeds from {first}", std::thread::current().name().unwrap_or_default());
        }
    }
}
