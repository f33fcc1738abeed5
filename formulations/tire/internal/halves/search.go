// Package halves proves the quietest tire by meeting in the middle.
//
// Let f(i) be the length of the ⌈N/2⌉ pitches from pitch i on. Round the ring f
// averages ⌈N/2⌉ × length / N, so unless it is constant it somewhere steps from at
// most that average to above it. The search takes only rotations that start at such
// a step. That fixes the first half's length to within a pitch difference, makes its
// first pitch shorter than the second half's, and leaves under two rotations of
// each ring on average. Rings with constant f are periodic, and are listed apart.
//
// Spectra add, so a ring is quiet when its second half's spectrum lies near the
// negative of its first's. The second halves go in a tree of boxes over the loudest
// harmonics, in 16-bit integers, and the first halves are sent down it in batches.
// Rounding only widens the test; each pair that passes is judged in full.
package halves

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/milp/milp/formulations/tire/internal/ring"
	"github.com/milp/milp/internal/parallel"
)

// memoryCap bounds the trees of all threads together. Past it, the second halves
// are taken in several lots.
const memoryCap = 2 << 30

const batchSize = 4096

// job is the rings of one length whose first half has one length and first type.
type job struct{ length, firstLength, firstType int }

// Search offers every sequence under the cutoff that improves on it, and reports
// whether it finished.
func Search(ctx context.Context, s *ring.Spec, sink ring.Sink) bool {
	bytesEach := 3 * (pointBytes + s.N)
	return search(ctx, s, sink, min(memoryCap/sink.Threads/bytesEach, 1<<21))
}

func search(ctx context.Context, s *ring.Spec, sink ring.Sink, lot int) bool {
	sums, lengths := s.Sums((s.N+1)/2), s.RingLengths()
	for from := 0; from < len(lengths) && ctx.Err() == nil; from += 256 {
		jobs := jobsOf(s, sums, lengths[from:min(from+256, len(lengths))])
		_ = parallel.Each(ctx, sink.Threads, len(jobs), func(ctx context.Context, i int) error {
			newJoin(ctx, s, sink, sums, jobs[i].length).run(jobs[i], lot)
			sink.Steps.Step()
			return nil
		})
	}
	_ = parallel.Each(ctx, sink.Threads, len(lengths), func(ctx context.Context, i int) error {
		newJoin(ctx, s, sink, sums, lengths[i]).periodic()
		return nil
	})
	return ctx.Err() == nil
}

func jobsOf(s *ring.Spec, sums []ring.Set, lengths []int) (jobs []job) {
	first, longest := (s.N+1)/2, slices.Max(s.Lengths)+ties(s)
	for _, length := range lengths {
		average := first * length / s.N
		for t, l := range s.Lengths {
			for firstLength := average; firstLength-l+longest > average; firstLength-- {
				if sums[first-1].Has(firstLength-l) && sums[s.N-first].Has(length-firstLength) {
					jobs = append(jobs, job{length, firstLength, t})
				}
			}
		}
	}
	return jobs
}

// Parts returns how many steps Search counts, or 0 if they are too many to list.
func Parts(s *ring.Spec) int {
	lengths := s.RingLengths()
	if len(lengths)*len(s.Lengths)*slices.Max(s.Lengths) > 1e6 {
		return 0
	}
	return len(jobsOf(s, s.Sums((s.N+1)/2), lengths))
}

// ties is 1 if two types have one length. A constant f then no longer means a
// periodic ring, so a step that only reaches the average has to count too.
func ties(s *ring.Spec) int {
	return min(len(s.Lengths)-len(slices.Compact(slices.Sorted(slices.Values(s.Lengths)))), 1)
}

// Seconds estimates the processor time that Search needs, to within a few times.
func Seconds(s *ring.Spec) float64 {
	// ways[n] is the number of sequences of n pitches within the limits, over n!.
	ways := make([]float64, s.N+1)
	ways[0] = 1
	if s.N > 150 {
		return math.Inf(1)
	}
	for t := range s.Lengths {
		next := make([]float64, s.N+1)
		for n, w := range ways {
			for count := 0; count <= s.MaxOcc[t] && n+count <= s.N; count++ {
				if count >= s.MinOcc[t] {
					next[n+count] += w
				}
				w /= float64(count + 1)
			}
		}
		ways = next
	}
	allowed := 0.0
	for t := range s.Clash {
		for _, clash := range s.Clash[t] {
			if !clash {
				allowed++
			}
		}
	}
	rings := ways[s.N] * math.Gamma(float64(s.N)) * math.Pow(allowed/float64(len(s.Clash)*len(s.Clash)), 0.85*float64(s.N))
	return 1e-7 * math.Pow(rings, 0.75)
}

type join struct {
	ctx    context.Context
	spec   *ring.Spec
	sink   ring.Sink
	sums   []ring.Set
	length int
	table  *ring.Table
	// harmonics has the loudest first; points hold the first of them, times scale.
	harmonics []int
	scale     float64
	parts     map[[2]int]*spectrum
	whole     []byte
}

func newJoin(ctx context.Context, s *ring.Spec, sink ring.Sink, sums []ring.Set, length int) *join {
	j := &join{ctx: ctx, spec: s, sink: sink, sums: sums, length: length, table: ring.NewTable(s, length), harmonics: s.ByLoudness()}
	largest := 1e-9 * s.Height
	for _, k := range j.harmonics[:min(dimensions, len(j.harmonics))] {
		for t := range s.Lengths {
			largest = max(largest, cmplx.Abs(j.table.Part(k, t, 0)))
		}
	}
	j.scale = maxCoordinate / (largest * float64((s.N+1)/2))
	return j
}

// limit returns the squared distance, between rounded points, that the cutoff allows.
func (j *join) limit() int32 {
	const roundingError = 3
	radius := j.sink.Cutoff()*j.scale + roundingError
	return int32(min(radius*radius+1, math.MaxInt32-1))
}

func (j *join) judge(first, second []byte) {
	j.whole = append(append(j.whole[:0], first...), second...)
	if j.spec.Faults(j.whole) > 0 {
		return
	}
	if cutoff := j.sink.Cutoff(); j.table.Noise(j.whole, j.harmonics, cutoff) < cutoff {
		j.sink.Offer(j.whole)
	}
}

func (j *join) run(job job, lot int) {
	s, n := j.spec, (j.spec.N+1)/2
	mustExceed := n*job.length/s.N - job.firstLength + s.Lengths[job.firstType] - ties(s)
	firsts := piece{count: n, to: job.firstLength, sign: -1, starts: func(t int) bool { return t == job.firstType }}
	seconds := piece{count: s.N - n, from: job.firstLength, to: job.length, sign: 1, starts: func(t int) bool { return s.Lengths[t] > mustExceed }}
	j.each(seconds, lot, func(stored *list) {
		tree := newTree(j.ctx, stored.points)
		j.each(firsts, batchSize, func(batch *list) {
			tree.query(j.ctx, batch.points, j.limit, func(a, b int) { j.judge(batch.word(a), stored.word(b)) })
		})
	})
}

// periodic judges the rings on which f is constant.
func (j *join) periodic() {
	s := j.spec
	period := 1
	if s.N%2 == 0 {
		period = s.N / 2
	}
	repeats := s.N / period
	if j.length%repeats != 0 {
		return
	}
	j.each(piece{count: period, to: j.length / repeats, starts: func(int) bool { return true }}, batchSize, func(batch *list) {
		for i := range batch.points {
			j.judge(batch.word(i), slices.Repeat(batch.word(i), repeats-1))
		}
	})
}
