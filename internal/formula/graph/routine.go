package graph

// A Routine is an operation that has a loop of its own, such as a recursion. It is immutable.
type Routine struct {
	// Bind ties it to memory that never moves. round is nil except in the check of rounding error.
	Bind func(dst []float64, args [][]float64, round Rounder) Runner
	Work float64 // estimated nanoseconds of one run

	Jumps     bool // its result may jump as its arguments move
	Ties      bool // it has a comparison or an edge inside, so its arguments must be computed as typed
	Rounds    bool // Bind makes use of a Rounder
	HasStatus bool // the last element of its result is 0, or NaN after a failure
}

// A Runner is a Routine tied to memory. It belongs to one goroutine.
type Runner interface {
	Run()
	// Reverse returns a function that follows Run. From the adjoint of the result it writes
	// that of each argument which is not constant. If guarded, a factor of 0 wins over any other.
	Reverse(args [][]float64, result []float64, guarded bool) func()
	// Failure says why the last Run gave NaN for arguments that are numbers, or is "".
	Failure() string
}

// A Rounder may move y, the result of an operation on the first arity of the operands.
type Rounder func(op Op, operands [4]float64, arity int, y float64) float64

// Call returns the result of a routine, which has the given length.
// Its Offset is the ID that it had as typed, which tells routines apart.
func (b *Builder) Call(routine *Routine, length int, args ...*Node) *Node {
	return b.intern(Node{Op: Call, Len: length, Offset: b.count, Routine: routine}, args)
}

// Local returns a new scalar that stands for a value in the body of a loop. It cannot be run.
func (b *Builder) Local() *Node { return b.add(&Node{Op: Local, Len: 1}) }

// BindCall is Bind for a Call, whose views never move.
func BindCall(n *Node, dst View, args []View, round Rounder) Runner {
	elements := make([][]float64, len(args))
	for i, arg := range args {
		elements[i] = *arg
	}
	return n.Routine.Bind(*dst, elements, round)
}
