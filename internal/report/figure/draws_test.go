package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"slicer/internal/diag"
)

func simulated(name string, chains, draws int, value func(*rand.Rand) float64) diag.Variable {
	random := rand.New(rand.NewPCG(1, uint64(len(name))))
	v := diag.Variable{Name: name, Chains: make([][]float64, chains)}
	for c := range v.Chains {
		for range draws {
			v.Chains[c] = append(v.Chains[c], value(random))
		}
	}
	return v
}

func encoded(t *testing.T, d Draws, path string) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := d.Write(&out, path); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func awkwardDraws(draws int) Draws {
	d := Draws{LogDensity: func(x float64) float64 { return math.Log(x) }}
	for i, value := range []func(float64) float64{
		math.Sinh, math.Round, math.Log, func(z float64) float64 { return 1e9 + z/100 },
		func(z float64) float64 { return math.Tanh(z) * math.MaxFloat64 },
		func(float64) float64 { return 0.1 }, func(float64) float64 { return math.Inf(1) },
	} {
		d.Variables = append(d.Variables, simulated(fmt.Sprintf("<a>&(%d", i), 3, draws, func(r *rand.Rand) float64 { return value(r.NormFloat64()) }))
	}
	d.Variables[1].Name = "λ\x00\xff"
	return d
}

func TestAwkwardDrawsGiveValidFiles(t *testing.T) {
	for _, draws := range []int{0, 1, 2, 200} {
		d := awkwardDraws(draws)
		svg := encoded(t, d, "a.svg")
		var document struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal(svg, &document); err != nil || !slices.Contains(document.Texts, "<a>&(0") {
			t.Errorf("%d draws: the name is not text in the SVG: %v, %q", draws, err, document.Texts)
		}
		if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Errorf("%d draws: the SVG has a coordinate that is not finite", draws)
		}
		if _, err := png.DecodeConfig(bytes.NewReader(encoded(t, d, "a.PNG"))); err != nil {
			t.Error(err)
		}
	}
}

func TestPDFIsReadByPoppler(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("needs pdftotext")
	}
	command := exec.Command("pdftotext", "-", "-")
	var complaints strings.Builder
	command.Stdin, command.Stderr = bytes.NewReader(encoded(t, awkwardDraws(200), "a.pdf")), &complaints
	text, err := command.Output()
	if err != nil || complaints.Len() > 0 || !bytes.Contains(text, []byte("<a>&(0")) {
		t.Errorf("%v, %s, text %q", err, &complaints, text)
	}
}

func TestFileSizeIsBounded(t *testing.T) {
	million := Draws{Variables: []diag.Variable{simulated("x", 4, 250_000, (*rand.Rand).NormFloat64)}}
	wide := Draws{Variables: slices.Repeat([]diag.Variable{simulated("x", 4, 1000, (*rand.Rand).NormFloat64)}, 1000)}
	if size := len(encoded(t, million, "a.svg")); size > 100_000 {
		t.Errorf("a million draws take %d bytes", size)
	}
	if svg := encoded(t, wide, "a.svg"); len(svg) > 2_000_000 || !bytes.Contains(svg, []byte("the first 120 of 1,000 variables")) {
		t.Errorf("1,000 variables take %d bytes, or the title does not say that some are left out", len(svg))
	}
}

// The curve must be the exact density, whatever constant the formula lacks.
func TestFormulaIsNormalised(t *testing.T) {
	for name, c := range map[string]struct {
		draw    func(*rand.Rand) float64
		density func(float64) float64
	}{
		"normal":  {(*rand.Rand).NormFloat64, func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }},
		"pole":    {func(r *rand.Rand) float64 { return math.Pow(r.Float64(), 5) }, func(x float64) float64 { return 0.2 * math.Pow(x, -0.8) }},
		"integer": {func(r *rand.Rand) float64 { return float64(r.IntN(6)) }, func(float64) float64 { return 1.0 / 6 }},
	} {
		h := newHistogram(simulated("x", 1, 20_000, c.draw), 40)
		h.overlay(func(x float64) float64 { return math.Log(c.density(x)) - 5000 })
		p := h.curve[len(h.curve)/2]
		want := 20_000 * c.density(h.Low+p.position*(h.High-h.Low)) * (h.High - h.Low) / float64(len(h.Counts[0]))
		if math.Abs(p.count/want-1) > 0.01 {
			t.Errorf("%s: the curve is at %v, the density at %v", name, p.count, want)
		}
	}
}

func TestManyEffectsGetIntervalsInPlaceOfTraces(t *testing.T) {
	for elements, want := range map[int][]string{
		85:   {"a: median and 90% interval", "<0>", "<84>", "sigma"},
		5000: {"a: median and 90% interval of 5,000 elements (one in 5)", "a: the highest 15", "<4999>", "sigma"},
	} {
		d := Draws{Variables: []diag.Variable{simulated("sigma", 2, 20, (*rand.Rand).NormFloat64)}}
		for i := range elements {
			d.Variables = append(d.Variables, simulated(fmt.Sprintf("a[<%d>]", i), 2, 20, func(r *rand.Rand) float64 { return float64(i) + r.NormFloat64() }))
		}
		d.Variables[3].Chains[0][0] = math.NaN()
		svg := encoded(t, d, "a.svg")
		var document struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal(svg, &document); err != nil || len(svg) > 200_000 || bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("%d elements: %d bytes, error %v, or a NaN", elements, len(svg), err)
		}
		for _, text := range want {
			if !slices.Contains(document.Texts, text) {
				t.Errorf("%d elements: no %q", elements, text)
			}
		}
		if titles := bytes.Count(svg, []byte(">a[")); titles != 2 {
			t.Errorf("%d traces and histograms of elements", titles)
		}
	}
}
