package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"slicer/internal/diag"
	"slicer/internal/prose"
)

func screenOf(variables, draws int, value func(z float64) float64) Screen {
	random := rand.New(rand.NewPCG(1, 1))
	s := Screen{
		Chains: 1, Draws: draws, Warmup: 1000, Seed: 42, Method: "auto", Choice: "auto chose lazy",
		Levels: []Levels{{"county", slices.Repeat([]string{"Lac qui Parle"}, 85)}},
		Costs: []CostRow{
			{Stage: "warmup", Method: "start", Evals: 50},
			{Stage: "warmup", Method: "lazy", Updates: 100, Evals: 600, Find: 2, Shrink: 4},
			{Stage: "warmup", Method: "elliptical", Updates: 300, Evals: 600, Shrink: 2},
			{Stage: "sampling", Method: "lazy", Updates: 1000, Evals: 5600, Find: 2.3, Shrink: 3.3, Best: 5.41},
		},
		First: make([][]float64, min(draws, 20)),
	}
	for i := range variables {
		chain := make([]float64, draws)
		for k := range chain {
			chain[k] = value(random.NormFloat64())
		}
		for k := range s.First {
			s.First[k] = append(s.First[k], chain[k])
		}
		s.Variables = append(s.Variables, diag.Variable{Name: fmt.Sprintf("θ[%d]", i), Chains: [][]float64{chain}})
	}
	return s
}

func shown(t *testing.T, s Screen, style Style) string {
	t.Helper()
	var out strings.Builder
	if err := s.Write(&out, style); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var awkwardValues = map[string]func(float64) float64{
	"normal":   func(z float64) float64 { return z },
	"heavy":    func(z float64) float64 { return math.Sinh(z * z * z) },
	"integer":  math.Round,
	"offset":   func(z float64) float64 { return 1e9 + z/100 },
	"tiny":     func(z float64) float64 { return z * 1e-320 },
	"huge":     func(z float64) float64 { return math.Tanh(z) * math.MaxFloat64 },
	"constant": func(float64) float64 { return 0.1 },
	"missing":  func(z float64) float64 { return math.Log(math.Round(z)) },
	"none":     func(float64) float64 { return math.NaN() },
}

func checkFits(t *testing.T, what string, s Screen, style Style) string {
	t.Helper()
	text := shown(t, s, style)
	for _, message := range s.Messages {
		text += Fold(message.String(), style.Width)
	}
	lines := strings.Split(text, "\n")
	if len(lines) >= style.Height || slices.ContainsFunc(lines, func(l string) bool { return prose.Width(l) > style.Width }) {
		t.Errorf("%s does not fit %+v:\n%s", what, style, text)
	}
	return text
}

func TestScreenFitsTheTerminalWhateverTheValues(t *testing.T) {
	for name, value := range awkwardValues {
		for _, size := range [][2]int{{1, 0}, {1, 1}, {1, 500}, {3, 2}, {3, 500}, {100, 50}} {
			screen := screenOf(size[0], size[1], value)
			shown(t, screen, Style{Width: 1, Height: 1}) // nothing can fit; it must not panic
			for _, style := range []Style{{Width: 80, Height: 24}, {Width: 132, Height: 50, Color: true}} {
				checkFits(t, fmt.Sprint(name, size), screen, style)
			}
		}
	}
}

func TestScreenFitsTheTerminalWhateverTheModel(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	word := func() string {
		return strings.Repeat([]string{"a", "東", "é", "x\n"}[random.IntN(4)], 1+random.IntN(1+random.IntN(40)))
	}
	for trial := range 300 {
		var names []string
		for array := range 1 + random.IntN(1+random.IntN(20)) {
			stem, label := fmt.Sprint(word(), array), word()
			if random.IntN(2) == 0 {
				names = append(names, stem)
				continue
			}
			for i := range 1 + random.IntN(40) {
				names = append(names, fmt.Sprintf("%s[%s%d]", stem, label, i))
			}
		}
		screen := screenOf(len(names), 8, awkwardValues[[]string{"normal", "offset"}[random.IntN(2)]])
		for i, name := range names {
			screen.Variables[i].Name = name
		}
		screen.Output = word()
		for range random.IntN(3) {
			screen.Messages.Warn("%s", strings.Repeat("word ", 20))
		}
		checkFits(t, fmt.Sprint("trial ", trial), screen, Style{Width: 60 + random.IntN(100), Height: 20 + random.IntN(40), Color: random.IntN(2) == 0})
	}
}

func checkContent(t *testing.T, text string, wanted ...string) {
	t.Helper()
	squeezed := strings.Join(strings.Fields(text), " ")
	for _, want := range wanted {
		if !strings.Contains(squeezed, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestOneVariableLeavesRoomForEverything(t *testing.T) {
	checkContent(t, shown(t, screenOf(1, 1000, awkwardValues["normal"]), Style{}),
		"1,000 draws", "seed 42", "auto chose lazy", "levels of county: 0 Lac qui Parle, 1", "85 in all", "first draws θ[0]",
		"warmup several 400 1250 0.50 2.50 0.00 3.00 sampling lazy 1000 5600 2.30 3.30 0.00 5.60 5.41", "█")
}

func TestASmallModelComesFirstAndWholeAboveItsWarnings(t *testing.T) {
	screen := screenOf(12, 1000, awkwardValues["normal"])
	screen.Messages.Warn("%s", strings.Repeat("word ", 90))
	lines := strings.Split(checkFits(t, "12 variables", screen, Style{Width: 80, Height: 24}), "\n")
	for i, v := range screen.Variables {
		if row := lines[1+i]; !strings.HasPrefix(row, v.Name+" ") || !strings.Contains(row, "▇") {
			t.Errorf("row %d is %q", i, row)
		}
	}
}

func TestManyEffectsArePlottedWithTheirLabels(t *testing.T) {
	for elements, want := range map[int][]string{
		24: {"a: medians and 90% intervals; ESS ≥", "site 0 ─", "site 11 ", "site 23 "},
		85: {"lowest and highest 15 of 85", "site 0 ", "site 14 ", "site 70 ", "site 84 "},
	} {
		screen := screenOf(elements+1, 400, awkwardValues["normal"])
		for i := range elements {
			v := &screen.Variables[i]
			v.Name = fmt.Sprintf("a[site %d]", i)
			floats.AddConst(float64(i), v.Chains[0])
		}
		screen.Variables[elements].Name = "sigma"
		text := checkFits(t, "effects", screen, Style{Width: 80, Height: 24})
		checkContent(t, text, append(want, "histogram sigma ")...)
	}
}

func TestAnIntervalIsDrawnWhereItLies(t *testing.T) {
	if got := interval(diag.Summary{Q5: 2.5, Median: 3.5, Q95: 6.5}, -2, 8, 10); got != "  ┊ ─●─── " {
		t.Errorf("got %q", got)
	}
}

func TestOnlyATerminalGetsAFittedSummary(t *testing.T) {
	variables := screenOf(1, 100, awkwardValues["normal"]).Variables
	variables[0].Name = strings.Repeat("long_", 8) + "name[north]"
	for width, want := range map[int]string{0: "rhat " + variables[0].Name, 140: "mcse_mean ess_bulk ess_tail rhat histogram", 80: "name[north] "} {
		var out strings.Builder
		if err := WriteSummary(&out, variables, TableFormat, Style{Width: width}); err != nil || Height(out.String(), width) != 2 {
			t.Errorf("width %d: %v\n%s", width, err, &out)
		}
		checkContent(t, out.String(), want)
	}
}

func TestHistogramCountsEveryFiniteDraw(t *testing.T) {
	for name, value := range awkwardValues {
		v := screenOf(1, 2000, value).Variables[0]
		h := NewHistogram(v, 30)
		want := len(slices.DeleteFunc(slices.Clone(v.Chains[0]), func(x float64) bool { return !isFinite(x) }))
		got := h.Below + h.Above
		for _, n := range slices.Concat(h.Counts...) {
			got += n
		}
		if got != want || h.Total != want || (h.Outside() != "") != (name == "heavy") {
			t.Errorf("%s: counted %d of %d, %q", name, got, want, h.Outside())
		}
	}
	dice := NewHistogram(diag.Variable{Chains: [][]float64{{1, 2, 2}, {4}}}, 30)
	if !slices.Equal(dice.Pooled(), []int{1, 2, 0, 1}) || dice.Low != 0.5 || dice.High != 4.5 {
		t.Errorf("integers do not get a bin each: %+v", dice)
	}
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string][]Tick{
		"-2 0 2":                     Ticks(-3.2, 3.5, false, 20),
		"0 1":                        Ticks(-0.5, 1.5, true, 80),
		"3":                          Ticks(2.5, 3.5, true, 80),
		"-2e-26 0 2e-26":             Ticks(-3e-26, 3e-26, false, 30),
		"999999999.98 1000000000.02": Ticks(1e9-0.035, 1e9+0.035, false, 40),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWarningsAreFewAndNameTheWorst(t *testing.T) {
	var findings []diag.Finding
	for i := range 1000 {
		findings = append(findings, diag.Finding{
			Name: fmt.Sprintf("b[%d]", i), Fault: []diag.Fault{diag.Apart, diag.SlowBulk}[i%2],
			Draws: 4000, RHat: 1.05 + float64(i)/1000, ESS: 50 + float64(i)/10,
		})
	}
	got := Warnings(findings, "lazy")
	if len(got) != 2 ||
		!strings.HasPrefix(got[0], "b[998] has not mixed: the chains disagree (R-hat 2.048, bulk ESS 150); likewise b[996], b[994], b[992] and 496 more. Try --method auto") ||
		!strings.HasPrefix(got[1], "b[1] mixes slowly: bulk ESS is 50 from 4000 draws") || !strings.Contains(got[1], "a run 10 times as long") {
		t.Errorf("got %q", got)
	}
	if got := Warnings(findings, "auto"); strings.Contains(got[0], "--method") {
		t.Errorf("auto is told to try auto: %s", got[0])
	}
}
