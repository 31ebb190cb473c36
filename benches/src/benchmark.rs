//! Times several implementations on one input.

use crate::settings::Settings;
use crate::{Outcome, memory};
use cpu_time::ThreadTime;
use std::hint::black_box;
use std::io::{IsTerminal, stderr};
use std::process::Command;
use std::time::{Duration, Instant};

/// In each round an implementation runs repeatedly for this long, so that most runs are not slowed by the heap and caches
/// that the previous implementation left.
const TIME_SLICE: Duration = Duration::from_millis(40);
const MIN_ROUNDS: u32 = 3;
/// The thread counts as preempted if the wall clock is ahead of its CPU clock by more than this.
const MIN_PREEMPTION: Duration = Duration::from_micros(500);

pub struct Benchmark<'a> {
    input: String,
    implementations: Vec<Implementation<'a>>,
}

struct Implementation<'a> {
    name: String,
    is_correct: Box<dyn Fn() -> Outcome<bool> + 'a>,
    /// Runs once, and returns the time of each part of the input.
    time: Box<dyn Fn() -> Outcome<Vec<Duration>> + 'a>,
}

/// One figure for each implementation on one input.
pub struct Measurements {
    pub input: String,
    pub figures: Vec<(String, f64)>,
}

impl<'a> Benchmark<'a> {
    pub fn new(input: impl Into<String>) -> Self {
        Self { input: input.into(), implementations: Vec::new() }
    }

    /// Adds an implementation. `run` is timed, without the dropping of its result, after `is_correct` has checked that
    /// result.
    pub fn add<T>(&mut self, name: &str, run: impl Fn() -> T + Copy + 'a, is_correct: impl Fn(T) -> bool + 'a) {
        self.add_self_timed(name, move || Ok(time(run)), move || Ok(is_correct(run())));
    }

    /// Adds an implementation whose `time` measures one run itself, so that it can exclude its set-up.
    pub fn add_self_timed(
        &mut self,
        name: &str,
        time: impl Fn() -> Outcome<Duration> + 'a,
        is_correct: impl Fn() -> Outcome<bool> + 'a,
    ) {
        self.add_in_parts(name, move || Ok(vec![time()?]), is_correct);
    }

    /// For an input of several parts, such as files. The implementation's figure is the sum of each part's best time, so
    /// that a disturbance spoils one part of a run and not all of it.
    pub fn add_in_parts(
        &mut self,
        name: &str,
        time: impl Fn() -> Outcome<Vec<Duration>> + 'a,
        is_correct: impl Fn() -> Outcome<bool> + 'a,
    ) {
        self.implementations.push(Implementation {
            name: name.to_owned(),
            is_correct: Box::new(is_correct),
            time: Box::new(time),
        });
    }

    /// The peak resident memory of each implementation in bytes, each in a child process. The child goes through `suite`
    /// as far as this call and ends in it, so call this before `run`, and before other work that takes much memory.
    pub fn resident(&self, suite: &str, settings: &Settings) -> Outcome<Measurements> {
        let mut figures = Vec::new();
        for implementation in
            self.implementations.iter().filter(|it| cfg!(target_os = "linux") && self.is_selected(it, settings))
        {
            match &settings.resident {
                Some((_, name)) if *name == implementation.name => {
                    println!("{}", memory::resident(&implementation.time)?);
                    std::process::exit(0);
                }
                Some(_) => {}
                None => {
                    show_progress(&format!("memory of {}", implementation.name));
                    let arguments = [suite, "--resident", &self.input, &implementation.name];
                    let output = Command::new(std::env::current_exe()?).args(arguments).output()?;
                    let bytes = String::from_utf8(output.stdout)?.trim().parse().map_err(|_| {
                        format!(
                            "no memory figure for {}:\n{}",
                            implementation.name,
                            String::from_utf8_lossy(&output.stderr)
                        )
                    })?;
                    figures.push((implementation.name.clone(), bytes));
                }
            }
        }
        Ok(Measurements { input: self.input.clone(), figures })
    }

    fn is_selected(&self, implementation: &Implementation, settings: &Settings) -> bool {
        settings.selects_input(&self.input) && settings.selects_implementation(&implementation.name)
    }

    /// Checks every result, and then runs the implementations interleaved, in rounds. Returns the best time of each, in
    /// seconds.
    pub fn run(self, settings: &Settings) -> Outcome<Measurements> {
        self.run_for(settings, settings.budget)
    }

    /// Like `run`, with `budget` as the time for each implementation.
    pub fn run_for(self, settings: &Settings, budget: Duration) -> Outcome<Measurements> {
        let implementations: Vec<_> = self.implementations.iter().filter(|it| self.is_selected(it, settings)).collect();
        if !implementations.is_empty() {
            eprintln!("  {}", self.input);
        }
        for implementation in &implementations {
            show_progress(&format!("checking {}", implementation.name));
            if !(implementation.is_correct)()? {
                return Err(format!("{} has a wrong result on `{}`", implementation.name, self.input).into());
            }
        }
        let rounds = (budget.div_duration_f64(TIME_SLICE) as u32).max(MIN_ROUNDS);
        let mut best = vec![Vec::new(); implementations.len()];
        let mut spent = vec![Duration::ZERO; implementations.len()];
        for round in 0..rounds {
            for (index, implementation) in implementations.iter().enumerate() {
                // A slow implementation skips rounds, so that its few runs are spread over the whole measurement.
                if round >= MIN_ROUNDS && spent[index] > TIME_SLICE * 2 * round {
                    continue;
                }
                show_progress(&format!("round {} of {rounds}: {}", round + 1, implementation.name));
                let start = Instant::now();
                loop {
                    let times = (implementation.time)()?;
                    best[index].resize(times.len(), Duration::MAX);
                    best[index].iter_mut().zip(times).for_each(|(best, time)| *best = time.min(*best));
                    if start.elapsed() >= TIME_SLICE {
                        break;
                    }
                }
                spent[index] += start.elapsed();
            }
        }
        show_progress("");
        let totals = best.iter().map(|times| times.iter().sum::<Duration>().as_secs_f64());
        let figures = implementations.iter().map(|implementation| implementation.name.clone()).zip(totals).collect();
        Ok(Measurements { input: self.input.clone(), figures })
    }
}

impl Measurements {
    /// `None` if the implementation did not take part.
    pub fn of(&self, name: &str) -> Option<f64> {
        self.figures.iter().find(|(it, _)| it == name).map(|&(_, figure)| figure)
    }

    pub fn ratio(&self, name: &str, to: &str) -> Option<f64> {
        Some(self.of(name)? / self.of(to)?)
    }
}

/// Returns the time for which the thread ran in one call of `run`. Dropping the result is not timed.
///
/// The thread's CPU clock leaves out the time during which other processes ran. But reading it is a system call, and under
/// a hypervisor it can understate a run by microseconds. So the wall clock is used unless the thread was preempted.
pub fn time<T>(run: impl FnOnce() -> T) -> Duration {
    let (cpu_start, wall_start) = (ThreadTime::now(), Instant::now());
    let _result = black_box(run());
    let (wall_time, cpu_time) = (wall_start.elapsed(), cpu_start.elapsed());
    if wall_time > cpu_time + MIN_PREEMPTION { cpu_time } else { wall_time }
}

fn show_progress(text: &str) {
    if stderr().is_terminal() {
        eprint!("\x1b[K    {text}\r");
    }
}
