#!/bin/sh
# Reconstructs a black box on a Slurm cluster, with one job array for each round of probe files.
# Usage: slurm.sh 'COMMAND' VARIABLES [MORE FLAGS]. After any interruption, start it again.
stop() { echo "slurm.sh: $1" >&2; exit 1; }
[ $# -ge 2 ] || stop "give a command and its variables, such as ./blackbox x,y"
export BLACK_BOX="$1"
variables=$2
shift 2
fruitless=0
while :; do
    ratrec reconstruct --probe-files run --problem "$BLACK_BOX" --vars "$variables" \
        --few-rounds --shards 100 --output result.txt "$@"
    status=$?
    # Unless it has left a list of work, ratrec has finished, or has said why it cannot.
    [ $status = 1 ] && [ -f run/todo ] || exit $status

    # A job that fails or runs out of time is no harm: what it left out is asked for again.
    job=$(sbatch --wait --array="1-$(($(wc -l < run/todo)))" --parsable <<'JOB'
#!/bin/sh
#SBATCH --time=12:00:00 --output=run/slurm-%A_%a.log
requests=$(sed -n "${SLURM_ARRAY_TASK_ID}p" run/todo)
sh -c "$BLACK_BOX" < "$requests" > "${requests%.in}.out"
JOB
    )
    status=$?
    [ $status = 0 ] || [ -n "$job" ] || stop "sbatch did not take the job"

    answers=$(sed 's/in$/out/' run/todo | xargs cat 2> /dev/null | wc -l)
    fruitless=$((answers > 0 ? 0 : fruitless + 1))
    logs="see run/slurm-${job%;*}_*.log"
    case $fruitless,$status in
        0,*) ;;
        *,126 | *,127) stop "the jobs cannot run \`$BLACK_BOX\`; $logs" ;;
        3,*) stop "three rounds in a row brought no answer; $logs" ;;
    esac
done
