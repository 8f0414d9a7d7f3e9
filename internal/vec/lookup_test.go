package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLookupsAndGroupSums(t *testing.T) { atEachLevel(t, "all", checkLookups) }

func checkLookups(t *testing.T, r *rand.Rand) {
	for _, n := range testLengths() {
		for _, groups := range []int{1, 3, 50} {
			index := make([]int32, n)
			for i := range index {
				index[i] = r.Int32N(int32(groups))
			}
			if n%2 == 1 {
				slices.Sort(index)
			}
			source, rows, want := wholeBelow(100).slice(r, groups), wholeBelow(100).slice(r, n), make([]float64, groups)
			got, start := make([]float64, n), n/3
			NewLookup(index, groups).Gather(got[start:], source, start)
			for i, group := range index {
				if want[group] += rows[i]; i >= start && got[i] != source[group] {
					t.Fatalf("row %d of %d is %v, want %v", i, n, got[i], source[group])
				}
			}
			sums := NewGroupSums(index, nil, groups)
			sums.Sum(source, got) // which must leave nothing behind
			if sums.Sum(source, rows); !slices.Equal(source, want) {
				t.Fatalf("the sums of %d rows are %v, want %v", n, source, want)
			}
			// Here each row reads its own group's element.
			NewGroupSums(index, index, groups).Sum(want, source)
			for _, group := range index {
				want[group] -= source[group]
			}
			if SumAbs(want) != 0 {
				t.Fatalf("the sums of %d looked-up rows are off by %v", n, want)
			}
		}
	}
	if !panics(func() { NewLookup([]int32{0, 3}, 3) }) || !panics(func() { NewLookup([]int32{2}, 3).Gather(make([]float64, 1), make([]float64, 2), 0) }) {
		t.Error("an index past the end went unnoticed")
	}
}
