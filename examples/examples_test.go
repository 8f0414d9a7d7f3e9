// Package examples holds only the test that runs the commands of its README.
package examples

import (
	"cmp"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"slicer/internal/dataset"
)

// sections are the README's, by heading.
var sections = map[string]struct {
	exact func(*testing.T) posterior
	needs string
}{
	"A/B test":            {abTest, "sh"},
	"Linear regression":   {linear, "sh"},
	"Logistic regression": {logistic, "sh"},
	"Hierarchical model":  {hierarchical, "sh"},
	"Change point":        {changePoint, "sh"},
	"Simulator in Python": {epidemic, "python3"},
	"Simulator in R":      {epidemic, "Rscript"},
}

// truths are the values behind the data of the sections that have no exact posterior.
var truths = map[string]map[string]float64{
	"Ordinal regression":               {"per_minute": -0.2, "cuts[0]": -4, "cuts[1]": -2.5, "cuts[2]": -1.5, "cuts[3]": 0},
	"Mixture":                          {"mu[0]": 18, "mu[1]": 29, "mu[2]": 38, "w[0]": 0.5, "w[1]": 0.3, "w[2]": 0.2, "sigma": 2.5},
	"Correlated slopes and intercepts": {"mu[0]": 20, "mu[1]": 3, "tau[0]": 4, "tau[1]": 1, "R[0][1]": 0.6, "sigma": 1.5},
	"Hidden Markov model":              {"mu[0]": 2, "mu[1]": 4, "sigma": 0.7, "moves[0][0]": 0.9, "moves[1][1]": 0.8},
	"Epidemic":                         {"contact": 0.45, "recovery": 0.2, "first": 8, "r0": 2.25},
}

// Each mean must be within five of its reported standard errors, which a right
// sampler misses in under 1 run of 10,000 over all 22 means. Each sd must be
// within 25%, which is wider still at the 400 effective draws below which slicer warns.
const meanErrors, sdTolerance = 5, 0.25

func TestReadmeCommandsFindTheExactPosterior(t *testing.T) {
	if testing.Short() {
		t.Skip("builds slicer")
	}
	// The test cache watches only what the test reads itself, so list the source.
	for _, dir := range []string{"../cmd", "../internal"} {
		if err := filepath.WalkDir(dir, func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			t.Fatal(err)
		}
	}
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", bin, "slicer/cmd/slicer").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("PATH", bin+string(filepath.ListSeparator)+os.Getenv("PATH"))
	commands := readmeCommands(t)
	if len(commands) != len(sections)+len(truths) {
		t.Fatalf("the README has %d commands, and the test %d", len(commands), len(sections)+len(truths))
	}
	t.Run("Released model files", func(t *testing.T) {
		if _, err := exec.LookPath("sh"); err != nil {
			t.Skip("needs sh")
		}
		checkReleased(t)
	})
	for heading, truth := range truths {
		t.Run(heading, func(t *testing.T) {
			if _, err := exec.LookPath("sh"); err != nil {
				t.Skip("needs sh")
			}
			checkRecovery(t, summarise(t, commands[heading]), truth)
		})
	}
	for heading, section := range sections {
		t.Run(heading, func(t *testing.T) {
			for _, program := range []string{"sh", section.needs} {
				if _, err := exec.LookPath(program); err != nil {
					t.Skip("needs", program)
				}
			}
			compare(t, summarise(t, commands[heading]), section.exact(t))
		})
	}
}

// readmeCommands returns the code block under each heading.
func readmeCommands(t *testing.T) map[string]string {
	t.Helper()
	text, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	commands := map[string]string{}
	for _, section := range strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n## ")[1:] {
		heading, _, _ := strings.Cut(section, "\n")
		if parts := strings.Split(section, "```"); len(parts) == 3 {
			_, command, _ := strings.Cut(parts[1], "\n")
			commands[heading] = strings.TrimSpace(command)
		}
	}
	return commands
}

func summarise(t *testing.T, command string) *dataset.Table {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.Command("sh", "-c", command+" --seed 1")
	cmd.Dir, cmd.Stdout, cmd.Stderr = "..", &stdout, &stderr
	if err := cmd.Run(); err != nil || strings.Contains(stderr.String(), "warning:") {
		t.Fatalf("%s: %v\n%s", command, err, &stderr)
	}
	summary, err := dataset.Read(strings.NewReader(stdout.String()), "the summary")
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func compare(t *testing.T, summary *dataset.Table, exact posterior) {
	t.Helper()
	for row := range summary.Rows {
		name := summary.Column("variable").Text(row)
		want, ok := exact[name]
		if !ok {
			continue
		}
		delete(exact, name)
		cell := func(column string) float64 {
			values, err := summary.Column(column).Numbers()
			if err != nil {
				t.Fatal(err)
			}
			return values[row]
		}
		if !(math.Abs(cell("mean")-want.mean) < meanErrors*cell("mcse_mean") && math.Abs(cell("sd")/want.sd-1) < sdTolerance) {
			t.Errorf("%s: mean %v ± %v and sd %v, want %+v", name, cell("mean"), cell("mcse_mean"), cell("sd"), want)
		}
	}
	if len(exact) > 0 {
		t.Errorf("the summary lacks %v", exact)
	}
}

// checkRecovery wants each true value within four posterior sds of the mean, which a right fit misses for about
// 1 value in 15,000. The sd must be under a third of the value (of 1, for a 0), so that a vague posterior cannot pass.
func checkRecovery(t *testing.T, summary *dataset.Table, truth map[string]float64) {
	t.Helper()
	means, err := summary.Column("mean").Numbers()
	sds, sdErr := summary.Column("sd").Numbers()
	if err != nil || sdErr != nil {
		t.Fatal(err, sdErr)
	}
	found := 0
	for row := range summary.Rows {
		name := summary.Column("variable").Text(row)
		if want, ok := truth[name]; ok {
			if found++; !(math.Abs(means[row]-want) < 4*sds[row] && sds[row] < cmp.Or(math.Abs(want), 1)/3) {
				t.Errorf("%s: mean %v and sd %v, for a true value of %v", name, means[row], sds[row], want)
			}
		}
	}
	if found != len(truth) {
		t.Errorf("the summary has %d of %d variables", found, len(truth))
	}
}
