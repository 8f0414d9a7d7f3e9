package diag

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// shapes are the kinds of variable that a healthy run holds, as functions of a normal draw.
var shapes = []func(float64) float64{
	unchanged, cauchy, math.Round, over(0), over(2.3),
	func(z float64) float64 { return max(0, z) }, func(z float64) float64 { return 1e-26 * math.Exp(3*z) },
	func(float64) float64 { return 0.1 },
}

// Each case allows 3 warnings in 100 seeds. At the designed rate, under 0.3% a
// run, that fails once in 4,000 cases; a rate of 10% passes once in 100.
func TestHealthyRunsAreSilent(t *testing.T) {
	t.Parallel()
	type run struct {
		chains, length, variables int
		time                      float64
	}
	var runs []run
	for _, chains := range []int{1, 2, 4, 8} {
		for _, length := range []int{1, 2, 3, 4, 10, 100} {
			runs = append(runs, run{chains, length, 1, 1}, run{chains, length, 40, 1})
		}
		runs = append(runs, run{chains, 100, 8, 4}, run{chains, 1000, 1, 4}, run{chains, 1000, 16, 4})
	}
	if !testing.Short() {
		runs = append(runs, run{1, 1000, 1000, 4}, run{2, 10, 1000, 1})
	}
	for i, r := range runs {
		random := rand.New(rand.NewPCG(11, uint64(i)))
		variables := make([]Variable, r.variables)
		for k := range variables {
			variables[k].Chains = blankChains(r.chains, r.length)
		}
		var alarms []Finding
		for range 100 {
			for k, v := range variables {
				simulate(v.Chains, random, r.time, shapes[k%len(shapes)])
			}
			if findings := Check(variables); len(findings) > 0 {
				alarms = append(alarms, findings[0])
			}
		}
		if len(alarms) > 3 {
			t.Errorf("%+v: %d runs in 100 warn: %+v", r, len(alarms), alarms)
		}
	}
}

// fault spoils the first of some healthy chains.
type fault struct {
	name           string
	chains, length int
	time           float64
	spoil          func(z, along float64) float64 // along runs from 0 to 1
	want           []Fault
}

func during(from, to float64, change func(float64) float64) func(z, along float64) float64 {
	return func(z, along float64) float64 {
		if from <= along && along < to {
			return change(z)
		}
		return z
	}
}

func shifted(by float64) func(float64) float64 { return func(z float64) float64 { return z + by } }
func scaled(by float64) func(float64) float64  { return func(z float64) float64 { return z * by } }
func fixed(at float64) func(float64) float64   { return func(float64) float64 { return at } }

var faults = []fault{
	{"shifted chain", 4, 1000, 2, during(0, 1, shifted(0.75)), []Fault{Apart}},
	{"slightly shifted long chain", 4, 10_000, 4, during(0, 1, shifted(0.5)), []Fault{Apart}},
	{"shifted short chain", 4, 100, 1, during(0, 1, shifted(2)), []Fault{Apart}},
	{"wider chain", 4, 1000, 2, during(0, 1, scaled(2.5)), []Fault{Uneven, SlowTails}},
	{"narrower chain", 2, 1000, 2, during(0, 1, scaled(0.3)), []Fault{Uneven}},
	{"spread changes", 1, 1000, 2, during(0.5, 1, scaled(4)), []Fault{Uneven}},
	{"drift", 1, 1000, 2, func(z, along float64) float64 { return z + 2.5*along }, []Fault{Drifting}},
	{"unfinished warm-up", 1, 1000, 2, during(0, 0.1, shifted(8)), []Fault{Drifting, SlowBulk, SlowTails, Uneven}},
	{"excursion across the middle", 1, 1000, 1, during(0.4, 0.6, shifted(5)), []Fault{SlowBulk}},
	{"stuck stretch", 1, 1000, 2, during(0.2, 0.35, fixed(0.1)), []Fault{Stuck}},
	{"stuck stretch in one chain", 4, 1000, 2, during(0.8, 1, fixed(0.1)), []Fault{Stuck}},
	{"constant chain", 4, 1000, 2, during(0, 1, fixed(0.1)), []Fault{Stuck}},
	{"constant short chain", 2, 10, 1, during(0, 1, fixed(0.1)), []Fault{Stuck}},
	{"slow chain", 1, 1000, 40, during(0, 0, nil), []Fault{SlowBulk, Drifting}},
	{"slow chains", 4, 1000, 25, during(0, 0, nil), []Fault{SlowBulk, Drifting, Apart}},
	{"slow long chains", 4, 4000, 100, during(0, 0, nil), []Fault{SlowBulk, Drifting, Apart}},
	{"short random walks", 4, 100, 200, during(0, 0, nil), []Fault{SlowBulk, Drifting, Apart}},
	{"overflow", 1, 1000, 1, during(0.5, 0.501, fixed(math.Inf(1))), []Fault{NotFinite}},
}

// Each fault must be found in 98 of 100 seeds, by a judge who allows for 100
// variables. Half the seeds give the draws very heavy tails, which hide faults from means.
func TestFaultsAreFound(t *testing.T) {
	t.Parallel()
	judge, w := newJudge(100), &workspace{scores: new(scoreTables)}
	for i, f := range faults {
		random := rand.New(rand.NewPCG(12, uint64(i)))
		var missed []Finding
		for seed := range 100 {
			chains := autoregressive(random, f.chains, f.length, f.time)
			for k, z := range chains[0] {
				chains[0][k] = f.spoil(z, float64(k)/float64(f.length))
			}
			if seed%2 == 1 {
				chains = transformed(chains, func(z float64) float64 { return math.Sinh(z * math.Abs(z)) })
			}
			if finding := judge.examine(w, chains); !slices.Contains(f.want, finding.Fault) {
				missed = append(missed, finding)
			}
		}
		if len(missed) > 2 {
			t.Errorf("%s: missed in %d of 100: %+v", f.name, len(missed), missed[:3])
		}
	}
}

func TestDiscreteAndTinyFaults(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	coins := transformed(autoregressive(random, 4, 1000, 1), over(0))
	clear(coins[2])
	far := autoregressive(random, 2, 10, 1)
	far[1] = transformed(far, shifted(100))[1]
	late := autoregressive(random, 2, 2000, 1)
	late[0], late[1] = late[0][:1000], slices.Concat(late[1][:1000], transformed(late, shifted(3))[1][1000:])
	for name, chains := range map[string][][]float64{
		"a coin that never turns": coins, "short chains far apart": far, "a fault past the common length": late,
		"two constants": {slices.Repeat([]float64{1}, 20), slices.Repeat([]float64{2}, 20)},
	} {
		if findings := Check([]Variable{{}, {Name: name, Chains: chains}}); len(findings) != 1 || findings[0].Name != name {
			t.Errorf("%s: got %+v", name, findings)
		}
	}
}

// The screen is coarser than the full diagnostics, so the two may differ at the
// very limit. Faults here range from none to plain, and crowd round that limit.
func TestScreenClearsOnlyWhatTheFullCheckWould(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(14, 1))
	judge, w := newJudge(10), &workspace{scores: new(scoreTables)}
	var cleared, faulty int
	var disputed []string
	for range 3000 {
		chains := autoregressive(random, 1+random.IntN(4), 300+random.IntN(2000), 1+random.ExpFloat64()*4)
		from, size := random.Float64()*0.7, random.ExpFloat64()/2
		spoil := during(from, from+random.Float64(), []func(float64) float64{shifted(size), scaled(1 + size)}[random.IntN(2)])
		for k, z := range chains[0] {
			chains[0][k] = spoil(z, float64(k)/float64(len(chains[0])))
		}
		clears, finding := judge.plainlyHealthy(chains), judge.diagnose(w, chains)
		cleared += count(clears)
		faulty += count(finding.Fault != healthy)
		if clears && finding.Fault != healthy {
			disputed = append(disputed, fmt.Sprintf("%+v", finding))
		}
	}
	t.Logf("%d cleared, %d faulty, %d both", cleared, faulty, len(disputed))
	if cleared < 600 || faulty < 300 || 100*len(disputed) > faulty {
		t.Errorf("%d cleared, %d faulty, and both: %v", cleared, faulty, disputed)
	}
}
