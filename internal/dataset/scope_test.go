package dataset

import (
	"fmt"
	"strings"
	"testing"
)

func scopeOf(t *testing.T, files ...string) *Scope {
	t.Helper()
	var tables []*Table
	for i, text := range files {
		table, err := Read(strings.NewReader(text), fmt.Sprintf("f%d", i+1))
		if err != nil {
			t.Fatal(err)
		}
		tables = append(tables, table)
	}
	return NewScope(tables)
}

// lookUp shows the variables, then the levels and notes; or the first error.
func lookUp(s *Scope, names []string) string {
	var out strings.Builder
	for _, name := range names {
		v, found, err := s.Lookup(name)
		if err != nil {
			return err.Error()
		}
		if !found {
			return "no " + name
		}
		fmt.Fprint(&out, v.Shape, v.Values, " ")
	}
	fmt.Fprint(&out, s.Levels(), s.Notes())
	return out.String()
}

type scopeCase struct {
	names, want string
	files       []string
}

func files(texts ...string) []string { return texts }

func TestLookup(t *testing.T) {
	for _, test := range []scopeCase{
		{"body_mass_g", "[1] [3] [] []", files("Body Mass (g),x\n3,4\n")},
		{"μ", "[1] [3] [] []", files("µ,x\n3,4\n")},
		{"x", "[1] [4] [] []", files("X\n3\n", "x\n4\n")},
		{"z", "no z", files("x\n3\n")},
		{"x", "[1] [3] [] []", files("x,bad,bad\n3,?!,NA\n")},
		{"N X", "[] [2] [2 2] [1 2 3 4] [] []", files(`{"N":2,"X":[[1,2],[3,4]],"s":{"a":[]}}`, `{"N":2}`)},
		{"g", "[4] [0 1 0 2] [{g [b a None]}] []", files("g\nb\na\n b \nNone\n")},
		{"g", "differ only in case", files("g\nctl\nCtl\n")},
		{"day", `("2024-01-05" is 0), not as amounts, dates`, files("day\n2024-01-05\n2024-01-02\n")},
		{"dose", `("2.5" is 0), not as amounts`, files("dose\n2.5\nlow\nhigh\nlost\n")},
		{"g", "Windows-1252", files("g\nZ\xfcrich\nBern\n")},
		{"x", `f1, row 3 (line 4) says "Total"`, files("g,x\na,1\nb,2\nTotal,3\n")},
		{"x", "took line 3 of f1 as the header", files("Title\n\nx,y\n1,2\n")},
		{"ab", `could mean "a b" in f1 or "A.B" in f1`, files("a b,A.B\n1,2\n")},
		{"x", `two columns named "x"`, files("x,x\n1,2\n")},
		{"x", "in both f1 and f2", files("x\n1\n", "x\n2\n")},
		{"x", "no rows of data", files("x,y\n")},
		{"y", "looks like a second header", files("Before,After\nx,y\n1,2\n3,4\n")},
		{"y", `f1, row 2 (line 3), column "y": the value is missing; fill it in, or leave out such rows with --drop-missing`, files("x,y\n1,2\n3,\n")},
		{"g", `row 2 (line 3), column "g": the value is missing`, files("g,y\na,2\nNA,3\n")},
		{"X", "f1, X[1][0]: the value is missing", files(`{"X":[[1,2],[null,4]]}`)},
	} {
		if got := lookUp(scopeOf(t, test.files...), strings.Fields(test.names)); !strings.Contains(got, test.want) {
			t.Errorf("%q:\n got %s\nwant %s", test.files, got, test.want)
		}
	}
}

func TestDropMissing(t *testing.T) {
	for _, test := range []scopeCase{
		{"x g", `[2] [1 4] [2] [0 1] [{g [b c]}] [dropped 2 of 4 rows in f1 for missing values in "x", "g"]`, files("x,g,u\nNA,a,1\n1,b,NA\n3,,1\n4,c,1\n")},
		{"x", "[2] [1 2] [] []", files("x,u\n1,NA\n2,3\n")},
		{"y X w", "[1] [3] [1 2] [5 6] [1] [9]", files(`{"y":[null,2,3],"X":[[1,2],[3,null],[5,6]],"w":[9]}`)},
		{"x y", "[1] [1] [2] [3 4]", files("x\n1\nNA\n", "y\n3\n4\n")},
		{"x y", "no longer line up", files("x\n1\nNA\n", "y\nNA\n4\n")},
		{"y N", "write len(y) in its place", files(`{"N":2,"y":[null,2]}`)},
		{"a_b N", "write len(`a b`) in its place", files(`{"N":2,"a b":[null,2]}`)},
		{"x y", "leaves no rows", files("x,y\n1,NA\nNA,2\n")},
		{"x", `"1O" is not a number`, files("x\n1\n1O\n2\n")},
	} {
		s, names := scopeOf(t, test.files...), strings.Fields(test.names)
		var got string
		if err := s.DropMissing(names); err != nil {
			got = err.Error()
		} else {
			got = lookUp(s, names)
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%q:\n got %s\nwant %s", test.files, got, test.want)
		}
	}
}

func TestLocateCountsRowsOfTheFile(t *testing.T) {
	s := scopeOf(t, "Title\n\nx,note\nNA,a\n1,\"two\nlines\"\n\n-6,c\n")
	if err := s.DropMissing([]string{"x"}); err != nil {
		t.Fatal(err)
	}
	if got, want := s.Locate("x", 1), "f1, row 3 (line 8)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
