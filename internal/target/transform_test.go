package target

import (
	"math"
	"testing"
)

var inf = math.Inf(1)

var testRanges = [][2]float64{
	{0, inf}, {-inf, 0}, {5, inf}, {-inf, -5}, {-3, inf}, {-inf, 3}, {1e20, inf}, {-1e20, inf},
	{0, 1}, {-1, 0}, {-1, 1}, {-2, 700}, {100, 101}, {0, 1e-300}, {-1e20, 1e25}, {-1e308, 1.7e308},
}

func TestTransformsInvertAndHaveTheRightJacobian(t *testing.T) {
	for _, bounds := range testRanges {
		c := Coordinate{Lower: bounds[0], Upper: bounds[1]}
		tr := newTransform(c)
		for _, z := range []float64{-7, -1.0001, -1, -0.9999, -0.3, 0, 1e-9, 0.9999, 1, 1.0001, 6} {
			x, logJacobian := tr.apply(z)
			if back := c.Unconstrained(x); !tr.contains(x) || !(math.Abs(back-z) < 1e-3) {
				t.Errorf("%v: z = %v gives x = %v, and back %v", bounds, z, x, back)
			}
			const h = 1e-2
			slope := (c.Natural(z+h)/2 - c.Natural(z-h)/2) / h
			if !(math.Abs(math.Log(slope)-logJacobian) < 1e-2) {
				t.Errorf("%v: log Jacobian at %v is %v, by differences %v", bounds, z, logJacobian, math.Log(slope))
			}
		}
	}
}

func TestReachEndsAtTheLastUsableFloat(t *testing.T) {
	coordinates := []Coordinate{{Lower: -inf, Upper: inf}, {Lower: -2, Upper: 3, Integer: true}, {Lower: -inf, Upper: inf, Integer: true}}
	for _, bounds := range testRanges {
		coordinates = append(coordinates, Coordinate{Lower: bounds[0], Upper: bounds[1]})
	}
	for _, c := range coordinates {
		tr := newTransform(c)
		lo, hi := c.Reach()
		if !tr.contains(c.Natural(lo)) || !tr.contains(c.Natural(hi)) ||
			tr.contains(c.Natural(math.Nextafter(lo, -inf))) || tr.contains(c.Natural(math.Nextafter(hi, inf))) {
			t.Errorf("%+v: reach %v to %v", c, lo, hi)
		}
	}
}

func TestTransformsKeepRelativePrecision(t *testing.T) {
	for _, test := range []struct{ lower, upper, x float64 }{
		{0, 1, 1e-300}, {-1, 0, -1e-300}, {0, inf, 1e-300}, {-inf, 0, -1e-300}, {0, 1e300, 3},
		{-1e20, inf, 0.001}, {-inf, 1e20, -0.001}, {-1e20, 1e30, 0.001}, {-1, 1, 1e-30},
	} {
		c := Coordinate{Lower: test.lower, Upper: test.upper}
		if got := c.Natural(c.Unconstrained(test.x)); !(math.Abs(got/test.x-1) < 1e-12) {
			t.Errorf("%+v came back as %v", test, got)
		}
	}
	unit, last := Coordinate{Lower: 0, Upper: 1}, math.Nextafter(1, 0)
	if got := unit.Natural(unit.Unconstrained(last)); got != last {
		t.Errorf("the last float below 1 came back as %v", got)
	}
}

func TestIntegersAreFloors(t *testing.T) {
	c := Coordinate{Lower: -inf, Upper: inf, Integer: true}
	if got := c.Natural(-0.5); got != -1 {
		t.Errorf("Natural(-0.5) = %v", got)
	}
	if math.Signbit(c.Natural(math.Copysign(0, -1))) {
		t.Error("an integer came out as -0")
	}
	if got := c.Unconstrained(-3); got != -2.5 {
		t.Errorf("Unconstrained(-3) = %v", got)
	}
}
