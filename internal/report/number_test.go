package report

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func checkNumber(t *testing.T, x float64) {
	got, want := appendNumber([]byte("a,"), x), appendAnyNumber([]byte("a,"), x)
	if string(got) != string(want) {
		t.Fatalf("%b: got %s, strconv gives %s", x, got, want)
	}
}

func TestNumbersMatchStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	rounds := 500_000
	if testing.Short() {
		rounds /= 10
	}
	for range rounds {
		checkNumber(t, math.Float64frombits(random.Uint64()))
		x := math.Ldexp(random.NormFloat64(), random.IntN(50)-20)
		checkNumber(t, x)
		// Few bits make exact ties; few digits make trailing zeros.
		checkNumber(t, math.Float64frombits(math.Float64bits(x)&^(1<<random.IntN(53)-1)))
		short := float64(random.Int64N(int64(math.Pow10(1+random.IntN(17))))) / math.Pow10(random.IntN(20))
		checkNumber(t, short)
		checkNumber(t, -math.Nextafter(short, 0))
	}
}

func TestNumbersRoundPowers(t *testing.T) {
	for power := -30; power <= 60; power++ {
		for _, centre := range []float64{math.Pow10(power), math.Ldexp(1, power)} {
			for step := range uint64(201) {
				checkNumber(t, math.Float64frombits(math.Float64bits(centre)-100+step))
			}
		}
	}
}

func TestNumberSpelling(t *testing.T) {
	for want, x := range map[string]float64{
		"0": math.Copysign(0, -1), "-3": -3, "100000000": 1e8, "0.0001": 1e-4, "1e-05": 1e-5, "1e+20": 1e20,
		"1000000000.01": 1e9 + 0.01, "NA": math.NaN(), "Inf": math.Inf(1), "-Inf": math.Inf(-1),
		"-2.2250738585072014e-308": -2.2250738585072014e-308,
	} {
		if got := string(appendNumber(nil, x)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func BenchmarkNumber(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	values := make([]float64, 1<<16)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	buf := make([]byte, 0, 64)
	b.Run("ours", func(b *testing.B) {
		for i := range b.N {
			buf = appendNumber(buf[:0], values[i%(1<<16)])
		}
	})
	b.Run("strconv", func(b *testing.B) {
		for i := range b.N {
			buf = strconv.AppendFloat(buf[:0], values[i%(1<<16)], 'g', -1, 64)
		}
	})
}
