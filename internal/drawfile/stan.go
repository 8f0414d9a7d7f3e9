package drawfile

import (
	"cmp"
	"strconv"
	"strings"

	"slicer/internal/dataset"
)

// stanRun is the rows of one run of Stan, which the comments round them describe.
type stanRun struct {
	settings   map[string]string
	start, end int
	adapted    int // the row before which adaptation ended, or -1
}

// stanRuns finds the runs in a file: several if files were joined end to end.
// A table from anywhere else is one run with no settings.
func stanRuns(table *dataset.Table, rows int) []stanRun {
	runs := []stanRun{{settings: map[string]string{}, end: rows, adapted: -1}}
	for _, comment := range table.Comments {
		run := &runs[len(runs)-1]
		if comment.Text == "Adaptation terminated" {
			run.adapted = comment.Row
		}
		// CmdStan writes "thin = 1 (Default)", and RStan "thin=1".
		key, value, _ := strings.Cut(comment.Text, "=")
		key, words := strings.TrimSpace(key), strings.Fields(strings.ToLower(value))
		switch key {
		case "method", "algorithm", "num_warmup", "warmup", "save_warmup", "thin":
		default:
			continue
		}
		if len(words) == 0 {
			continue
		}
		if comment.Row > run.start && run.settings[key] != "" {
			run.end = comment.Row
			runs = append(runs, stanRun{settings: map[string]string{}, start: comment.Row, end: rows, adapted: -1})
			run = &runs[len(runs)-1]
		}
		run.settings[key] = words[0]
	}
	return runs
}

// preamble counts the first rows of the run that are no draws, and says what they are.
func (r stanRun) preamble() (rows int, what string) {
	const warmup = "the warm-up that Stan saved"
	saved := r.settings["save_warmup"]
	switch {
	case r.settings["method"] == "variational":
		return 1, "the mean that Stan's variational method writes first"
	case r.adapted >= 0:
		return r.adapted - r.start, warmup
	case saved != "1" && saved != "true", r.settings["algorithm"] == "fixed_param":
		return 0, ""
	}
	// With no adaptation, or in a run that was cut short, only the settings tell.
	iterations, _ := strconv.Atoi(cmp.Or(r.settings["num_warmup"], r.settings["warmup"]))
	thin, _ := strconv.Atoi(r.settings["thin"])
	if iterations <= 0 {
		return 0, ""
	}
	return (iterations-1)/max(thin, 1) + 1, warmup
}

// drawRows returns the first row and the end of each run's draws.
func (d *Draws) drawRows(table *dataset.Table, rows int) (spans [][2]int) {
	for _, run := range stanRuns(table, rows) {
		skipped, what := run.preamble()
		if skipped = min(skipped, run.end-run.start); skipped == 1 {
			d.note("left out %s: the first row of a chain", what)
		} else if skipped > 0 {
			d.note("left out %s: the first %d rows of a chain", what, skipped)
		}
		if run.start+skipped < run.end {
			spans = append(spans, [2]int{run.start + skipped, run.end})
		}
	}
	return spans
}
