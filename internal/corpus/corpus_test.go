package corpus

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestJudge(t *testing.T) {
	byQuantile := Case{Quantiles: []Quantile{{Variable: "x", P: 0.95, Value: 2, Low: 1, High: 3}}}
	byMoments := Case{Variable: "x", Mean: 10, SD: 2}
	strict := Case{Variable: "x", Mean: 10, SD: 2, Within: 0.01}
	const warning = "note: fine\nwarning: low ESS\n"
	for _, test := range []struct {
		name        string
		c           Case
		row, stderr string
		want        Outcome
	}{
		{"on the edge", byQuantile, "x,0,0,3", "note: no warning: here\n", Right},
		{"false warning", byQuantile, "x,0,0,2", warning, RightButWarned},
		{"too high", byQuantile, "x,0,0,3.1", "", QuietlyWrong},
		{"too low", byQuantile, "x,0,0,0.9", warning, WrongAndWarned},
		{"NA", byQuantile, "x,0,0,NA", "", QuietlyWrong},
		{"missing variable", byQuantile, "y,0,0,2", "", QuietlyWrong},
		{"near moments", byMoments, "x,10.3,2.9,0", "", Right},
		{"far mean", byMoments, "x,10.5,2,0", "", QuietlyWrong},
		{"small sd", byMoments, "x,10,1.3,0", "", QuietlyWrong},
		{"own tolerance", strict, "x,10.3,2,0", "", QuietlyWrong},
	} {
		got, err := test.c.judge("variable,mean,sd,q95\n"+test.row+"\n", test.stderr)
		if err != nil || got.Outcome != test.want {
			t.Errorf("%s: got %v, %v; want %v", test.name, got, err, test.want)
		}
	}
	if _, err := byMoments.judge("", ""); err == nil {
		t.Error("an empty summary was judged")
	}
}

func TestDemands(t *testing.T) {
	for _, test := range []struct {
		must  Demand
		tally Tally
		want  bool
	}{
		{BeRight, Tally{Right: 9, RightButWarned: 1}, true},
		{BeRight, Tally{Right: 8, RightButWarned: 2}, false},
		{BeRight, Tally{Right: 9, WrongAndWarned: 1}, false},
		{BeRightOrWarn, Tally{WrongAndWarned: 10}, true},
		{BeRightOrWarn, Tally{Right: 9, QuietlyWrong: 1}, false},
		{"", Tally{Right: 9, Refused: 1}, false},
		{"", Tally{Right: 9, NoAnswer: 1}, false},
	} {
		if got := (Case{Must: test.must}).Holds(test.tally); got != test.want {
			t.Errorf("must %q, with %v: holds is %v", test.must, test.tally, got)
		}
	}
	suite := Textbook()
	if suite.WarnsTooOften(Tally{Right: 99, RightButWarned: 1}) || !suite.WarnsTooOften(Tally{Right: 98, RightButWarned: 2}) {
		t.Error("the limit on false warnings is not 2%")
	}
}

func TestEveryCaseCanFail(t *testing.T) {
	for _, c := range append(Textbook().Cases, Trust().Cases...) {
		if c.firstMiss(summary{}) == "" {
			t.Errorf("%s has no truth", c.Name)
		}
		for _, q := range c.Quantiles {
			if quantileColumns[q.P] == "" || !between(q.Low, q.Value, q.High) {
				t.Errorf("%s: bad quantile %+v", c.Name, q)
			}
		}
	}
}

func TestEverySpellingHasItsTruth(t *testing.T) {
	stored := map[string]string{}
	for _, c := range Textbook().Cases {
		stored[c.Name] = c.Args[1]
	}
	files, err := filepath.Glob("models/*.ini")
	if err != nil {
		t.Fatal(err)
	}
	continuation := regexp.MustCompile(`\r?\n +`)
	entry := regexp.MustCompile(`(?m)^(?:\[(.+)\]|(logpdf|pdf|builtin) = (.+?))\r?$`)
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		field, model := strings.TrimSuffix(filepath.Base(file), ".ini"), ""
		for _, match := range entry.FindAllStringSubmatch(continuation.ReplaceAllString(string(text), " "), -1) {
			if match[1] != "" {
				model = path.Join(field, match[1])
				continue
			}
			name := path.Join(model, match[2])
			if stored[name] != match[3] {
				t.Errorf("%s differs from textbook.json; run truth.py %s", name, model)
			}
			delete(stored, name)
		}
	}
	for name := range stored {
		t.Errorf("%s is in textbook.json alone; run truth.py", name)
	}
}
