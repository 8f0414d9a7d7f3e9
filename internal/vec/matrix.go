package vec

// Matrices are flat and row-major. No result may overlap an input.

// Combine sets dst[i] = intercept + Σ weights[j]*columns[j][start+i], in one pass over dst.
// start lets a caller work through long columns block by block.
func Combine(dst []float64, intercept float64, weights []float64, columns [][]float64, start int) {
	columns = columns[:len(weights)]
	for _, column := range columns {
		_ = column[start:][:len(dst)] // the assembly checks no bounds
	}
	combine(dst, intercept, weights, columns, start)
}

func combineGo(dst []float64, intercept float64, weights []float64, columns [][]float64, start int) {
	fillGo(dst, intercept)
	for j, weight := range weights {
		addScaledGo(dst, weight, columns[j][start:][:len(dst)], dst)
	}
}

// MatVec sets dst = m x, where m has len(dst) rows and len(x) columns.
func MatVec(dst, m, x []float64) {
	const wideRow = 64 // from here, sharing the loads of x pays for a call
	n := len(x)
	for m = m[:len(dst)*n]; n >= wideRow && len(dst) >= 4; dst, m = dst[4:], m[4*n:] {
		dst[0], dst[1], dst[2], dst[3] = fourDots(x, m[:n], m[n:2*n], m[2*n:3*n], m[3*n:4*n])
	}
	matVec(dst, m, x)
}

// Dots sets dst[j] to the dot product of x and columns[j].
func Dots(dst, x []float64, columns [][]float64) {
	n := len(x)
	for ; len(dst) >= 4; dst, columns = dst[4:], columns[4:] {
		dst[0], dst[1], dst[2], dst[3] = fourDots(x, columns[0][:n], columns[1][:n], columns[2][:n], columns[3][:n])
	}
	for j := range dst {
		dst[j] = Dot(x, columns[j])
	}
}

func fourDotsGo(x, a, b, c, d []float64) (xa, xb, xc, xd float64) {
	for i, v := range x {
		xa, xb, xc, xd = xa+v*a[i], xb+v*b[i], xc+v*c[i], xd+v*d[i]
	}
	return xa, xb, xc, xd
}

func matVecGo(dst, m, x []float64) {
	for i := range dst {
		dst[i] = dotGo(x, m[i*len(x):][:len(x)])
	}
}

// MatTVec sets dst = mᵀ x, where m has len(x) rows and len(dst) columns.
// It sums across no register, so it beats MatVec on a small or narrow matrix that can be stored either way.
func MatTVec(dst, m, x []float64) {
	const cached, fewestRows = 4096, 8
	n := len(dst)
	if m = m[:n*len(x)]; len(m) <= cached {
		matTVec(dst, m, x)
		return
	}
	// The kernel walks down the columns, so it gets a few rows at a time. The last
	// come first, since a MatVec just before has left those in the cache.
	clear(dst)
	for end, rows := len(x), max(fewestRows, cached/2/n); end > 0; end -= rows {
		start := max(end-rows, 0)
		addMatTVec(dst, m[start*n:end*n], x[start:end])
	}
}

func matTVecGo(dst, m, x []float64) {
	clear(dst)
	addMatTVecGo(dst, m, x)
}

func addMatTVecGo(dst, m, x []float64) {
	for j, weight := range x {
		addScaledGo(dst, weight, m[j*len(dst):][:len(dst)], dst)
	}
}

// LowerMatVec sets dst = l x, where l is the lower triangle of a full square
// matrix of side len(dst). What lies above the diagonal is ignored.
func LowerMatVec(dst, l, x []float64) { lowerMatVec(dst, l[:len(dst)*len(dst)], x[:len(dst)]) }

func lowerMatVecGo(dst, l, x []float64) {
	for i := range dst {
		dst[i] = dotGo(x[:i+1], l[i*len(x):][:i+1])
	}
}
