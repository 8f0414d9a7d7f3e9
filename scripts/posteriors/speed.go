package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// compareSpeed takes medians over the seeds, for slicer and for each peer.
func compareSpeed(all []posterior, seeds int, peersFile string) error {
	peers, err := readRows(peersFile)
	if err != nil {
		return err
	}
	fmt.Println("| Posterior | CPU ms | Bulk ESS | ESS per second | Best peer | Its ESS per second | Ratio |\n|---|---|---|---|---|---|---|")
	var faults []error
	logRatios := 0.0
	for _, p := range all {
		engine, theirs := bestPeer(peers, p.name)
		if engine == "" {
			return fmt.Errorf("%s has no ess_per_second for %s", peersFile, p.name)
		}
		var seconds, sizes, rates []float64
		for seed := 1; seed <= seeds; seed++ {
			run, v, err := p.timed(seed)
			if err != nil {
				return err
			}
			if !v.right() {
				faults = append(faults, fmt.Errorf("%s is wrong at seed %d: %+v", p.name, seed, v))
			}
			seconds, sizes, rates = append(seconds, run), append(sizes, v.ess), append(rates, v.ess/run)
		}
		ours := median(rates)
		logRatios += math.Log(ours / theirs)
		fmt.Printf("| `%s` | %.1f | %.0f | %.0f | %s | %.0f | %.1f |\n", p.name, 1000*median(seconds), median(sizes), ours, engine, theirs, ours/theirs)
	}
	fmt.Printf("| Geometric mean | | | | | | %.1f |\n", math.Exp(logRatios/float64(len(all))))
	return errors.Join(faults...)
}

// timed counts the whole process that samples, but not the summary, as the peers' runs do not.
func (p posterior) timed(seed int) (seconds float64, v verdict, err error) {
	run, err := p.sample(seed, "-n", "5000", "--quiet", "-o", p.drawsFile)
	if err != nil {
		return 0, v, err
	}
	summary, err := p.slicer("summary", p.drawsFile)
	if err != nil {
		return 0, v, err
	}
	v, err = p.judge(summary.rows)
	return run.seconds, v, err
}

func bestPeer(peers []row, name string) (best string, rate float64) {
	runs := map[string][]float64{}
	for _, r := range peers {
		if value := r.number("ess_per_second"); r["posterior"] == name && value > 0 {
			runs[r["engine"]] = append(runs[r["engine"]], value)
		}
	}
	for _, engine := range slices.Sorted(maps.Keys(runs)) {
		if typical := median(runs[engine]); typical > rate {
			best, rate = engine, typical
		}
	}
	return best, rate
}
