package vec

// A number is true unless it is 0. A true result is 1.

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Less sets dst[i] to whether x[i] < y[i].
func Less(dst, x, y []float64) { isLess(dst, x[:len(dst)], y[:len(dst)]) }

func isLessGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = truth(x[i] < y[i])
	}
}

// LessEqual sets dst[i] to whether x[i] <= y[i].
func LessEqual(dst, x, y []float64) { isAtMost(dst, x[:len(dst)], y[:len(dst)]) }

func isAtMostGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = truth(x[i] <= y[i])
	}
}

// And sets dst[i] to whether x[i] and y[i] are both true.
func And(dst, x, y []float64) { both(dst, x[:len(dst)], y[:len(dst)]) }

func bothGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = truth(x[i] != 0 && y[i] != 0)
	}
}

// Or sets dst[i] to whether x[i] or y[i] is true.
func Or(dst, x, y []float64) { either(dst, x[:len(dst)], y[:len(dst)]) }

func eitherGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = truth(x[i] != 0 || y[i] != 0)
	}
}

// Choose sets dst[i] to x[i] where condition[i] is true, and else to y[i].
func Choose(dst, condition, x, y []float64) {
	choose(dst, condition[:len(dst)], x[:len(dst)], y[:len(dst)])
}

func chooseGo(dst, condition, x, y []float64) {
	for i := range dst {
		if condition[i] != 0 {
			dst[i] = x[i]
		} else {
			dst[i] = y[i]
		}
	}
}
