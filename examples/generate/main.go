// Command generate writes the examples' made-up data under the directory that it is given.
package main

import (
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

var files = []struct {
	path  string
	write func(io.Writer, *rand.Rand)
}{
	{"ab-test/visits.csv", visits},
	{"linear/flats.csv", flats},
	{"logistic/exams.csv", exams},
	{"hierarchical/clinics.csv", clinics},
	{"change-point/faults.csv", faults},
	{"simulator/cases.csv", cases},
	{"ordinal/ratings.csv", ratings},
	{"mixture/fish.csv", fish},
	{"slopes/seedlings.csv", seedlings},
	{"hidden-markov/steps.csv", steps},
	{"epidemic/outbreak.csv", outbreak},
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: go run ./examples/generate examples")
	}
	for i, file := range files {
		if err := os.WriteFile(filepath.Join(os.Args[1], file.path), []byte(contents(i)), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// contents gives each file its own random stream, so that adding one changes no other.
func contents(i int) string {
	var text strings.Builder
	files[i].write(&text, rand.New(rand.NewPCG(1, uint64(i))))
	return text.String()
}

func yesOrNo(random *rand.Rand, chance float64) string {
	if random.Float64() < chance {
		return "yes"
	}
	return "no"
}

func poisson(random *rand.Rand, mean float64) int {
	return int(distuv.Poisson{Lambda: mean, Src: random}.Rand())
}

func visits(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "page,converted")
	for range 1000 {
		fmt.Fprintf(w, "A,%s\nB,%s\n", yesOrNo(random, 0.10), yesOrNo(random, 0.14))
	}
}

func flats(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "Area (m2),Rent")
	for range 80 {
		area := 25 + random.IntN(96)
		fmt.Fprintf(w, "%d,%.0f\n", area, 300+11*float64(area)+120*random.NormFloat64())
	}
}

func exams(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "hours,passed")
	for range 150 {
		hours := float64(random.IntN(41)) / 2
		fmt.Fprintf(w, "%g,%s\n", hours, yesOrNo(random, 1/(1+math.Exp(3-0.35*hours))))
	}
}

func clinics(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "clinic,estimate,se")
	for clinic := 'A'; clinic <= 'L'; clinic++ {
		effect, se := 4+2*random.NormFloat64(), 1.5+float64(random.IntN(26))/10
		fmt.Fprintf(w, "%c,%.1f,%.1f\n", clinic, effect+se*random.NormFloat64(), se)
	}
}

func faults(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "week,faults")
	for week := 1; week <= 100; week++ {
		rate := 4.0
		if week >= 41 {
			rate = 1.5
		}
		fmt.Fprintf(w, "%d,%d\n", week, poisson(random, rate))
	}
}

// cases follows the model in simulator/epidemic.py.
func cases(w io.Writer, random *rand.Rand) {
	const population, contact, recovery = 1000, 0.5, 0.2
	susceptible, infected := population-5.0, 5.0
	fmt.Fprintln(w, "day,cases")
	for day := 1; day <= 40; day++ {
		expected := -susceptible * math.Expm1(-contact*infected/population)
		fmt.Fprintf(w, "%d,%d\n", day, poisson(random, expected))
		susceptible, infected = susceptible-expected, infected*math.Exp(-recovery)+expected
	}
}

func ratings(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "wait,rating")
	for range 400 {
		wait, u := random.IntN(21), random.Float64()
		below, _ := slices.BinarySearch([]float64{-4, -2.5, -1.5, 0}, -0.2*float64(wait)+math.Log(u/(1-u)))
		fmt.Fprintf(w, "%d,%d\n", wait, below+1)
	}
}

func fish(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "length")
	for range 400 {
		class, _ := slices.BinarySearch([]float64{0.5, 0.8}, random.Float64())
		fmt.Fprintf(w, "%.1f\n", []float64{18, 29, 38}[class]+2.5*random.NormFloat64())
	}
}

func seedlings(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "plant,week,height")
	for plant := 1; plant <= 40; plant++ {
		z := random.NormFloat64()
		start, growth := 20+4*z, 3+0.6*z+0.8*random.NormFloat64()
		for week := range 6 {
			fmt.Fprintf(w, "%d,%d,%.1f\n", plant, week, start+growth*float64(week)+1.5*random.NormFloat64())
		}
	}
}

func steps(w io.Writer, random *rand.Rand) {
	fmt.Fprintln(w, "hour,metres")
	state := 0
	for hour := 1; hour <= 600; hour++ {
		fmt.Fprintf(w, "%d,%.1f\n", hour, math.Exp([]float64{2, 4}[state]+0.7*random.NormFloat64()))
		if random.Float64() > []float64{0.9, 0.8}[state] {
			state = 1 - state
		}
	}
}

// outbreak integrates by Euler's method in tiny steps, so that it owes nothing to slicer's solver.
func outbreak(w io.Writer, random *rand.Rand) {
	const population, contact, recovery, stepsPerDay = 10_000, 0.45, 0.2, 10_000
	susceptible, infected := population-8.0, 8.0
	fmt.Fprintln(w, "day,ill")
	for day := 1; day <= 60; day++ {
		for range stepsPerDay {
			caught := contact * susceptible * infected / population / stepsPerDay
			susceptible, infected = susceptible-caught, infected+caught-recovery*infected/stepsPerDay
		}
		fmt.Fprintf(w, "%d,%d\n", day, poisson(random, infected))
	}
}
