package graph

import (
	"math"

	"slicer/internal/special"
	"slicer/internal/vec"
)

// Op is what a node does.
type Op uint16

// Element-wise operations come first, with plain arithmetic ahead of the rest.
const (
	Add Op = iota
	Sub
	Mul
	Div
	Neg
	Square
	Combine // Args: a scalar intercept, k scalar weights, k vectors
	Select  // Args[0] != 0 ? Args[1] : Args[2]
	Times   // a product that is 0 when its first factor is
	Less
	LessEqual
	Equal
	NotEqual
	And
	Or
	Min
	Max
	Mod
	Pow
	Abs
	Sign
	Floor
	Ceil
	Round
	Sqrt
	Cbrt
	Exp
	Expm1
	Log
	Log1p
	Log2
	Log10
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Atan2
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Gamma
	Lgamma
	Lbeta
	Lchoose
	Erf
	Erfc
	Logit
	InvLogit
	Log1pExp
	Log1mExp
	LogAddExp
	LgammaRatio  // lgamma(a) - lgamma(b) of Args a, b, a-b
	Moderate     // its argument up to LargestModerate, and NaN above
	Log1pSquare  // log(1 + x²), finite for every finite x
	LogScale     // log(s), and +Inf for s <= 0, so that a bad scale gives density zero
	InverseScale // 1/s, and 0 unless s > 0
	OverVariance // x/s², and 0 unless s > 0
	Polarity     // -1 for a negative number, else 1
	GammaPolarity
	LogAbsSum    // log|s·exp(a) + t·exp(b)| of Args a, b, s, t
	SumPolarity  // the polarity of that sum
	UnlessFailed // Args[0], but -Inf if it and Args[1] are both NaN
	NormalCDF
	NormalLCDF
	NormalLCCDF
	LogisticLoss  // -hits*log(p) - misses*log(1-p) of Args logit(p), hits, misses, where the last two are data
	LogisticSlope // its derivative
	BinaryLoss    // log(1 + exp(sign*x)) of Args x, sign, where the second is data
	BinarySlope   // its derivative
	FirstShare    // exp(a)/(exp(a) + exp(b))
	Shift         // x if it is finite, else 0; for a value that cancels, and so needs no derivative
	SummedLgamma  // Lgamma for a term of a sum, which needs no relative accuracy near 0
	Digamma
	DigammaDiff // digamma(x + d) - digamma(x) of Args x, d
	HardProduct // a product that is 0 when either factor is

	Const
	Param
	Slice
	Gather // Args[1] is the constant that Index was made from
	Pick   // rows of width Offset from Args[0], chosen at run time by Args[1]; NaN for no such row
	Concat
	Sum
	Prod
	Least
	Greatest
	LogSumExp
	CumSum
	MatVec
	TriangleNorm // |Rc|²: Args[0] is the constant R, its upper triangle row by row, and the other Args are c
	Diag
	Distances  // squared distances between the rows, of width Offset, of Args[0]
	Cholesky   // of side Offset; all NaN on failure
	SolveLower // Args[0], of side Offset, is solved for each row of Args[1]
	Call       // the Routine, of Args
	Local      // a scalar in the body of a loop, while that is built

	// Only gradients use these.
	Scatter      // the sums of Args[0] by Index, which was made from Args[1]; any Args[2] says which element each row reads
	Unpick       // the sums of the rows of Args[0], of width Offset, by Args[1]
	Overlay      // the sum of Args[1:], each moved to the offset that Args[0] holds for it
	OtherFactors // for each element, the product of the others
	SuffixSum
	MatTVec
	Dots             // the dot products of Args[0] with each other argument
	Outer            // the summed outer products of the rows of Args[0] and those, of width Offset, of Args[1]
	DistancesAdjoint // Args: the points, and the adjoint of their Distances
	CholeskyAdjoint  // Args: the factor, and its adjoint
	SolveUpper       // SolveLower with the transpose
	CallAdjoint      // Args: a Call and its adjoint. The adjoints of its arguments, end to end; guarded unless Offset is 0

	firstRegistered // from here on, what Register adds
)

// Info describes an operation. An element-wise one has the function of its
// arity, and Cost is the rough nanoseconds of one call. For the others Cost is
// per element.
type Info struct {
	Cost           float64
	Jumps          bool  // discontinuous in its arguments, which must then be computed as typed
	Exact          bool  // never rounds
	Counts         int   // how many leading arguments must be whole or in order, and so computed as typed
	Edges          uint8 // a bit for each argument whose domain has an edge, or a pole, at which an exact tie counts
	LogProbability bool  // its -Inf means probability 0, and is no overflow
	F1             func(a float64) float64
	F2             func(a, b float64) float64
	F3             func(a, b, c float64) float64
	F4             func(a, b, c, d float64) float64
	Vector         func(dst, a []float64) // F1 over a slice, where there is a faster way than a loop

	// Partial is the derivative of a registered operation by argument i, asked only where
	// the value is finite. If it is nil, differences stand in: slower, and good to about 1e-9.
	Partial func(i int, a, b, c, d float64) float64
}

// Elementwise reports whether element i of the result needs only element i of each argument.
func (op Op) Elementwise() bool { return op < Const || op >= firstRegistered }

// Pairwise is the operation that a Sum, Prod, Least, Greatest or LogSumExp repeats.
func (op Op) Pairwise() Op {
	return [...]Op{Sum: Add, Prod: Mul, Least: Min, Greatest: Max, LogSumExp: LogAddExp}[op]
}

// Info describes the operation.
func (op Op) Info() *Info { return &infos[op] }

var registered = firstRegistered

// Register adds an element-wise operation. It is for use while packages are initialised.
func Register(info Info) Op {
	infos[registered] = info
	registered++
	return registered - 1
}

// maxOps leaves room for what Register adds.
const maxOps = 1024

var infos = [maxOps]Info{
	Add:           {Cost: 1, F2: func(a, b float64) float64 { return a + b }},
	Sub:           {Cost: 1, F2: func(a, b float64) float64 { return a - b }},
	Mul:           {Cost: 1, F2: func(a, b float64) float64 { return a * b }},
	Div:           {Cost: 2, Edges: 0b10, F2: func(a, b float64) float64 { return a / b }},
	Neg:           {Cost: 1, Exact: true, F1: func(a float64) float64 { return -a }, Vector: vec.Neg},
	Square:        {Cost: 1, F1: func(a float64) float64 { return a * a }, Vector: vec.Square},
	Select:        {Cost: 1, Exact: true, Counts: 1, F3: choose},
	Times:         {Cost: 1, Edges: 0b1, F2: func(a, b float64) float64 { return choose(a, a*b, 0) }},
	Less:          {Cost: 1, Exact: true, Jumps: true, F2: func(a, b float64) float64 { return Truth(a < b) }},
	LessEqual:     {Cost: 1, Exact: true, Jumps: true, F2: func(a, b float64) float64 { return Truth(a <= b) }},
	Equal:         {Cost: 1, Exact: true, Jumps: true, F2: func(a, b float64) float64 { return Truth(a == b) }},
	NotEqual:      {Cost: 1, Exact: true, Jumps: true, F2: func(a, b float64) float64 { return Truth(a != b) }},
	And:           {Cost: 1, Exact: true, Jumps: true, F2: func(a, b float64) float64 { return Truth(a != 0 && b != 0) }},
	Or:            {Cost: 1, Exact: true, Jumps: true, F2: func(a, b float64) float64 { return Truth(a != 0 || b != 0) }},
	Min:           {Cost: 2, Exact: true, F2: func(a, b float64) float64 { return min(a, b) }},
	Max:           {Cost: 2, Exact: true, F2: func(a, b float64) float64 { return max(a, b) }},
	Mod:           {Cost: 20, Exact: true, Jumps: true, F2: math.Mod},
	Pow:           {Cost: 30, Edges: 0b1, F2: math.Pow},
	Abs:           {Cost: 1, Exact: true, F1: math.Abs, Vector: vec.Abs},
	Sign:          {Cost: 2, Exact: true, Jumps: true, F1: sign},
	Floor:         {Cost: 2, Exact: true, Jumps: true, F1: math.Floor},
	Ceil:          {Cost: 2, Exact: true, Jumps: true, F1: math.Ceil},
	Round:         {Cost: 2, Exact: true, Jumps: true, F1: math.Round},
	Sqrt:          {Cost: 4, Edges: 0b1, F1: math.Sqrt, Vector: vec.Sqrt},
	Cbrt:          {Cost: 10, Edges: 0b1, F1: math.Cbrt},
	Exp:           {Cost: 7, F1: special.Exp, Vector: vec.Exp},
	Expm1:         {Cost: 10, F1: math.Expm1, Vector: vec.Expm1},
	Log:           {Cost: 7, Edges: 0b1, F1: special.Log, Vector: vec.Log},
	Log1p:         {Cost: 9, Edges: 0b1, F1: math.Log1p, Vector: vec.Log1p},
	Log2:          {Cost: 10, Edges: 0b1, F1: math.Log2},
	Log10:         {Cost: 10, Edges: 0b1, F1: log10},
	Sin:           {Cost: 10, F1: math.Sin},
	Cos:           {Cost: 10, F1: math.Cos},
	Tan:           {Cost: 10, F1: math.Tan},
	Asin:          {Cost: 12, Edges: 0b1, F1: math.Asin},
	Acos:          {Cost: 12, Edges: 0b1, F1: math.Acos},
	Atan:          {Cost: 8, F1: math.Atan},
	Atan2:         {Cost: 12, Edges: 0b11, F2: math.Atan2},
	Sinh:          {Cost: 12, F1: math.Sinh},
	Cosh:          {Cost: 12, F1: math.Cosh},
	Tanh:          {Cost: 12, F1: math.Tanh, Vector: vec.Tanh},
	Asinh:         {Cost: 20, F1: math.Asinh},
	Acosh:         {Cost: 20, Edges: 0b1, F1: math.Acosh},
	Atanh:         {Cost: 15, Edges: 0b1, F1: math.Atanh},
	Gamma:         {Cost: 20, Edges: 0b1, F1: math.Gamma},
	Lgamma:        {Cost: 15, Edges: 0b1, F1: special.Lgamma},
	Lbeta:         {Cost: 45, Edges: 0b11, F2: special.Lbeta},
	Lchoose:       {Cost: 55, Edges: 0b11, F2: special.Lchoose},
	Erf:           {Cost: 12, F1: math.Erf},
	Erfc:          {Cost: 12, F1: math.Erfc},
	Logit:         {Cost: 12, Edges: 0b1, F1: special.Logit},
	InvLogit:      {Cost: 10, F1: special.InvLogit, Vector: vec.InvLogit},
	Log1pExp:      {Cost: 16, F1: special.Log1pExp, Vector: vec.Log1pExp},
	LogAddExp:     {Cost: 16, F2: special.LogAddExp},
	Log1mExp:      {Cost: 20, Edges: 0b1, F1: special.Log1mExp},
	LgammaRatio:   {Cost: 30, Edges: 0b11, F3: special.LgammaRatio},
	Moderate:      {Cost: 1, Exact: true, F1: moderate},
	Log1pSquare:   {Cost: 10, F1: log1pSquare, Vector: log1pSquares},
	LogScale:      {Cost: 8, Edges: 0b1, F1: LogOfScale, Vector: logScales},
	InverseScale:  {Cost: 2, Edges: 0b1, F1: InverseOfScale, Vector: inverseScales},
	OverVariance:  {Cost: 3, Edges: 0b10, F2: PerVariance},
	Polarity:      {Cost: 1, Exact: true, Jumps: true, F1: polarity, Vector: vec.Polarity},
	GammaPolarity: {Cost: 15, Exact: true, Jumps: true, F1: gammaPolarity},
	LogAbsSum:     {Cost: 20, Edges: 0b11, F4: logAbsSum},
	SumPolarity:   {Cost: 2, Edges: 0b11, Exact: true, F4: sumPolarity},
	UnlessFailed:  {Cost: 2, Exact: true, F2: unlessFailed},
	NormalCDF:     {Cost: 20, Edges: 0b100, F3: special.NormalCDF},
	NormalLCDF:    {Cost: 30, LogProbability: true, Edges: 0b100, F3: special.NormalLCDF},
	NormalLCCDF:   {Cost: 30, LogProbability: true, Edges: 0b100, F3: special.NormalLCCDF},
	LogisticLoss:  {Cost: 24, F3: logisticLoss},
	LogisticSlope: {Cost: 24, F3: logisticSlope},
	BinaryLoss:    {Cost: 16, F2: binaryLoss},
	BinarySlope:   {Cost: 12, F2: binarySlope},
	FirstShare:    {Cost: 11, F2: firstShare},
	Shift:         {Cost: 2, Exact: true, F1: shift, Vector: shifts},
	Digamma:       {Cost: 20, F1: special.Digamma, Vector: vec.Digamma},
	SummedLgamma:  {Cost: 15, Edges: 0b1, F1: special.Lgamma, Vector: vec.Lgamma},
	DigammaDiff:   {Cost: 30, F2: special.DigammaDiff},
	HardProduct:   {Cost: 1, F2: hardProduct},

	Slice:        {Exact: true},
	Gather:       {Cost: 0.2, Exact: true},
	Pick:         {Cost: 2, Exact: true},
	Concat:       {Cost: 2, Exact: true},
	Sum:          {Cost: 0.05},
	Prod:         {Cost: 1},
	Least:        {Cost: 0.3, Exact: true},
	Greatest:     {Cost: 0.3, Exact: true},
	LogSumExp:    {Cost: 1},
	CumSum:       {Cost: 1},
	MatVec:       {Cost: 0.1},
	TriangleNorm: {Cost: 0.6},
	Diag:         {Cost: 0.1, Exact: true},

	Scatter:      {Cost: 0.2},
	Unpick:       {Cost: 2},
	Overlay:      {Cost: 1},
	OtherFactors: {Cost: 2},
	SuffixSum:    {Cost: 1},
	MatTVec:      {Cost: 0.1},
	Outer:        {Cost: 0.3},
}
