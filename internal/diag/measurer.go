package diag

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

// These many draws are a few milliseconds of work, which pays for another thread and its buffers.
const (
	summarisedPerWorker = 50_000
	checkedPerWorker    = 1_000_000
)

// A Measurer keeps its buffers from one call to the next. The zero value is ready to use.
type Measurer struct {
	scores     scoreTables
	workspaces []*workspace
}

// LeastESS gives the smallest of each variable's bulk and tail ESS, as Summarise has them.
// The chains have one length, and no NaN. An ESS that does not exist, such as that of
// a constant or of the upper tail of a coin's tosses, counts as infinite.
func (m *Measurer) LeastESS(variables []Variable) []float64 {
	least := make([]float64, len(variables))
	m.forEach(variables, summarisedPerWorker, func(w *workspace, i int) {
		least[i] = math.Inf(1)
		chains := variables[i].Chains
		if len(chains[0]) < minLength {
			return
		}
		w.load(chains)
		length := len(chains[0])
		w.rank(length)
		for _, ess := range []float64{w.ess(w.normalScores(w.halved, length)), w.ess(w.indicator(length, 0.05)), w.ess(w.indicator(length, 0.95))} {
			if ess < least[i] {
				least[i] = ess
			}
		}
	})
	return least
}

// forEach visits every variable, with a workspace for each goroutine.
func (m *Measurer) forEach(variables []Variable, drawsPerWorker int, visit func(w *workspace, i int)) {
	total := 0
	for _, v := range variables {
		total += v.Len()
	}
	workers := max(1, min(runtime.GOMAXPROCS(0), len(variables), total/drawsPerWorker))
	for len(m.workspaces) < workers {
		m.workspaces = append(m.workspaces, &workspace{scores: &m.scores})
	}
	var next atomic.Int64
	work := func(w *workspace) {
		for i := int(next.Add(1)) - 1; i < len(variables); i = int(next.Add(1)) - 1 {
			visit(w, i)
		}
	}
	var helpers sync.WaitGroup
	for _, w := range m.workspaces[1:workers] {
		helpers.Go(func() { work(w) })
	}
	work(m.workspaces[0])
	helpers.Wait()
}
