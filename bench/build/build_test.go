package main

import (
	"io"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/mps"
)

func TestTheArraysByHandAreTheSameModels(t *testing.T) {
	for name, build := range models {
		if diff := cmp.Diff(arrays[name](5), build(5).Arrays(), cmpopts.IgnoreFields(model.Arrays{}, "Edits")); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestTheKeyedAndDenseModelsAreTheSame(t *testing.T) {
	for name, size := range map[string]int{"network": 700, "plan": 7} {
		d := keyedCases[name](size)
		if !cmp.Equal(d.keyed().Arrays(), d.dense().Arrays()) || d.keyed().Err() != nil {
			t.Errorf("%s: they differ, or have the error %v", name, d.keyed().Err())
		}
	}
}

func BenchmarkBuild(b *testing.B) {
	for b.Loop() {
		linopy(700)
	}
}

func BenchmarkWriteMPS(b *testing.B) {
	m := queens(1000)
	for b.Loop() {
		must(mps.Write(b.Context(), io.Discard, m, mps.WriteOptions{}))
	}
}

func BenchmarkDensePlan(b *testing.B) {
	d := newPlan(100)
	for b.Loop() {
		d.dense()
	}
}

func BenchmarkKeyedPlan(b *testing.B) {
	d := newPlan(100)
	for b.Loop() {
		d.keyed()
	}
}
