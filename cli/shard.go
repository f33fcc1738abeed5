package cli

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/compare"
)

func parseShard(text string) (compare.Shard, error) {
	left, right, _ := strings.Cut(text, "/")
	index, _ := strconv.Atoi(left) // 0 if it is no number
	count, _ := strconv.Atoi(right)
	if index < 1 || index > count {
		return compare.Shard{}, usagef("--shard is %q; give i/n with i from 1 to n", text)
	}
	return compare.Shard{Index: index, Count: count}, nil
}

// share returns one shard's runs in their order, and the mark that their records get,
// which is nil if the comparison is not divided.
//
// The runs of each way of solving are dealt round the shards in turn. Dealing them in
// their own order could give one machine all of one method, and its speed would
// then pass for the method's.
func share(problem string, plan []*compare.Run, shard compare.Shard) (own []*compare.Run, mark *compare.Shard) {
	if shard.Count == 1 {
		return plan, nil
	}
	byWay := slices.Clone(plan)
	slices.SortStableFunc(byWay, func(a, b *compare.Run) int { return strings.Compare(a.Label(), b.Label()) })
	dealt := map[*compare.Run]bool{}
	digest := sha256.New()
	for i, run := range byWay {
		dealt[run] = i%shard.Count == shard.Index-1
		// Shards on unlike machines may be given different numbers of threads.
		anywhere := *run
		anywhere.Threads = 0
		fmt.Fprintln(digest, anywhere.Key(problem))
	}
	shard.Plan = fmt.Sprintf("%.8x", digest.Sum(nil))
	shard.Runs = len(plan)
	return slices.DeleteFunc(slices.Clone(plan), func(run *compare.Run) bool { return !dealt[run] }), &shard
}
