package report

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func written(t *testing.T, table Table, format Format, style Style) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out, format, style); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTableFormats(t *testing.T) {
	table := Table{Columns: []string{"name", "n", "mean_x"}, Rows: [][]Cell{
		{Text("=1+1"), Int(12), Float(1.0 / 3)},
		{Text("m[0,1]"), NA(), Float(math.Inf(-1))},
		{Text("日本\x1b\""), Int(-1), Rounded(math.NaN(), 2)},
	}}
	for format, want := range map[Format]string{
		CSV: "name,n,mean_x\n'=1+1,12,0.3333333333333333\n\"m[0,1]\",NA,-Inf\n\"日本\x1b\"\"\",-1,NA\n",
		JSON: `[
{"name":"=1+1","n":12,"mean_x":0.3333333333333333},
{"name":"m[0,1]","n":null,"mean_x":"-Inf"},
{"name":"日本\u001b\"","n":-1,"mean_x":null}
]
`,
		TableFormat: `name        n  mean_x
=1+1       12  0.3333
m[0,1]     NA    -Inf
日本\x1b"  -1      NA
`,
	} {
		if got := written(t, table, format, Style{}); got != want {
			t.Errorf("%v: got\n%s\nwant\n%s", format, got, want)
		}
	}
	if got := written(t, table, TableFormat, Style{Width: 20}); !strings.HasPrefix(got, "name       n mean_x\n") {
		t.Errorf("a narrow table keeps its wide gaps:\n%s", got)
	}
	coloured := written(t, table, TableFormat, Style{Color: true})
	plain := strings.NewReplacer("\x1b[1m", "", "\x1b[0m", "").Replace(coloured)
	if plain == coloured || plain != written(t, table, TableFormat, Style{}) {
		t.Errorf("colour is missing or moves the columns:\n%s", coloured)
	}
}

func TestNoColor(t *testing.T) {
	t.Setenv("TERM", "xterm")
	for value, want := range map[string]bool{"": true, "1": false} {
		t.Setenv("NO_COLOR", value)
		if got := TerminalStyle(80, 24).Color; got != want {
			t.Errorf("NO_COLOR=%q: colour is %v", value, got)
		}
	}
}

func TestMeaningfulDigits(t *testing.T) {
	for want, cell := range map[string]Cell{
		"1000000.03": Scaled(1000000.0312, 1), "1000000000.0012": Scaled(1e9+0.00123, 0.01),
		"0.490291": Scaled(0.4902912, 0.000712), "1.23e-26": Scaled(1.234e-26, 1e-26),
		"1.0012e+20": Scaled(1.00123e20, 1e18), "0.00": Scaled(-0.001, 1), "3": Scaled(3, 0),
		"1.000000001": Scaled(1.0000000012, 1e-7), "123457": Float(123456.7), "2.277": Float(2.27712),
		"1e-06": Float(1e-6), "5.410": Rounded(5.41, 3), "1e+300": Rounded(1e300, 2),
	} {
		if got := cell.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func streamed(t *testing.T, format Format, chains ...[][]float64) string {
	t.Helper()
	var out bytes.Buffer
	draws := NewDraws(&out, []string{"x", ".chain"}, format, Style{})
	for _, rows := range chains {
		var buf []byte
		encoder := draws.Encoder()
		for _, row := range rows {
			buf = encoder.AppendRow(buf, row)
		}
		if _, err := draws.Write(encoder.Flush(buf)); err != nil {
			t.Fatal(err)
		}
	}
	if err := draws.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestDrawsJoinChains(t *testing.T) {
	second, third := [][]float64{{1e9 + 0.25, 2}, {1e9 + 0.5, 2}}, [][]float64{{math.NaN(), 3}}
	for format, want := range map[Format]string{
		CSV:         "x,.chain\n1000000000.25,2\n1000000000.5,2\nNA,3\n",
		JSON:        "[\n{\"x\":1000000000.25,\".chain\":2},\n{\"x\":1000000000.5,\".chain\":2},\n{\"x\":null,\".chain\":3}\n]\n",
		TableFormat: "             x  .chain\n1000000000.2500       2\n1000000000.5000       2\n            NA       3\n",
	} {
		if got := streamed(t, format, nil, second, third); got != want {
			t.Errorf("%v: got\n%s\nwant\n%s", format, got, want)
		}
	}
	if got := streamed(t, JSON); !json.Valid([]byte(got)) {
		t.Errorf("no rows give invalid JSON: %s", got)
	}
}

func TestDrawsDoNotAllocate(t *testing.T) {
	for _, format := range []Format{CSV, JSON, TableFormat} {
		encoder := NewDraws(nil, []string{"a", "b", "c"}, format, Style{}).Encoder()
		buf, row := make([]byte, 0, 4096), []float64{0.1, 1e-30, 7}
		for range heldRows {
			encoder.AppendRow(buf, row)
		}
		if n := testing.AllocsPerRun(100, func() { encoder.AppendRow(buf, row) }); n > 0 {
			t.Errorf("%v: %v allocations a row", format, n)
		}
	}
}
