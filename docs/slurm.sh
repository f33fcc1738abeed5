#!/bin/sh
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --output=shard-%a.log
#SBATCH --open-mode=append
# Usage: sbatch slurm.sh PROBLEM INSTANCE... [flags of "milp compare"]
# The first array must be 1-N. Submitting again, all of it or some tasks (--array=3),
# does only their missing runs. Set MILP to use a command of your own.
set -eu
task=$SLURM_ARRAY_TASK_ID

# Slurm tells only the size of this submission, so the first one's is kept.
if [ -n "${SHARDS:-}" ]; then
	:
elif [ -s shard-count ]; then
	SHARDS=$(cat shard-count)
elif [ "${SLURM_ARRAY_TASK_MAX:-$SLURM_ARRAY_TASK_COUNT}" -eq "$SLURM_ARRAY_TASK_COUNT" ]; then
	SHARDS=$SLURM_ARRAY_TASK_COUNT
else
	echo "The number of shards is unknown: submit --array=1-N, or set SHARDS=N." >&2
	exit 2
fi
if [ "$task" -gt "$SHARDS" ]; then
	echo "This comparison has $SHARDS shards. For another, use a new folder, or remove shard-count." >&2
	exit 2
fi
echo "$SHARDS" >"shard-count.$task"
mv "shard-count.$task" shard-count

case " $* " in
*" --threads "* | *" --threads="*) ;;
*) set -- "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" ;;
esac

exec "${MILP:-milp}" compare "$@" --shard "$task/$SHARDS" --out "shard-$task.jsonl"
