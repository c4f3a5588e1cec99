#!/bin/bash
# Submits an experiment as an array of one-rank jobs, which fit into a busy queue sooner than one
# wide job does, and a last job that merges their parts. Run it on the login node:
#
#     jobs/array.sh EXPERIMENT RESULT.h5 PARTS [OPTIONS OF sbatch]
set -euo pipefail

BRACON_PROGRAM=${BRACON_PROGRAM:-bracon}
experiment=${1:?name an experiment file}
result=${2:?name a result file}
BRACON_PARTS=${3:?give the number of parts}
shift 3
command -v "$BRACON_PROGRAM" >/dev/null ||
  { echo "$BRACON_PROGRAM is not found. Set BRACON_PROGRAM." >&2 && exit 2; }

"$BRACON_PROGRAM" check "$experiment" >&2

# SBATCH_* variables would override the script's own options, or change what the jobs are.
unset SBATCH_{SIGNAL,NO_REQUEUE,OPEN_MODE,ARRAY_INX,WAIT}
# The settings go into the scripts, so that they arrive whatever is exported.
script=$(dirname "$0")/hybrid.sbatch
array=$(
  { grep '^#!\|^#SBATCH' "$script" && declare -p BRACON_PROGRAM BRACON_PARTS && cat "$script"; } |
    sbatch --parsable --array="1-$BRACON_PARTS" --ntasks=1 --export=ALL "$@" \
      /dev/stdin "$experiment" "$result"
)
echo "Submitted batch job ${array%%;*}"

# afterany, not afterok: if a part fails, the merge still runs, and names what is missing.
sbatch --job-name=bracon-merge --time=1:00:00 --export=ALL "$@" --ntasks=1 --cpus-per-task=1 \
  --dependency="afterany:${array%%;*}" /dev/stdin "$BRACON_PROGRAM" "$result" <<'MERGE'
#!/bin/bash
exec "$1" merge "$2"
MERGE
