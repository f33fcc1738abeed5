// Package maxflow finds maximum flows and minimum cuts, for separating cuts. It
// stops at a given amount and can go on after capacities rise, which a separator
// needs and gonum's does not offer.
package maxflow

const epsilon = 1e-12

// Network is a directed graph with capacities and a flow.
type Network struct {
	// Arcs come in pairs: arc a^1 is the reverse of arc a.
	out            [][]int32
	head           []int32
	capacity, flow []float64

	via, queue []int32
	marked     []bool
}

// New returns a network without arcs.
func New(nodes int) *Network {
	return &Network{out: make([][]int32, nodes), via: make([]int32, nodes), marked: make([]bool, nodes)}
}

// Add adds an arc, and returns its number.
func (n *Network) Add(from, to int, capacity float64) int {
	arc := int32(len(n.head))
	n.out[from], n.out[to] = append(n.out[from], arc), append(n.out[to], arc+1)
	n.head, n.capacity, n.flow = append(n.head, int32(to), int32(from)), append(n.capacity, capacity, 0), append(n.flow, 0, 0)
	return int(arc)
}

// SetCapacity changes an arc. After lowering one, call Reset.
func (n *Network) SetCapacity(arc int, capacity float64) { n.capacity[arc] = capacity }

// Reset removes the flow.
func (n *Network) Reset() { clear(n.flow) }

// Push adds flow from source to sink, up to limit, and returns how much.
func (n *Network) Push(source, sink int, limit float64) float64 {
	total := 0.0
	for total < limit-epsilon && n.search(sink, source) {
		amount := limit - total
		for v := source; v != sink; v = int(n.head[n.via[v]]) {
			amount = min(amount, n.capacity[n.via[v]]-n.flow[n.via[v]])
		}
		for v := source; v != sink; v = int(n.head[n.via[v]]) {
			n.flow[n.via[v]] += amount
			n.flow[n.via[v]^1] -= amount
		}
		total += amount
	}
	return total
}

// Reaching marks the nodes that can still send flow to sink: its side of a
// minimum cut, after a Push that fell short. The next call overwrites the marks.
func (n *Network) Reaching(sink int) []bool {
	n.search(sink, -1)
	return n.marked
}

// search goes backwards from sink along arcs with room, until it meets source.
func (n *Network) search(sink, source int) bool {
	clear(n.marked)
	n.marked[sink], n.queue = true, append(n.queue[:0], int32(sink))
	for i := 0; i < len(n.queue); i++ {
		for _, arc := range n.out[n.queue[i]] {
			if from := n.head[arc]; !n.marked[from] && n.capacity[arc^1]-n.flow[arc^1] > epsilon {
				n.marked[from], n.via[from], n.queue = true, arc^1, append(n.queue, from)
				if int(from) == source {
					return true
				}
			}
		}
	}
	return false
}
