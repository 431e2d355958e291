//! The ratios that are measured, and the limits that the project aims to keep them in.

use crate::runner::Runner;
use crate::section::Section;

/// One runner's time divided by another's.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub of: Runner,
    pub to: Runner,
    /// The target for the geometric mean.
    pub mean: Option<Bound>,
    /// The target for the highest ratio.
    pub worst: Option<Bound>,
}

/// What a section compares on a machine.
pub fn ratios(section: Section, machine: &str) -> Vec<Ratio> {
    use Runner::*;
    use Section::*;

    let fuel = ratio(Fuel, Vmgen).mean(1.05);
    match (section, machine) {
        (Kernels, "folia" | "chara") => vec![
            ratio(Vmgen, Wasmi).mean(0.3).worst(0.8),
            ratio(Vmgen, Rust).mean(2.0),
            ratio(Vmgen, Wasmtime),
            ratio(Fast, Wasmi),
            fuel,
        ],
        (Kernels, "tac") => vec![
            ratio(Vmgen, Wasmi).mean(0.4).worst(0.8),
            ratio(Vmgen, Rust).mean(2.0),
            ratio(Vmgen, Wasmtime),
            ratio(Fast, Wasmi).mean(1.0),
            fuel,
        ],
        (Kernels, "stalfos") => vec![
            ratio(Fast, Vmgen).mean_at_least(3.0),
            ratio(Vmgen, Wasmi),
            fuel,
        ],
        (Kernels | Programs, "riscv") => vec![
            ratio(Vmgen, Qemu).mean(0.75).worst(1.3),
            ratio(Vmgen, Gcc).mean(2.5),
            ratio(Vmgen, Wasmtime),
            ratio(Fast, Qemu),
            fuel,
        ],
        (Programs, "bali") => vec![ratio(Vmgen, Fast).mean(1.05), fuel],
        (Stepper, "folia" | "tac" | "riscv") => vec![ratio(Portable, Fast).mean(12.0)],
        (Long, "folia" | "tac") => vec![
            ratio(Path, Command).mean(1.2),
            ratio(Timeout, Command).mean(1.05),
        ],
        // The command does not have this machine built in.
        (Long, "riscv") => vec![ratio(Path, Vmgen).mean(1.2)],
        (Once, _) => vec![ratio(Vmgen, Fast).mean(1.05)],
        (Hostile, _) => vec![ratio(Vmgen, Fast).worst(3.0)],
        _ => Vec::new(),
    }
}

fn ratio(of: Runner, to: Runner) -> Ratio {
    let (mean, worst) = (None, None);
    Ratio {
        of,
        to,
        mean,
        worst,
    }
}

impl Ratio {
    fn mean(mut self, limit: f64) -> Self {
        self.mean = Some(Bound::AtMost(limit));
        self
    }

    fn mean_at_least(mut self, limit: f64) -> Self {
        self.mean = Some(Bound::AtLeast(limit));
        self
    }

    fn worst(mut self, limit: f64) -> Self {
        self.worst = Some(Bound::AtMost(limit));
        self
    }

    pub fn name(&self) -> String {
        format!("{} / {}", self.of.name(), self.to.name())
    }
}

/// A limit on a figure.
#[derive(Clone, Copy)]
pub enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

impl Bound {
    /// The headings of [`Self::judge`]'s last two cells.
    pub const HEADINGS: [&str; 2] = ["Target", "Met"];

    /// A figure, this bound, and whether the figure keeps to it.
    pub fn judge(self, figure: f64) -> [String; 3] {
        let (bound, is_met) = match self {
            Self::AtMost(limit) => (format!("≤ {limit}"), figure <= limit),
            Self::AtLeast(limit) => (format!("≥ {limit}"), figure >= limit),
        };
        let verdict = if is_met { "yes" } else { "NO" };
        [format!("{figure:.2}"), bound, verdict.to_owned()]
    }
}

/// The geometric mean, unless there are no ratios.
pub fn geometric_mean(ratios: &[f64]) -> Option<f64> {
    let product: f64 = ratios.iter().product();
    (!ratios.is_empty()).then(|| product.powf(1.0 / ratios.len() as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_is_geometric() {
        assert_eq!(geometric_mean(&[0.125, 2.0]), Some(0.5));
        assert_eq!(geometric_mean(&[]), None);
    }

    #[test]
    fn a_bound_has_a_direction() {
        assert_eq!(Bound::AtMost(0.8).judge(0.9), ["0.90", "≤ 0.8", "NO"]);
        assert_eq!(Bound::AtLeast(0.8).judge(0.9), ["0.90", "≥ 0.8", "yes"]);
    }
}
