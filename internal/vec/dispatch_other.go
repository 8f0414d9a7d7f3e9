package vec

func add(dst, x, y []float64) { addGo(dst, x, y) }

func sub(dst, x, y []float64) { subGo(dst, x, y) }

func mul(dst, x, y []float64) { mulGo(dst, x, y) }

func div(dst, x, y []float64) { divGo(dst, x, y) }

func addScalar(dst, x []float64, c float64) { addScalarGo(dst, x, c) }

func mulScalar(dst, x []float64, c float64) { mulScalarGo(dst, x, c) }

func divScalar(dst, x []float64, c float64) { divScalarGo(dst, x, c) }

func scalarSub(dst []float64, c float64, x []float64) { scalarSubGo(dst, c, x) }

func scalarDiv(dst []float64, c float64, x []float64) { scalarDivGo(dst, c, x) }

func affine(dst []float64, a float64, x []float64, b float64) { affineGo(dst, a, x, b) }

func addScaled(dst []float64, a float64, x, y []float64) { addScaledGo(dst, a, x, y) }

func axpby(dst []float64, a float64, x []float64, b float64, y []float64) { axpbyGo(dst, a, x, b, y) }

func mulAdd(dst, x, y, z []float64) { mulAddGo(dst, x, y, z) }

func fill(dst []float64, c float64) { fillGo(dst, c) }

func sqrt(dst, x []float64) { sqrtGo(dst, x) }

func abs(dst, x []float64) { absGo(dst, x) }

func exp(dst, x []float64) { expGo(dst, x) }

func log(dst, x []float64) { logGo(dst, x) }

func log1p(dst, x []float64) { log1pGo(dst, x) }

func log1pExp(dst, x []float64) { log1pExpGo(dst, x) }

func invLogit(dst, x []float64) { invLogitGo(dst, x) }

func logAddExp(dst, x, y []float64) { logAddExpGo(dst, x, y) }

func splitProduct(x []float64) (exponent, mantissa float64) { return splitProductGo(x) }

func log1pExpParts(x []float64) (maxima, excess float64) { return log1pExpPartsGo(x) }

func bernoulliLogitParts(y, logit []float64) (maxima, excess float64) {
	return bernoulliLogitPartsGo(y, logit)
}

func logAddExpParts(x, y []float64) (maxima, excess float64) { return logAddExpPartsGo(x, y) }

func poissonLog(k, logRate []float64) (total float64) { return poissonLogGo(k, logRate) }

func combine(dst []float64, intercept float64, weights []float64, columns [][]float64, start int) {
	combineGo(dst, intercept, weights, columns, start)
}

func matVec(dst, m, x []float64) { matVecGo(dst, m, x) }

func matTVec(dst, m, x []float64) { matTVecGo(dst, m, x) }

func lowerMatVec(dst, l, x []float64) { lowerMatVecGo(dst, l, x) }

func rankOne(m []float64, a float64, x, y []float64) { rankOneGo(m, a, x, y) }

func sum(x []float64) (total float64) { return sumGo(x) }

func dot(x, y []float64) (total float64) { return dotGo(x, y) }

func sumSquares(x []float64) (total float64) { return sumSquaresGo(x) }

func sumSquaredDiffs(x, y []float64) (total float64) { return sumSquaredDiffsGo(x, y) }

func sumSquaresAbout(x []float64, c float64) (total float64) { return sumSquaresAboutGo(x, c) }

func sumAbs(x []float64) (total float64) { return sumAbsGo(x) }

func sumExp(x []float64, shift float64) (total float64) { return sumExpGo(x, shift) }

func minimum(x []float64) float64 { return minimumGo(x) }

func maximum(x []float64) float64 { return maximumGo(x) }
