//! Vector kernels. Each instruction set implements [`Lanes`]; the algorithms are written once.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
#[cfg(any(target_arch = "x86_64", test))]
mod ifma;
pub(crate) mod interpreter;
pub(crate) mod ntt;
pub(crate) mod portable;
pub(crate) mod slices;

use std::sync::OnceLock;

/// An instruction set for modular arithmetic on slices. All give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// AVX-512 IFMA: eight 52-bit integer lanes.
    Avx512,
    /// AVX2 with FMA: four double-precision lanes.
    Avx2,
    /// Scalar code for any processor and any prime.
    Portable,
}

/// `RATREC_KERNEL` names a kernel that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("RATREC_KERNEL is `{name}`, but this processor has only: {available}")]
pub struct KernelError {
    name: String,
    available: String,
}

impl Kernel {
    /// The vector kernels take primes of up to this many bits.
    pub const PRIME_BITS: u32 = 50;

    /// The kernels that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Avx512, Self::Avx2, Self::Portable]
            .into_iter()
            .filter(|kernel| kernel.is_available())
    }

    /// The name that `RATREC_KERNEL` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        }
    }

    /// The kernel that the environment variable `RATREC_KERNEL` names, or else the fastest.
    pub fn from_env() -> Result<Self, KernelError> {
        let name = std::env::var("RATREC_KERNEL").unwrap_or_default();
        Self::available().find(|kernel| name.is_empty() || name == kernel.name()).ok_or_else(|| {
            let available = Self::available().map(Self::name).collect::<Vec<_>>().join(", ");
            KernelError { name, available }
        })
    }

    /// The kernel that new fields get: [`Kernel::from_env`], or the portable one if that fails.
    pub fn active() -> Self {
        static ACTIVE: OnceLock<Kernel> = OnceLock::new();
        *ACTIVE.get_or_init(|| Self::from_env().unwrap_or(Self::Portable))
    }

    pub(crate) fn width(self) -> usize {
        match self {
            Self::Avx512 => 8,
            Self::Avx2 => 4,
            Self::Portable => 1,
        }
    }

    pub(crate) fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        match self {
            Self::Avx512 => {
                is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")
            }
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            Self::Portable => true,
        }
        #[cfg(not(target_arch = "x86_64"))]
        matches!(self, Self::Portable)
    }
}

/// The most lanes of any kernel.
pub(crate) const MAX_WIDTH: usize = 8;

/// Modular arithmetic on `WIDTH` elements at once.
///
/// Integer kernels keep every lane below p. The floating-point kernel is lazy, so algorithms must
/// track a *size* for each vector, the bound on its lanes in units of p:
///
/// | operation | needs | gives |
/// | --- | --- | --- |
/// | `load`, `splat` | | 1 |
/// | `add`, `sub` | a sum of sizes up to 8 | that sum |
/// | `reduce` | | 1/2 |
/// | `mul` | a product k of sizes up to 2 | 1/2 + k/4 |
/// | `mul_prepared` | a size k up to 4 | 1/2 + k/8 |
/// | `store` | less than 1 | |
pub(crate) trait Lanes: Copy {
    type Vector: Copy;
    const WIDTH: usize;

    /// Reads the first `WIDTH` elements.
    fn load(self, from: &[u64]) -> Self::Vector;
    fn store(self, vector: Self::Vector, into: &mut [u64]);
    /// The raw forms move the kernel's own representation, with no conversion.
    fn load_raw(self, from: &[u64]) -> Self::Vector;
    fn store_raw(self, vector: Self::Vector, into: &mut [u64]);
    fn splat_raw(self, raw: u64) -> Self::Vector;
    /// The raw form of an element.
    fn raw(self, element: u64) -> u64;
    /// The raw form of a factor for `mul_prepared`.
    fn prepare(self, factor: u64) -> u64;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn reduce(self, a: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_prepared(self, a: Self::Vector, factor: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn splat(self, element: u64) -> Self::Vector {
        self.splat_raw(self.raw(element))
    }

    #[inline(always)]
    fn splat_prepared(self, factor: u64) -> Self::Vector {
        self.splat_raw(self.prepare(factor))
    }

    /// `load` for a slice that may be short: missing lanes are zero.
    #[inline(always)]
    fn load_padded(self, from: &[u64]) -> Self::Vector {
        if from.len() >= Self::WIDTH {
            return self.load(from);
        }
        let mut padded = [0; MAX_WIDTH];
        padded[..from.len()].copy_from_slice(from);
        self.load(&padded)
    }

    /// `store` for a slice that may be short.
    #[inline(always)]
    fn store_clipped(self, vector: Self::Vector, into: &mut [u64]) {
        if into.len() >= Self::WIDTH {
            return self.store(vector, into);
        }
        let mut padded = [0; MAX_WIDTH];
        self.store(vector, &mut padded);
        into.copy_from_slice(&padded[..into.len()]);
    }
}

/// Calls `function(lanes, arguments…)` with the field's kernel. The function must be
/// `#[inline(always)]` and use lanes in no closure, so that it is compiled for that kernel.
macro_rules! dispatch {
    ($zp:expr, $($function:ident)::+ ($($argument:expr),*)) => {
        match $zp.kernel() {
            #[cfg(target_arch = "x86_64")]
            $crate::Kernel::Avx512 => $crate::kernel::avx512::enter(
                $zp,
                #[inline(always)]
                |lanes| $($function)::+(lanes, $($argument),*),
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::Kernel::Avx2 => $crate::kernel::avx2::enter(
                $zp,
                #[inline(always)]
                |lanes| $($function)::+(lanes, $($argument),*),
            ),
            _ => $($function)::+($crate::kernel::portable::Portable($zp), $($argument),*),
        }
    };
}
pub(crate) use dispatch;
