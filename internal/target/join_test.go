package target

import (
	"slices"
	"testing"
)

const visits, counties = "county,y\nB,20\nA,10\nC,30\n", "name,u\nC,3\nA,1\nB,2\n"

func TestATableOfGroupsIsReadByLabel(t *testing.T) {
	for text, want := range map[string][]float64{
		"derive d = u[county]":                         {2, 1, 3, 1},
		"let m = a[name] + 10*u; derive d = m[county]": {22, 11, 33, 11},
	} {
		model := "a[name] ~ normal(u, 1); y ~ normal(sum(a), 1); " + text
		built, err := Build(withFiles(t, Spec{ModelFile: writeModel(t, model)}, visits+"A,10\n", counties))
		if err != nil {
			t.Fatal(err)
		}
		if got := derivedAt(t, built); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
	_, err := Build(withFiles(t, Spec{ModelFile: writeModel(t, "a[name] ~ normal(0, 1); y ~ normal(u[county], 1)")}, visits+"E,50\n", counties))
	wantError(t, "a county with no row", err, "unknown label 'E'")
	_, err = Build(withFiles(t, Spec{ModelFile: writeModel(t, "y ~ normal(b*u[county], 1)")}, visits+"A,10\n", counties))
	wantError(t, "no column of labels", err, "files are not joined")
}

func TestFilesWithTheSameGroupsInAnotherOrderAreNotPaired(t *testing.T) {
	build := func(prior, table string) error {
		_, err := Build(withFiles(t, Spec{ModelFile: writeModel(t, prior+" ~ normal(u, 1); y ~ normal(a[county], 1)")}, visits, table))
		return err
	}
	wantError(t, "another order", build("a[county]", counties), "a[name] ~")
	for _, err := range []error{build("a[name]", counties), build("a[county]", "name,u\nB,2\nA,1\nC,3\n")} {
		if err != nil {
			t.Error(err)
		}
	}
}

func TestANumberAsALabelKeepsItsZeros(t *testing.T) {
	model := "a[g] ~ normal(0, 1); y ~ normal(a[g], 1); derive d = [a[007] - a[\"007\"], a[7] - a[\"7\"], a[7.0] - a[\"7\"]]"
	built, err := Build(withFiles(t, Spec{ModelFile: writeModel(t, model)}, "g,y\n007,1\n7,2\n"))
	if err != nil {
		t.Fatal(err)
	}
	if got := derivedAt(t, built); !slices.Equal(got, []float64{0, 0, 0}) {
		t.Errorf("got %v", got)
	}
}
