package halves

import "math"

// piece describes the runs of count pitches that fill a stretch of the ring.
type piece struct {
	count, from, to int
	starts          func(t int) bool
	// sign multiplies the spectrum.
	sign float32
}

// spectrum holds the real and imaginary part of each loud harmonic, scaled.
type spectrum [2 * dimensions]float32

// list holds runs of pitches and their spectra.
type list struct {
	count  int
	words  []byte
	points []point
}

func (l *list) word(i int) []byte { return l.words[i*l.count : (i+1)*l.count] }

func (j *join) part(t, position int) *spectrum {
	part := j.parts[[2]int{t, position}]
	if part == nil {
		part = new(spectrum)
		for d, k := range j.harmonics[:min(dimensions, len(j.harmonics))] {
			c := j.table.Part(k, t, position)
			part[2*d], part[2*d+1] = float32(j.scale*real(c)), float32(j.scale*imag(c))
		}
		if j.parts == nil {
			j.parts = map[[2]int]*spectrum{}
		}
		j.parts[[2]int{t, position}] = part
	}
	return part
}

// each lists the runs that break no rule by themselves, in lots of at most size.
func (j *join) each(p piece, size int, take func(*list)) {
	s := j.spec
	out := &list{count: p.count}
	flush := func() {
		if len(out.points) > 0 && j.ctx.Err() == nil {
			take(out)
		}
		out.words, out.points = out.words[:0], out.points[:0]
	}
	word, counts, partial := make([]byte, p.count), make([]int, len(s.Lengths)), make([]spectrum, p.count+1)
	// spare is how many pitches the minimum occurrences leave free.
	spare := s.N
	for _, least := range s.MinOcc {
		spare -= least
	}
	steps, stopped := 0, false
	var extend func(depth, position, run, spare int)
	extend = func(depth, position, run, spare int) {
		steps++
		if steps%4096 == 0 {
			stopped = j.ctx.Err() != nil
		}
		if depth == p.count {
			var rounded point
			for d, x := range &partial[depth] {
				rounded[d] = int16(math.RoundToEven(float64(p.sign * x)))
			}
			out.words, out.points = append(out.words, word...), append(out.points, rounded)
			if len(out.points) == size {
				flush()
			}
			return
		}
		for t, l := range s.Lengths {
			nextRun, nextSpare := 1, spare
			if depth > 0 && int(word[depth-1]) == t {
				nextRun = run + 1
			}
			if counts[t] >= s.MinOcc[t] {
				nextSpare--
			}
			if stopped || !j.sums[p.count-depth-1].Has(p.to-position-l) || counts[t] == s.MaxOcc[t] || nextSpare < 0 || nextRun > s.MaxRun[t] ||
				depth == 0 && !p.starts(t) || depth > 0 && s.Clash[word[depth-1]][t] {
				continue
			}
			from, to := &partial[depth], &partial[depth+1]
			for d, x := range j.part(t, position) {
				to[d] = from[d] + x
			}
			word[depth] = byte(t)
			counts[t]++
			extend(depth+1, position+l, nextRun, nextSpare)
			counts[t]--
		}
	}
	extend(0, p.from, 0, spare)
	flush()
}
