package drawfile_test

import (
	"fmt"
	"strings"
	"testing"

	"slicer/internal/dataset"
	"slicer/internal/drawfile"
	"slicer/internal/report"
)

func TestMerge(t *testing.T) {
	const header = "x,.chain,.iteration\n"
	const rstan = "# warmup=1\n# save_warmup=1\nx,lp__\n"
	const stan = "# method = sample (Default)\n#     num_warmup = 3\n#     save_warmup = 1\nx\n"
	for name, c := range map[string]struct {
		files  []string
		chains string // of the first variable
		says   string // in a note, a warning or the error
	}{
		"text labels":      {[]string{"x,.chain\n1,a\n2,b\n3,a\n4,b\n"}, "[[1 3] [2 4]]", ""},
		"split over files": {[]string{header + "1,1,1\n2,1,2\n", header + "3,1,3\n"}, "[[1 2 3]]", ""},
		"two seeds":        {[]string{header + "1,1,1\n2,1,2\n", header + "3,1,1\n4,1,2\n"}, "[[1 2] [3 4]]", "chain 1 appears more than once"},
		"joined with cat":  {[]string{header + "1,1,1\n2,1,2\n" + header + "1,1,1\n2,1,2\n"}, "[[1 2]]", "appears twice"},
		"a job run again":  {[]string{header + "1,1,1\n", header + "1,1,1\n2,1,2\n"}, "[[1 2]]", "appears twice"},
		"a renamed copy":   {[]string{"x\n.1\n.2\n.3\n.4\n", "x\n.1\n.2\n.3\n.4\n"}, "[[0.1 0.2 0.3 0.4]]", "appears twice"},
		"constant chains":  {[]string{header + "3,1,1\n3,1,2\n3,2,1\n3,2,2\n"}, "[[3 3] [3 3]]", ""},
		"bare lists":       {[]string{"1\n2\n", "3\n4\n"}, "[[1 2] [3 4]]", ""},
		"Stan's columns":   {[]string{"stepsize__,x\n0.5,1\n0.5,2\n"}, "[[1 2]]", ""},
		"JSON columns":     {[]string{`{"x":[1,2,3,4],".chain":[1,1,2,2]}`}, "[[1 2] [3 4]]", ""},
		"JSON infinities":  {[]string{`[{"x":"Inf"},{"x":null},{"x":"-Inf"},{"x":1}]`}, "[[+Inf NaN -Inf 1]]", ""},
		"JSON of data":     {[]string{`{"x":[1,2],"n":2}`}, "", "n is not a column of draws"},
		"a cut-off row":    {[]string{header + "1,1,1\n2,,\n"}, "", ".iteration is missing"},

		"ArviZ":              {[]string{"chain,draw,mu\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n"}, "[[1 2] [3 4]]", ""},
		"coda, shuffled":     {[]string{"CHAIN,ITER,mu\n1,20,2\n2,10,3\n1,10,1\n2,20,4\n"}, "[[1 2] [3 4]]", ""},
		"CmdStanPy":          {[]string{"chain__,iter__,draw__,mu\n1,1,1,5\n1,2,2,6\n2,1,3,7\n2,2,4,8\n"}, "[[5 6] [7 8]]", ""},
		"only Chain":         {[]string{"Chain,mu\n1,5\n2,6\n1,7\n2,8\n"}, "[[5 7] [6 8]]", ""},
		"ggmcmc":             {[]string{"Iteration,Chain,Parameter,value\n1,1,a,1\n2,1,a,2\n1,1,b,8\n2,1,b,9\n1,2,a,3\n2,2,a,4\n1,2,b,6\n2,2,b,7\n"}, "[[1 2] [3 4]]", ""},
		"long, with a gap":   {[]string{".chain,.iteration,.variable,.value\n1,1,a,1\n1,2,a,2\n1,1,b,8\n"}, "", "not list the same draws"},
		"a row an element":   {[]string{"chain,draw,i,x\n0,0,0,1\n0,0,1,2\n0,1,0,3\n0,1,1,4\n0,2,0,5\n0,2,1,6\n"}, "", "several rows for one draw"},
		"a parameter chain":  {[]string{"chain,draw,.chain\n0,0,1\n0,1,1\n1,0,1\n1,1,1\n"}, "[[0 0 1 1]]", ""},
		"a parameter draw":   {[]string{"draw,.chain,.iteration\n1,1,1\n2,1,2\n"}, "[[1 2]]", ""},
		"a chance of a draw": {[]string{"draw,chain\n.2,1\n.3,1\n.4,2\n.5,2\n"}, "[[0.2 0.3] [0.4 0.5]]", ""},
		"a random integer":   {[]string{"chain\n3\n1\n3\n3\n2\n"}, "[[3 1 3 3 2]]", "rename it .chain"},

		"saved warm-up":      {[]string{stan + "9\n8\n7\n1\n2\n", stan + "9\n8\n7\n3\n4\n"}, "[[1 2] [3 4]]", "first 3 rows"},
		"thinned warm-up":    {[]string{"# num_warmup = 3\n# save_warmup = true\n# thin = 2 (Default)\nx\n9\n8\n1\n2\n"}, "[[1 2]]", "first 2 rows"},
		"RStan":              {[]string{rstan + "9,0\n1,0\n"}, "[[1]]", "first row"},
		"Stan's marker":      {[]string{"x,lp__\n9,0\n8,0\n# Adaptation terminated\n# 1\n1,0\n"}, "[[1]]", "first 2 rows"},
		"warm-up deleted":    {[]string{stan + "# Adaptation terminated\n1\n2\n"}, "[[1 2]]", ""},
		"unsaved warm-up":    {[]string{"# num_warmup = 1\n# save_warmup = false (Default)\nx\n1\n2\n"}, "[[1 2]]", ""},
		"no warm-up to save": {[]string{"# algorithm = fixed_param\n" + stan + "1\n2\n"}, "[[1 2]]", ""},
		"only warm-up":       {[]string{stan + "9\n8\n"}, "", "only those of a warm-up"},
		"Stan, with cat":     {[]string{rstan + "9,0\n1,0\n" + rstan + "8,0\n2,0\n"}, "[[1] [2]]", "first row"},
		"variational":        {[]string{"# method = variational\nx\n9\n1\n2\n"}, "[[1 2]]", "the mean"},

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
		if draws, err := drawfile.Merge(tables); err != nil {
			said = err.Error()
		} else {
			chains, said = fmt.Sprint(draws.Variables[0].Chains), fmt.Sprint(report.FileMessages(draws))
		}
		if chains != c.chains || !strings.Contains(said, c.says) || c.says == "" && strings.Contains(said, "chain") {
			t.Errorf("%s: got %s, saying %q", name, chains, said)
		}
	}
}
