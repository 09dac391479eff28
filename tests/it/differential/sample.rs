//! The program that belongs to a seed.

use fastrand::Rng;

use super::generate::{Family, safe_program};
use super::model::{Verdict, judge};
use super::mutate::{mutant, shortened};
use super::print::{Listing, listing};
use super::syntax::{Kind, MAIN, Program};

/// A shorter `main` says too little.
const LEAST_STATEMENTS: usize = 4;

pub(super) struct Sample {
    pub seed: usize,
    pub program: Program,
    pub listing: Listing,
    pub verdict: Verdict,
}

impl Sample {
    /// Even seeds give safe programs, and odd ones faulty programs.
    pub(super) fn generate(family: Family, seed: usize) -> Self {
        let rng = &mut Rng::with_seed((4 * seed + family as usize) as u64);
        loop {
            let Some(safe) = safe_program(rng, family).and_then(|program| Self::of(seed, program))
            else {
                continue;
            };
            if safe.verdict != Verdict::Safe || !safe.is_of(family) {
                continue;
            }
            // Faults that only some runs meet are the ones to miss.
            let wanted = match seed % 8 {
                1 | 3 | 5 => Verdict::SometimesFaulty,
                7 => Verdict::AlwaysFaulty,
                // A change that happens to be harmless gives code that the generator would not write.
                0 => Verdict::Safe,
                _ => return safe,
            };
            if let Some(sample) =
                (0..20).find_map(|_| safe.mutated(rng).filter(|sample| sample.verdict == wanted))
            {
                return sample;
            }
        }
    }

    fn of(seed: usize, program: Program) -> Option<Self> {
        let listing = listing(&program)?;
        let verdict = judge(&program, &listing.methods)?;
        Some(Self {
            seed,
            program,
            listing,
            verdict,
        })
    }

    fn is_of(&self, family: Family) -> bool {
        let Listing {
            java,
            methods,
            kinds,
            ..
        } = &self.listing;
        let has_theme = match family {
            Family::OneMethod => true,
            Family::Exceptions => java.contains("try "),
            Family::AcrossMethods => methods.len() > 1,
            Family::Escapes => kinds.iter().copied().any(Kind::is_store),
        };
        has_theme
            && self.program.methods[MAIN]
                .body
                .as_ref()
                .is_some_and(|body| body.len() >= LEAST_STATEMENTS)
    }

    fn mutated(&self, rng: &mut Rng) -> Option<Self> {
        let mut program = mutant(rng, &self.program, &self.listing.methods)?;
        if rng.u8(..5) == 0 {
            program = mutant(rng, &program, &self.listing.methods)?;
        }
        Self::of(self.seed, program)
    }

    /// A shorter program that is safe if this one is, and faulty if it is not.
    pub(super) fn shortened(&self, rng: &mut Rng) -> Option<Self> {
        (0..40).find_map(|attempt| {
            let mut program = shortened(rng, &self.program, &self.listing.methods)?;
            if attempt % 2 == 1 {
                program = shortened(rng, &program, &self.listing.methods)?;
            }
            Self::of(self.seed, program).filter(|shorter| shorter.is_safe() == self.is_safe())
        })
    }

    pub(super) fn is_safe(&self) -> bool {
        self.verdict == Verdict::Safe
    }
}
