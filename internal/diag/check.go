package diag

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Fault is a reason to distrust a variable's draws.
type Fault int

// The faults, gravest first.
const (
	healthy   Fault = iota
	NotFinite       // some draws are NaN or infinite
	Stuck           // a chain stays on one value for too long
	Apart           // the chains are in different places
	Drifting        // the halves of a chain are in different places
	Uneven          // the chains, or their halves, differ in spread
	SlowBulk        // few effective draws
	SlowTails       // few effective draws in the tails
)

// Finding is the gravest fault of one variable, with the figures that show it.
type Finding struct {
	Name          string
	Fault         Fault
	Chains, Draws int     // how many were judged; Draws counts all chains
	RHat, ESS     float64 // ESS is the tail ESS for SlowTails, else the bulk ESS
	Count         int     // NotFinite: such draws; Stuck: draws in a row
	Value         float64 // NotFinite: the first such draw; Stuck: where
}

// The usual advice: R-hat under 1.01, and 400 effective draws.
const (
	RHatLimit = 1.01
	WantedESS = 400
)

// A short run misses the usual advice by chance alone, and among a thousand
// variables one always does. So a fault must also be more than a healthy
// sampler would give by chance. Healthy means at most this many draws for each
// effective draw (the autocorrelation time).
const (
	healthyBulkTime = 5
	healthyTailTime = 8
	// leastTime is what even uncorrelated draws are allowed.
	leastTime = 2
	// falseAlarms is the chance that one test fires on any variable of a healthy run.
	falseAlarms = 0.002
)

// Check returns a finding for each variable that should not be trusted, in
// their order. It costs a few nanoseconds a draw when all is plainly well.
func Check(variables []Variable) []Finding {
	judge := newJudge(len(variables))
	findings := make([]Finding, len(variables))
	new(Measurer).forEach(variables, checkedPerWorker, func(w *workspace, i int) {
		findings[i] = judge.examine(w, variables[i].Chains)
		findings[i].Name = variables[i].Name
	})
	return slices.DeleteFunc(findings, func(f Finding) bool { return f.Fault == healthy })
}

// judge holds how rare a result must be to count against one of many variables.
type judge struct {
	chance float64
	z      float64 // the same, in standard deviations
}

func newJudge(variables int) judge {
	chance := falseAlarms / float64(max(variables, 1))
	return judge{chance, math.Sqrt2 * math.Erfcinv(2*chance)}
}

func (j judge) examine(w *workspace, chains [][]float64) Finding {
	if finding, settled := j.examineValues(chains); settled {
		return finding
	}
	equal := equalised(chains)
	finding := j.examineMixing(w, equal)
	if finding.Fault == healthy && len(equal)*len(equal[0]) < (Variable{Chains: chains}).Len() {
		// Cutting the chains to one length must not hide what came later.
		return j.examineMixing(w, thinned(chains, len(equal[0])))
	}
	return finding
}

// thinned picks length evenly spaced draws from each chain that has as many.
func thinned(chains [][]float64, length int) [][]float64 {
	var out [][]float64
	for _, chain := range chains {
		if len(chain) < length {
			continue
		}
		picked := make([]float64, length)
		for i := range picked {
			picked[i] = chain[i*len(chain)/length]
		}
		out = append(out, picked)
	}
	return out
}

func (j judge) examineMixing(w *workspace, chains [][]float64) Finding {
	if len(chains[0]) < minLength || j.plainlyHealthy(chains) {
		return Finding{}
	}
	return j.diagnose(w, chains)
}

// diagnose judges equal chains of finite draws by the full diagnostics.
func (j judge) diagnose(w *workspace, chains [][]float64) Finding {
	w.load(chains)
	m := w.mixing(chains)
	draws := len(chains) * len(chains[0])
	f := Finding{Chains: len(chains), Draws: draws, RHat: m.rhat(), ESS: m.essBulk}
	if math.IsNaN(f.RHat) {
		f.RHat = m.bulk.rhat() // an evenly split two-valued variable has no folded R-hat
	}
	switch {
	case j.halvesDiffer(m.bulk, healthyBulkTime) || j.farApart(w.rescaled(chains)):
		f.Fault = Apart
		if len(chains) == 1 || m.bulk.drift > 1.5*m.bulk.between {
			f.Fault = Drifting
		}
	case m.essBulk < essFloor(draws, healthyBulkTime) &&
		(j.clumps(m.bulkBatches, len(chains), healthyBulkTime) || j.creeps(m.bulk)):
		f.Fault = SlowBulk
	case j.halvesDiffer(m.folded, healthyTailTime):
		f.Fault = Uneven
	default:
		ess, times := w.slowerTail(chains)
		if ess < essFloor(draws, healthyTailTime) && j.clumps(times, len(chains), healthyTailTime) {
			f.Fault, f.ESS = SlowTails, ess
		}
	}
	return f
}

// halvesDiffer reports whether R-hat is over the limit by more than chance.
// Draws that are plainly less correlated than healthyTime get less allowance.
func (j judge) halvesDiffer(s spread, healthyTime float64) bool {
	if !(s.rhat() > RHatLimit) {
		return false
	}
	// The lag-one correlation, raised by its bias and two standard errors. Slower
	// components can hide behind it, hence twice the time that it implies.
	rho := s.lagOne/s.within + 3/float64(s.length) + 2/math.Sqrt(float64(len(s.values)))
	time := healthyTime
	if rho < 1 {
		time = min(time, leastTime*max(1, (1+rho)/(1-rho)))
	}
	return j.beyondChance(s, time)
}

// farApart catches short chains that do not even overlap, which ranks understate.
func (j judge) farApart(raw spread) bool {
	return raw.between > 25*raw.within && j.beyondChance(raw, healthyBulkTime)
}

// beyondChance is the F test of equal means, with each half worth length/time independent draws.
func (j judge) beyondChance(s spread, time float64) bool {
	if s.within == 0 {
		return s.length >= minStay // in a shorter run, discrete draws can all repeat
	}
	spare := max(float64(s.length)/time-1, 0.75)
	halves := float64(s.halves())
	explained := (halves - 1) * s.between / (halves * s.within)
	return mathext.RegIncBeta(halves*spare/2, (halves-1)/2, 1/(1+explained)) < j.chance
}

// essFloor is the ESS under which a run is suspect: WantedESS, or for a short run half of what a healthy one has.
func essFloor(draws int, healthyTime float64) float64 {
	return min(WantedESS, float64(draws)/(2*healthyTime))
}

// clumps confirms a low ESS, whose own estimate is too noisy to accuse one variable among many.
func (j judge) clumps(times batchTimes, chains int, healthyTime float64) bool {
	for scale, parts := range batchesPerHalf {
		if times[scale] > healthyTime*j.allowance(2*chains*parts) {
			return true
		}
	}
	return false
}

// allowance is the factor by which chance can inflate the variance of so many
// means: a quantile of χ²/ν, by the Wilson–Hilferty approximation.
func (j judge) allowance(means int) float64 {
	variance := 2 / (9 * float64(means-1))
	root := 1 - variance + j.z*math.Sqrt(variance)
	return root * root * root
}

// creeps confirms a low ESS in a run too short for batches. A reversible chain's
// autocorrelation time is at least (1+ρ)/(1-ρ), whose logarithm is 2 atanh ρ.
func (j judge) creeps(s spread) bool {
	standardError := 1.25 / math.Sqrt(float64(len(s.values)))
	return math.Atanh(s.correlation(s.lagOne)) > math.Log(healthyBulkTime)/2+j.z*standardError
}
