package corpus

import (
	"io/fs"
	"path/filepath"
	"testing"
	"time"
)

// quickStride picks the textbook cases that go test runs. It is odd, so that
// it takes both spellings of the models, which mostly come in pairs.
const quickStride = 7

// TestQuickCorpus runs part of what scripts/corpus does, at one seed. README.md
// gives the rate at which a sound run misses the truth.
func TestQuickCorpus(t *testing.T) {
	dependOnSource(t)
	binary, err := Build(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	cases := Trust().Cases
	for i, c := range Textbook().Cases {
		if i%quickStride == 0 {
			cases = append(cases, c)
		}
	}
	warned := 0
	for _, c := range cases {
		result, err := c.Run(binary, 1, 10*time.Minute) // only against a hang; an emulator is 30 times slower
		if err != nil {
			t.Fatal(err)
		}
		var tally Tally
		tally[result.Outcome]++
		switch {
		case !c.Holds(tally):
			t.Errorf("%s: %s: %s", c.Name, result.Outcome, result.Detail)
		case result.Outcome != Right && c.Must != BeRightOrWarn:
			t.Logf("%s: %s: %s", c.Name, result.Outcome, result.Detail)
			warned++
		}
	}
	// If 2% of runs warn, more than a tenth of these do so about once in 1,000 times.
	if warned > len(cases)/10 {
		t.Errorf("%d of %d runs warned about a sound model", warned, len(cases))
	}
}

// dependOnSource lists slicer's source folders. This package imports none of
// them, so go test would otherwise reuse a cached result after they change.
func dependOnSource(t *testing.T) {
	for _, root := range []string{"../../cmd", "../../internal"} {
		if err := filepath.WalkDir(root, func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			t.Fatal(err)
		}
	}
}
