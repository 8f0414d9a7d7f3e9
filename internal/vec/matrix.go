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
func MatVec(dst, m, x []float64) { matVec(dst, m[:len(dst)*len(x)], x) }

func matVecGo(dst, m, x []float64) {
	for i := range dst {
		dst[i] = dotGo(x, m[i*len(x):][:len(x)])
	}
}

// MatTVec sets dst = mᵀ x, where m has len(x) rows and len(dst) columns.
// It sums across no register, so it beats MatVec on a small or narrow matrix that can be stored either way.
func MatTVec(dst, m, x []float64) { matTVec(dst, m[:len(dst)*len(x)], x) }

func matTVecGo(dst, m, x []float64) {
	clear(dst)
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
