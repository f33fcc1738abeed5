package parallel

import (
	"slices"
	"sync"
	"testing"
	"testing/synctest"
)

func TestTheLeastRankGoesNext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turns := NewTurns(1)
		turns.Take(0)
		var order []float64
		var all sync.WaitGroup
		for _, ranks := range [][]float64{{2, 3, 7}, {1, 5, 6}, {4}} {
			all.Go(func() {
				turns.Take(ranks[0])
				defer turns.Leave()
				for _, rank := range ranks {
					turns.GiveWay(rank)
					order = append(order, rank)
				}
			})
		}
		synctest.Wait()
		turns.Leave()
		all.Wait()
		if !slices.Equal(order, []float64{1, 2, 3, 4, 5, 6, 7}) {
			t.Errorf("got %v", order)
		}
	})
}
