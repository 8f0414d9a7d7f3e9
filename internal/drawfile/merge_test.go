package drawfile

import (
	"fmt"
	"strings"
	"testing"

	"slicer/internal/dataset"
)

func TestMerge(t *testing.T) {
	const header = "x,.chain,.iteration\n"
	for name, c := range map[string]struct {
		files  []string
		chains string // of the first variable
		says   string // in a note, a warning or the error
	}{
		"text labels":       {[]string{"x,.chain\n1,a\n2,b\n3,a\n4,b\n"}, "[[1 3] [2 4]]", ""},
		"split over files":  {[]string{header + "1,1,1\n2,1,2\n", header + "3,1,3\n"}, "[[1 2 3]]", ""},
		"two seeds":         {[]string{header + "1,1,1\n2,1,2\n", header + "3,1,1\n4,1,2\n"}, "[[1 2] [3 4]]", "chain 1 appears more than once"},
		"joined with cat":   {[]string{header + "1,1,1\n2,1,2\n" + header + "1,1,1\n2,1,2\n"}, "[[1 2]]", "appears twice"},
		"a job run again":   {[]string{header + "1,1,1\n", header + "1,1,1\n2,1,2\n"}, "[[1 2]]", "appears twice"},
		"a renamed copy":    {[]string{"x\n.1\n.2\n.3\n.4\n", "x\n.1\n.2\n.3\n.4\n"}, "[[0.1 0.2 0.3 0.4]]", "appears twice"},
		"constant chains":   {[]string{header + "3,1,1\n3,1,2\n3,2,1\n3,2,2\n"}, "[[3 3] [3 3]]", ""},
		"bare lists":        {[]string{"1\n2\n", "3\n4\n"}, "[[1 2] [3 4]]", ""},
		"Stan's columns":    {[]string{"stepsize__,x\n0.5,1\n0.5,2\n"}, "[[1 2]]", ""},
		"JSON columns":      {[]string{`{"x":[1,2,3,4],".chain":[1,1,2,2]}`}, "[[1 2] [3 4]]", ""},
		"JSON infinities":   {[]string{`[{"x":"Inf"},{"x":null},{"x":"-Inf"},{"x":1}]`}, "[[+Inf NaN -Inf 1]]", ""},
		"JSON of data":      {[]string{`{"x":[1,2],"n":2}`}, "", "n is not a column of draws"},
		"a cut-off row":     {[]string{header + "1,1,1\n2,,\n"}, "", ".chain is missing"},
		"nothing to report": {[]string{".chain,.iteration\n1,1\n"}, "", "no column of numbers"},
	} {
		var tables []*dataset.Table
		for i, text := range c.files {
			table, err := dataset.Read(strings.NewReader(text), fmt.Sprint("file", i))
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			tables = append(tables, table)
		}
		var chains, said string
		if draws, err := Merge(tables); err != nil {
			said = err.Error()
		} else {
			chains, said = fmt.Sprint(draws.Variables[0].Chains), strings.Join(append(draws.Notes, draws.Warnings...), "\n")
		}
		if chains != c.chains || !strings.Contains(said, c.says) || c.says == "" && strings.Contains(said, "chain") {
			t.Errorf("%s: got %s, saying %q", name, chains, said)
		}
	}
}
