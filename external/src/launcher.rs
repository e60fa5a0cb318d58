//! What `mpirun`, `srun` and their like tell a process through its environment.

use std::process::Command;

/// The variables with a process's rank and the number of ranks. MPI's own launchers come first, as
/// they may in turn have been started by Slurm.
const PLACES: [(&str, &str); 7] = [
    // Open MPI
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    // MPICH, Intel MPI, Flux, and Slurm with PMI-2
    ("PMI_RANK", "PMI_SIZE"),
    // MVAPICH
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    // Cray's launchers
    ("PALS_RANKID", ""),
    ("ALPS_APP_PE", ""),
    // A step of `srun`. A batch script has a rank too, but is no step.
    ("", "SLURM_STEP_NUM_TASKS"),
    ("PMIX_RANK", ""),
];
const LOCAL_RANKS: [&str; 5] = [
    "OMPI_COMM_WORLD_LOCAL_RANK",
    "MPI_LOCALRANKID",
    "MV2_COMM_WORLD_LOCAL_RANK",
    "PALS_LOCAL_RANKID",
    "SLURM_LOCALID",
];
/// The starts of the names by which an MPI library finds its launcher.
const LAUNCHERS_OWN: [&str; 16] = [
    "OMPI_",
    "PMI_",
    "PMIX_",
    "PRTE_",
    "HYDRA_",
    "HYDI_",
    "I_MPI_HYDRA_",
    "MPIR_CVAR_CH3_INTERFACE_HOSTNAME",
    "MPI_LOCAL",
    "MV2_COMM_WORLD_",
    "PALS_",
    "ALPS_APP_",
    "SLURM_STEP",
    "SLURM_PMI",
    "SLURM_SRUN_COMM_",
    "SLURM_PROCID",
];
/// Among those, the user's own settings, which hold for a child too.
const USERS_OWN: [&str; 5] =
    ["OMPI_ALLOW_RUN_AS_ROOT", "OMPI_MCA_btl", "OMPI_MCA_pml", "OMPI_MCA_mtl", "OMPI_MCA_oob"];

/// The first after standard input, output and error.
#[cfg(unix)]
const FIRST_OTHER_DESCRIPTOR: i32 = 3;

/// This process's place among those that a launcher started together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Launch {
    /// Its number, from 0.
    pub rank: usize,
    /// How many there are, if the launcher says.
    pub ranks: Option<usize>,
}

impl Launch {
    /// Reads the variables of Open MPI, MPICH, Intel MPI, MVAPICH, Cray's launchers, PMIx and `srun`.
    /// It is `None` if none of these started the process.
    pub fn detect() -> Option<Self> {
        Self::read(&number_in_environment)
    }

    fn read(number: &dyn Fn(&str) -> Option<usize>) -> Option<Self> {
        PLACES.iter().find_map(|&(rank, ranks)| {
            let ranks = number(ranks);
            if rank.is_empty() {
                // Under `srun --pty` there is a person at a shell, and the other tasks do nothing.
                let is_step = ranks.is_some() && number("SLURM_PTY_PORT").is_none();
                return is_step.then(|| Self { rank: number("SLURM_PROCID").unwrap_or(0), ranks });
            }
            let rank = number(rank);
            (rank.is_some() || ranks.is_some()).then(|| Self { rank: rank.unwrap_or(0), ranks })
        })
    }

    /// Whether there are other ranks, as far as this one can tell.
    pub fn has_others(&self) -> bool {
        self.rank > 0 || self.ranks.is_some_and(|ranks| ranks > 1)
    }
}

fn number_in_environment(name: &str) -> Option<usize> {
    std::env::var(name).ok()?.parse().ok()
}

/// Makes a child start as if there were no launcher. One that is linked with MPI would otherwise claim
/// its parent's rank, and abort. The ranks are passed on under other names, for choosing a device.
pub(crate) fn hide_from(child: &mut Command) {
    let Some(launch) = Launch::detect() else { return };
    for (name, _) in std::env::vars_os() {
        let starts_with = |start: &&str| name.as_encoded_bytes().starts_with(start.as_bytes());
        if LAUNCHERS_OWN.iter().any(starts_with) && !USERS_OWN.iter().any(starts_with) {
            child.env_remove(name);
        }
    }
    // MPICH's launcher leaks its pipes to every rank, and does not end a job until they are closed. A
    // child that inherited them would keep a job alive after its ranks were killed.
    #[cfg(unix)]
    if launch.has_others() {
        close_fds::set_fds_cloexec_threadsafe(FIRST_OTHER_DESCRIPTOR, &[]);
    }
    child.env("RATREC_RANK", launch.rank.to_string());
    if let Some(local_rank) = LOCAL_RANKS.into_iter().find_map(number_in_environment) {
        child.env("RATREC_LOCAL_RANK", local_rank.to_string());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(variables: &[(&str, usize)]) -> Option<(usize, Option<usize>)> {
        let number = |name: &str| Some(variables.iter().find(|pair| pair.0 == name)?.1);
        Launch::read(&number).map(|launch| (launch.rank, launch.ranks))
    }

    #[test]
    fn a_step_of_srun_is_a_launch_and_a_batch_script_or_a_shell_is_not() {
        let step = [("SLURM_PROCID", 2), ("SLURM_STEP_NUM_TASKS", 4)];
        assert_eq!(place(&step), Some((2, Some(4))));
        assert_eq!(place(&[("SLURM_PROCID", 0), ("SLURM_NTASKS", 4)]), None);
        assert_eq!(place(&[step[0], step[1], ("SLURM_PTY_PORT", 40000)]), None);
    }

    #[test]
    fn mpirun_counts_before_the_step_that_started_its_daemons() {
        let variables =
            [("SLURM_PROCID", 1), ("SLURM_STEP_NUM_TASKS", 2), ("PMI_RANK", 5), ("PMI_SIZE", 8)];
        assert_eq!(place(&variables), Some((5, Some(8))));
    }
}
