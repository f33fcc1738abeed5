package medium

import "github.com/milp/milp/model"

// A job runs on the one machine. It costs its weight for each unit of time past its due
// date, and may not end after its deadline.
type job struct {
	length, due, deadline int
	weight                float64
}

// jobs returns some jobs and the sum of their lengths.
func (d dice) jobs(count, longest int) (jobs []job, horizon int) {
	jobs = make([]job, count)
	for j := range jobs {
		jobs[j] = job{length: d.between(1, longest), weight: d.whole(1, 9)}
		horizon += jobs[j].length
	}
	for j := range jobs {
		jobs[j].due = d.between(jobs[j].length, horizon)
		jobs[j].deadline = horizon
		if d.oneIn(3) {
			jobs[j].deadline = d.between(jobs[j].length, horizon)
		}
	}
	return jobs, horizon
}

func (j job) cost(end int) float64 { return j.weight * float64(max(0, end-j.due)) }

// scheduleByPairs has a binary for the order of each two jobs.
func scheduleByPairs(d dice) draft {
	m := model.New("schedule")
	jobs, horizon := d.jobs(d.between(7, 8), 12)
	limit, hard := d.bigM(horizon)
	ends := make([]model.Var, len(jobs))
	var cost model.Expr
	for j, job := range jobs {
		ends[j] = m.Continuous("end", float64(job.length), inf, j)
		late := m.Continuous("late", 0, inf, j)
		m.Add("due", ends[j].Minus(late).LE(float64(job.due)), j)
		if job.deadline < horizon {
			m.Add("deadline", ends[j].LE(float64(job.deadline)), j)
		}
		cost = cost.PlusTerm(job.weight, late)
		for i := range j {
			first := m.Binary("first", i, j)
			m.Add("before", ends[j].Minus(ends[i]).PlusTerm(-limit, first).GE(float64(job.length)-limit), i, j)
			m.Add("after", ends[i].Minus(ends[j]).PlusTerm(limit, first).GE(float64(jobs[i].length)), i, j)
		}
	}
	m.Minimize(cost)
	return draft{m, cheapestOrder(jobs), hard}
}

// scheduleBySlots has a binary for each job and each time at which it may end.
func scheduleBySlots(d dice) draft {
	for {
		jobs, horizon := d.jobs(d.between(7, 11), 5)
		m := slotModel(jobs, horizon)
		if m.NumVars() >= 30 && m.NumVars() <= 300 {
			return draft{m, cheapestOrder(jobs), false}
		}
	}
}

func slotModel(jobs []job, horizon int) *model.Model {
	m := model.New("schedule")
	running := make([]model.Expr, horizon)
	var cost model.Expr
	for j, job := range jobs {
		var done model.Expr
		for end := job.length; end <= job.deadline; end++ {
			ends := m.Binary("ends", j, end)
			done = done.Plus(ends)
			cost = cost.PlusTerm(job.cost(end), ends)
			for t := end - job.length; t < end; t++ {
				running[t] = running[t].Plus(ends)
			}
		}
		m.Add("once", done.EQ(1), j)
	}
	for t, load := range running {
		m.Add("machine", load.LE(1), t)
	}
	m.Minimize(cost)
	return m
}

// cheapestOrder is a dynamic program over the sets of jobs that come first. Waiting
// never helps, so such a set ends at the sum of its lengths.
func cheapestOrder(jobs []job) float64 {
	best := unreached(1 << len(jobs))
	for set := 1; set < len(best); set++ {
		end := 0
		for j, job := range jobs {
			end += set >> j & 1 * job.length
		}
		for j, last := range jobs {
			if set>>j&1 == 1 && end <= last.deadline {
				best[set] = min(best[set], best[set&^(1<<j)]+last.cost(end))
			}
		}
	}
	return best[len(best)-1]
}
