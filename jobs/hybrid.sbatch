#!/bin/bash
# One experiment on MPI ranks with OpenMP threads. Shortly before its time limit the job saves its
# work and requeues itself, until the result is whole.
#
#     sbatch jobs/hybrid.sbatch EXPERIMENT RESULT.h5 [OPTIONS OF bracon run]
#
#SBATCH --job-name=bracon
#SBATCH --ntasks=2
#SBATCH --cpus-per-task=2
#SBATCH --time=1:00:00
# Warn this script (B:) 120 seconds before the limit.
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
# Without this, each restart would empty the log.
#SBATCH --open-mode=append

bracon=${BRACON_PROGRAM:-bracon}
experiment=${1:?name an experiment file}  # each restart reads it again, so leave it unchanged
result=${2:?name a result file}
options=("${@:3}")
parts=${BRACON_PARTS:-}  # set by jobs/array.sh
# `srun --mpi=list` shows what your Slurm offers. Without pmix, use (mpirun --bind-to none).
# Slurm 22.05 and 23.02 do not pass --cpus-per-task on to srun.
launcher=(srun --mpi=pmix --kill-on-bad-exit=1
  ${SLURM_CPUS_PER_TASK:+"--cpus-per-task=$SLURM_CPUS_PER_TASK"})

# Nothing below needs adapting.
job=$SLURM_JOB_ID
if [[ $parts ]]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID  # one task's plain id stands for the whole array
  options+=(--part "$SLURM_ARRAY_TASK_ID/$parts")
fi
status() { "$bracon" status "$result" --json 2>/dev/null | grep "\"$1\""; }

# Bash runs a trap only between commands or in `wait`, so the run goes in the background.
run='' warned=''
trap 'warned=yes woken=yes; kill -USR1 "$run" 2>/dev/null' USR1 TERM
before=$(status progress)
"${launcher[@]}" "$bracon" run "$experiment" -o "$result" "${options[@]}" &
run=$!
[[ $warned ]] && kill -USR1 "$run"
woken=yes
while [[ $woken ]]; do
  woken=''
  wait "$run"
  code=$?
done

# srun can exit 0 although it started nothing. The merge tells of a part that is missing.
if [[ $code == 0 && " ${options[*]}" != *" --part"* && $(status state) != *complete* &&
  $(status progress) == "$before" ]]; then
  echo "The launcher reported success, but nothing was computed. Submit the job again." >&2
  exit 1
fi
# 75 means saved and resumable. A launcher that is warned while it starts dies with another code.
[[ $code == 75 || ($warned && $code -gt 2) ]] || exit "$code"
# A job that was cancelled stays cancelled, and Slurm itself requeues one that it pre-empts.
[[ $(squeue --noheader --jobs="$job" --format=%T) =~ COMPLETING|CANCELLED|PREEMPTED ]] && exit 75
if [[ ${SLURM_RESTART_COUNT:-0} -ge 2 && $(status progress) == "$before" ]]; then
  echo "Job $job saved nothing new, so it is not requeued. Submit it with a longer --time." >&2
  exit 1
fi
echo "Requeueing job $job." >&2
scontrol requeue "$job" || echo "Job $job may not requeue. Submit it again to go on." >&2
exit 75
