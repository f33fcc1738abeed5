package main

import (
	"encoding/json"
	"fmt"
	"math/bits"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

func post(t *testing.T, body string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	pack(w, httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/pack", strings.NewReader(body)))
	return w
}

func TestConcurrentRequestsGetTheirOwnAnswers(t *testing.T) {
	testenv.HiGHS(t)
	const items = `[{"name":"a","weight":1,"value":3},{"name":"b","weight":2,"value":6},{"name":"c","weight":4,"value":12}]`
	var wg sync.WaitGroup
	for capacity := range 8 {
		wg.Go(func() {
			// The weights are powers of two, so they fill any capacity exactly.
			var got answer
			w := post(t, fmt.Sprintf(`{"capacity":%d,"items":%s}`, capacity, items))
			if err := json.Unmarshal(w.Body.Bytes(), &got); err != nil || got.Value != float64(3*capacity) || len(got.Take) != bits.OnesCount(uint(capacity)) {
				t.Errorf("capacity %d: got %s", capacity, w.Body)
			}
		})
	}
	wg.Wait()
	for body, want := range map[string]string{`{"capacity":-1}`: "infeasible", `{"items":[{"name":"a"},{"name":"a"}]}`: "take[a] is given twice", `{`: "EOF"} {
		if w := post(t, body); w.Code/100 != 4 || !strings.Contains(w.Body.String(), want) {
			t.Errorf("%s: got %d %s", body, w.Code, w.Body)
		}
	}
}
