use ffield::{BlackBox, BoxError, Oracle, Probes, Values, Zp};

use crate::Fp;

/// A closure as a black box.
///
/// ```
/// use ratrec::{Closure, Options, reconstruct_all};
///
/// let black_box = Closure::new(2, 2, |_, x| vec![x[0] + x[1], x[0] / x[1]]);
/// let mut options = Options::default();
/// options.threads = Some(1);
/// assert_eq!(reconstruct_all(&["a", "b"], &black_box, &options)?[1].to_string(), "(a)/(b)");
/// # Ok::<(), ratrec::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Closure<F> {
    variables: usize,
    outputs: usize,
    function: F,
}

impl<F: Fn(Zp, &[Fp]) -> Vec<Fp> + Sync> Closure<F> {
    /// `function` gets the field and `variables` elements of it, and gives `outputs` elements.
    pub fn new(variables: usize, outputs: usize, function: F) -> Self {
        Self { variables, outputs, function }
    }
}

impl<F: Fn(Zp, &[Fp]) -> Vec<Fp> + Sync> BlackBox for Closure<F> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let at = |zp: &Zp, point: &[u64]| {
            let point: Vec<Fp> = point.iter().map(|&x| Fp::new(*zp, x)).collect();
            (self.function)(*zp, &point).into_iter().map(|value| value.value_in(*zp)).collect()
        };
        multivariate::pointwise(self.outputs, at).ask(probes)
    }
}
