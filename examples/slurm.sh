#!/bin/sh
# Reconstructs a black box on a Slurm cluster, with one job array for each round of probe files.
# Usage: slurm.sh 'COMMAND' VARIABLES. After any interruption, start it again.
export BLACK_BOX="$1"
until ratrec reconstruct --probe-files run --vars "$2" --few-rounds --shards 100 --output result.txt
do
    # Without a list of work, ratrec has stopped for another reason, which it has printed.
    [ -f run/todo ] || exit 1
    # A job that fails or runs out of time is no harm: what it left out is asked for again.
    sbatch --wait --array="1-$(wc -l < run/todo)" --time=12:00:00 <<'JOB'
#!/bin/sh
requests=$(sed -n "${SLURM_ARRAY_TASK_ID}p" run/todo)
sh -c "$BLACK_BOX" < "$requests" > "${requests%.in}.out"
JOB
done
