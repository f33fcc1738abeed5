#!/bin/sh
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --output=shard-%a.log
# Usage: sbatch slurm.sh PROBLEM INSTANCE... [flags of "milp compare"]
# The array must count from 1. Submitting again does only the runs that are missing.
exec milp compare "$@" --threads "$SLURM_CPUS_PER_TASK" \
	--shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --out "shard-$SLURM_ARRAY_TASK_ID.jsonl"
