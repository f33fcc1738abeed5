package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/milp/milp/internal/testenv"
)

func TestEachDayGetsItsAnswer(t *testing.T) {
	testenv.HiGHS(t)
	day := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	const header = "truck,arrival,duration,deadline,cost\n"
	for _, c := range []struct {
		body   string
		status int
		want   string
	}{
		{day("monday.csv"), http.StatusOK, `{"cost":29,"plan":[{"Truck":"Dairy","Start":0,`},
		{day("tuesday.csv"), http.StatusUnprocessableEntity, "infeasible"},
		{header + "Fish,5,9,9,1\n", http.StatusUnprocessableEntity, "infeasible"},
		{header + "Fish,5,2,900,1\n", http.StatusBadRequest, "Fish needs"},
		{header + "Fish,soon,2,9,1\n", http.StatusBadRequest, "soon"},
	} {
		reply := httptest.NewRecorder()
		plan(reply, httptest.NewRequest(http.MethodPost, "/plan", strings.NewReader(c.body)))
		if reply.Code != c.status || !strings.Contains(reply.Body.String(), c.want) {
			t.Errorf("%sgot %d %s", c.body, reply.Code, reply.Body)
		}
	}
}
