package dataset

import (
	"bytes"
	"math"
	"slices"
	"testing"
)

func FuzzDelimited(f *testing.F) {
	for _, seed := range []string{
		"x,g\n1.5,a\nNA,\"b \"\"c\"\"\"\n",
		"Title\r\n\r\nx;y\r\n1.234,5;TRUE\r\n−2,5;no\r\n",
		"\"x\" \"y\"\n\"1\" 2 3\n",
		"sep=|\n# x|y\n1|2\n",
		"\xff\xfex\x00\n\x001\x00",
		"1,5\n2\n",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) { checkUsable(t, text, "f.csv") })
}

func FuzzJSON(f *testing.F) {
	for _, seed := range []string{
		`{"N":2,"y":[1.5,null],"X":[[1,2],[3,NaN]],"g":["a","\u00e9"]}`,
		`[{"a":1,"b":"x"},{"b":[true],"c":"1,5"},]`,
		`{"a":{"0":1,"1":2}} /* c */`,
		"{\"a\":1}\n{\"a\":2} // c",
		`[1,-Infinity]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) { checkUsable(t, text, "f.json") })
}

// checkUsable requires that every variable is refused or is complete and of its stated shape.
func checkUsable(t *testing.T, text []byte, name string) {
	table, err := Read(bytes.NewReader(text), name)
	if err != nil {
		return
	}
	for _, c := range table.Columns {
		if !table.isObject && c.Len() != table.Rows {
			t.Fatalf("%q has %d cells in %d rows", c.Name, c.Len(), table.Rows)
		}
	}
	for _, drop := range []bool{false, true} {
		s := NewScope([]*Table{table})
		if drop && s.DropMissing(s.Names()) != nil {
			return
		}
		for _, name := range s.Names() {
			v, _, err := s.Lookup(name)
			if err != nil {
				continue
			}
			size := 1
			for _, length := range v.Shape {
				size *= length
			}
			if size != len(v.Values) || slices.ContainsFunc(v.Values, math.IsNaN) {
				t.Fatalf("%q has shape %v and values %v", name, v.Shape, v.Values)
			}
			s.Locate(name, size-1)
		}
	}
}
