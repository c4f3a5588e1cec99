#!/bin/bash
# A scaling study: times one experiment on 1, 2, 4 ... ranks, up to all of the job's, and prints
# the speed-up. Choose an experiment that one rank finishes in a third of the time limit.
#
#     sbatch --ntasks=64 jobs/scaling.sbatch EXPERIMENT [OPTIONS OF bracon run]
#
#SBATCH --job-name=bracon-scaling
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --time=1:00:00
set -euo pipefail
export LC_ALL=C  # decimal points

bracon=${BRACON_PROGRAM:-bracon}
experiment=${1:?name an experiment file}
shift
command -v "$bracon" >/dev/null ||
  { echo "$bracon is not found. Set BRACON_PROGRAM, and give sbatch --export=ALL." >&2 && exit 2; }

# A job that was submitted from within another inherits that one's binding, ranks and memory.
unset "${!SLURM_CPU_BIND@}" "${!SLURM_MEM_BIND@}" "${!SLURM_MEM_PER_@}" "${!SLURM_STEP@}" \
  SLURM_NTASKS_PER_NODE
export SLURM_EXPORT_ENV=ALL
# The program names the plugin that its MPI needs.
pmi=$(BRACON_MPI=0 "$bracon" --version | sed -n 's/^pmi //p')

# In the working folder, which all nodes share and /tmp may not be.
scratch=$(mktemp -d "$PWD/scaling.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

echo "ranks  threads   seconds  speed-up  efficiency"
for ((step = 1; step < 2 * SLURM_NTASKS; step *= 2)); do
  ranks=$((step < SLURM_NTASKS ? step : SLURM_NTASKS))
  start=$(date +%s%N)
  srun --mpi="$pmi" --kill-on-bad-exit=1 --nodes="1-$SLURM_JOB_NUM_NODES" --ntasks="$ranks" \
    --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    "$bracon" run "$experiment" -o "$scratch/$ranks.h5" --quiet "$@"
  took=$(($(date +%s%N) - start))
  [[ -f $scratch/$ranks.h5 ]] || { echo "srun started no run on $ranks ranks." >&2; exit 1; }
  alone=${alone:-$took}
  awk -v r="$ranks" -v c="$SLURM_CPUS_PER_TASK" -v t="$took" -v t1="$alone" \
    'BEGIN { printf "%5d %8d %9.2f %9.2f %10.0f%%\n", r, c, t / 1e9, t1 / t, 100 * t1 / t / r }'
done
