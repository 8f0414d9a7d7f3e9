package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strconv"
)

const timingsHeader = "posterior,engine,seed,seconds,min_ess"

type runKey struct {
	posterior, engine string
	seed              int
}

// timings are the peers' runs, which a CSV keeps because they take minutes.
type timings map[runKey]timing

func readTimings(path string) (timings, error) {
	rows, err := readRows(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	kept := timings{}
	for i, r := range rows {
		seed, err := strconv.Atoi(r["seed"])
		run := timing{r.number("seconds"), r.number("min_ess")}
		if valid := err == nil && run.seconds > 0 && run.ess >= 0; !valid {
			return nil, fmt.Errorf("%s, line %d: expected %s", path, i+2, timingsHeader)
		}
		kept[runKey{r["posterior"], r["engine"], seed}] = run
	}
	return kept, nil
}

// appendTiming writes a run at once, so an interrupted job loses one run at most,
// and jobs side by side can share the file.
func appendTiming(path string, key runKey, run timing) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o644)
	if err != nil {
		return err
	}
	line := fmt.Sprintf("%s,%s,%d,%.4f,%.1f\n", key.posterior, key.engine, key.seed, run.seconds, run.ess)
	if info, err := file.Stat(); err == nil && info.Size() == 0 {
		line = timingsHeader + "\n" + line
	}
	_, err = file.WriteString(line)
	return errors.Join(err, file.Close())
}

// A speed holds the medians of one sampler's runs of one posterior.
type speed struct {
	seconds, ess, rate float64
	runs               int
}

func medians(runs []timing) speed {
	var seconds, sizes, rates []float64
	for _, run := range runs {
		seconds, sizes, rates = append(seconds, run.seconds), append(sizes, run.ess), append(rates, run.ess/run.seconds)
	}
	return speed{median(seconds), median(sizes), median(rates), len(runs)}
}

// best finds the engine with the highest median rate. It is "" if none has been timed.
func (t timings) best(posterior string) (engine string, fastest speed) {
	runs := map[string][]timing{}
	for key, run := range t {
		if key.posterior == posterior {
			runs[key.engine] = append(runs[key.engine], run)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(runs)) {
		if s := medians(runs[name]); s.rate > fastest.rate {
			engine, fastest = name, s
		}
	}
	return engine, fastest
}
