package main

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func summaryRow(name string, centre, spread float64) row {
	return row{
		"variable": name, "mean": fmt.Sprint(centre), "median": fmt.Sprint(centre), "sd": fmt.Sprint(spread),
		"q5": fmt.Sprint(centre - 1.645*spread), "q95": fmt.Sprint(centre + 1.645*spread),
	}
}

// standard has the scalar s and the vector v of 99 elements. A later row replaces one of the same name.
func standard(changed ...row) []row {
	rows := []row{summaryRow("s", 0, 1)}
	for i := range 99 {
		rows = append(rows, summaryRow(fmt.Sprintf("v[%d]", i), 0, 1))
	}
	return append(rows, changed...)
}

func TestChecksCatchWrongDraws(t *testing.T) {
	far := func(i int) row { return summaryRow(fmt.Sprintf("v[%d]", i), 1, 1) }
	for name, c := range map[string]struct {
		ours               []row
		moments, quantiles bool
	}{
		"the same":          {standard(), true, true},
		"slightly shifted":  {standard(summaryRow("s", 0.2, 1)), false, true},
		"shifted":           {standard(summaryRow("s", 0.4, 1)), false, false},
		"narrow":            {standard(summaryRow("s", 0, 0.7)), false, false},
		"wide":              {standard(summaryRow("s", 0, 1.5)), false, false},
		"lacking a scalar":  {standard()[1:], false, false},
		"two elements off":  {standard(far(0), far(1)), false, true},
		"four elements off": {standard(far(0), far(1), far(2), far(3)), false, false},
	} {
		if err := compareMoments(c.ours, standard()); (err == nil) != c.moments {
			t.Errorf("%s, by moments: %v", name, err)
		}
		if err := compareQuantiles(c.ours, standard()); (err == nil) != c.quantiles {
			t.Errorf("%s, by quantiles: %v", name, err)
		}
	}
}

func TestAPeerIsMeasuredOnTheReferenceByItsWorseESS(t *testing.T) {
	summary, _ := parseRows([]byte("variable,ess_bulk,ess_tail\nlp__,1,1\nz[1],2,2\nv.1,900,400\ns,500,NA\n"))
	if got := leastESS(inReference(summary, standard())); got != 400 {
		t.Errorf("least ESS %v, want 400", got)
	}
}

func TestTableTakesTheBestMedianOfTheKeptRuns(t *testing.T) {
	path := filepath.Join(t.TempDir(), "peers.csv")
	for engine, sizes := range map[string][]float64{"steady": {20, 25, 30}, "lucky": {1, 2, 900}} {
		for i, ess := range sizes {
			if err := errors.Join(
				appendTiming(path, runKey{"a", engine, i + 1}, timing{1, ess}),
				appendTiming(path, runKey{"b", engine, i + 1}, timing{100, ess}),
			); err != nil {
				t.Fatal(err)
			}
		}
	}
	kept, err := readTimings(path)
	if err != nil {
		t.Fatal(err)
	}
	table := []comparison{{name: "a"}, {name: "a", form: "reduce"}, {name: "b"}, {name: "c"}}
	for i := range table {
		c := &table[i]
		c.ours, c.held, c.seeds = medians([]timing{{0.5, 1250}}), 1, 1
		c.engine, c.theirs = kept.best(c.name)
	}
	var out strings.Builder
	printTable(&out, "Title", table)
	want := "| `a` | 1/1 | 0.500 | 1,250 | 2,500 | steady (3) | 25.0 | 100 |\n" +
		"| `b` | 1/1 | 0.500 | 1,250 | 2,500 | steady (3) | 0.250 | 10,000 |\n" +
		"| `c` | 1/1 | 0.500 | 1,250 | 2,500 | not timed | – | – |\n" +
		"| Geometric mean of 2 | | | | | | | **1,000** |\n" +
		"| `a`, by `reduce` |"
	if !strings.Contains(out.String(), want) {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

func TestEveryPosteriorHasItsFiles(t *testing.T) {
	j := job{benchmarks: "../../benchmarks", suites: "small,large,bugs"}
	all, err := j.choose()
	if err != nil || len(all) < len(dataSets) {
		t.Fatalf("%d posteriors: %v", len(all), err)
	}
	for _, p := range all {
		_, fetched := dataSets[p.name]
		if fetched == exists(p.file("simulated.json")) {
			t.Errorf("%s needs exactly one source of data", p.name)
		}
		if !exists(p.file("model.slicer")) || p.program(".stan") == "" || len(p.reference) == 0 {
			t.Errorf("%s lacks a model or a reference", p.name)
		}
	}
}

func TestDataComesFromPosteriordbsArchives(t *testing.T) {
	j := job{posteriordb: t.TempDir(), scratch: t.TempDir()}
	p := &posterior{name: "wells"}
	if err := j.unpackData(p); err == nil || !strings.Contains(err.Error(), "git clone") {
		t.Errorf("an empty checkout gave: %v", err)
	}
	var packed strings.Builder
	archive := zip.NewWriter(&packed)
	for _, name := range []string{"__MACOSX/._wells_data.json", "wells_data.json"} {
		entry, _ := archive.Create(name)
		_, _ = io.WriteString(entry, name)
	}
	dir := filepath.Join(j.posteriordb, "posterior_database/data/data")
	if err := errors.Join(archive.Close(), os.MkdirAll(dir, 0o755),
		os.WriteFile(filepath.Join(dir, "wells_data.json.zip"), []byte(packed.String()), 0o644), j.unpackData(p)); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(p.data); string(got) != "wells_data.json" {
		t.Errorf("unpacked %q", got)
	}
}
