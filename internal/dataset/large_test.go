package dataset

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

func TestNumbersAreCorrectlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 300_000 {
		x := random.NormFloat64() * math.Pow(10, float64(random.IntN(40)-20))
		text := strconv.FormatFloat(x, "feg"[random.IntN(3)], random.IntN(20)-1, 64)
		if i%3 == 0 {
			// Exactly halfway between two floats, or just beside it.
			text = fmt.Sprintf("%d.%d", 1<<52+random.Int64N(1<<52), 499+random.IntN(3))
		}
		want, err := strconv.ParseFloat(text, 64)
		if got, _, ok := parseNumber([]byte(text)); err != nil || !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s: got %v, want %v", text, got, want)
		}
	}
}

// Tables many buffers long put every kind of token across a buffer's end.
func TestRoundTripsThroughTheStandardEncoders(t *testing.T) {
	type record struct {
		Label string
		X     float64
	}
	random := rand.New(rand.NewPCG(3, 4))
	pieces := []string{"a", ",", `"`, "\r\n", "é", " ", ";"}
	records, rows := make([]record, 30_000), [][]string{{"Label", "X"}}
	for i := range records {
		label := "k"
		for range random.IntN(7) {
			label += pieces[random.IntN(len(pieces))]
		}
		records[i] = record{label + "z", random.NormFloat64()}
		rows = append(rows, []string{records[i].Label, fmt.Sprint(records[i].X)})
	}
	var asCSV, asJSON bytes.Buffer
	writer := csv.NewWriter(&asCSV)
	writer.UseCRLF = true
	if err := writer.WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	if err := json.NewEncoder(&asJSON).Encode(records); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]io.Reader{"CSV": &asCSV, "JSON": &asJSON} {
		table, err := Read(text, name)
		if err != nil {
			t.Fatal(err)
		}
		x, err := table.Column("X").Numbers()
		if err != nil || table.Rows != len(records) {
			t.Fatalf("%s: %d rows, %v", name, table.Rows, err)
		}
		for i, want := range records {
			if got := (record{table.Column("Label").Text(i), x[i]}); got != want {
				t.Fatalf("%s, row %d: got %v, want %v", name, i, got, want)
			}
		}
	}
}

func TestAFileOverTheLimitIsRefusedEarly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a sparse file")
	}
	for size, want := range map[int64]string{MaxFileBytes + 1: "limit of 4 GiB", 1 << 30: "limit of 200000000 values"} {
		path := writeFile(t, func(w io.Writer) { fmt.Fprint(w, "x\n", strings.Repeat("1\n", 5e6)) })
		if err := os.Truncate(path, size); err != nil {
			t.Skip("needs a sparse file:", err)
		}
		if _, err := Load(path, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestLinesAreForecastFromTheWholeFile(t *testing.T) {
	const limit, rowsRead = 500_000, 100_000
	for name, c := range map[string]struct {
		rest    string
		tooMany bool
	}{
		"a tenth over":       {strings.Repeat("1\n", 450_000), true},
		"at the limit":       {strings.Repeat("1\n", 400_000), false},
		"longer rows follow": {strings.Repeat("1.25\n", 300_000), false},
	} {
		text := strings.Repeat("1\n", rowsRead) + c.rest
		in := &input{r: strings.NewReader(text), size: int64(len(text)), read: 2 * rowsRead}
		table := &Table{Rows: rowsRead, Columns: make([]*Column, 1)}
		if got := table.hasTooManyLines(in, limit); got != c.tooMany {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func writeFile(t testing.TB, write func(io.Writer)) string {
	t.Helper()
	var text bytes.Buffer
	write(&text)
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// BenchmarkMillionRows loads ten columns of 17-digit numbers, 80 MB as float64.
func BenchmarkMillionRows(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	path := writeFile(b, func(w io.Writer) {
		fmt.Fprintln(w, "a,b,c,d,e,f,g,h,i,j")
		for cell := range 10_000_000 {
			fmt.Fprintf(w, "%v%c", random.NormFloat64(), ",,,,,,,,,\n"[cell%10])
		}
	})
	b.Run("dataset", func(b *testing.B) { benchmarkLoad(b, path) })
	b.Run("encoding-csv", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if err := loadWithStandardLibrary(path); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func loadWithStandardLibrary(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	reader := csv.NewReader(bufio.NewReader(file))
	reader.ReuseRecord = true
	var columns [10][]float64
	for record, err := reader.Read(); err == nil; record, err = reader.Read() {
		for i, cell := range record {
			x, _ := strconv.ParseFloat(cell, 64) // fails on the header alone
			columns[i] = append(columns[i], x)
		}
	}
	return file.Close()
}

// BenchmarkSmallJSON loads 85 KB in CmdStan's shape, as a typical short run does.
func BenchmarkSmallJSON(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	variables := map[string][]float64{}
	for name, scale := range map[string]float64{"a": 1, "b": 1, "c": 1, "d": 100, "e": 1e16} {
		for range 3000 {
			variables[name] = append(variables[name], math.Round(9*scale*random.Float64())/scale)
		}
	}
	text, err := json.Marshal(variables)
	if err != nil {
		b.Fatal(err)
	}
	path := writeFile(b, func(w io.Writer) { fmt.Fprintf(w, "%s", text) })
	b.Run("dataset", func(b *testing.B) { benchmarkLoad(b, path) })
	b.Run("encoding-json", func(b *testing.B) {
		for b.Loop() {
			if err := json.Unmarshal(text, new(map[string][]float64)); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func benchmarkLoad(b *testing.B, path string) {
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Load(path, nil); err != nil {
			b.Fatal(err)
		}
	}
}
