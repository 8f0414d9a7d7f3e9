// Package syntax turns the text of a formula into a tree.
//
// The grammar is expr's. The text is first cut into tokens here, so that
// people's spellings are accepted or explained, and expr's parser then sees a
// plain ASCII outline whose positions lead back to those tokens.
package syntax

import "fmt"

// Limits on the text of one formula.
const (
	MaxLength  = 200_000 // characters
	MaxNesting = 200     // brackets inside brackets
)

// Kind says what a Node is.
type Kind uint8

// The kinds of Node, with the fields that each uses.
const (
	Number      Kind = iota // Value
	Name                    // Text
	Pointer                 // Text: "#", "#index" or "#acc"
	Unary                   // Text: "-", "+" or "not"; Args[0]
	Binary                  // Text: the operator; Args[0], Args[1]
	Chain                   // Args: operands; Links: the comparisons between them
	Conditional             // Args: condition, then, else
	Let                     // Text: the name; Args: value, body
	List                    // Args: elements
	Index                   // Args: operand, index
	Slice                   // Args: operand, from, to; an open end is nil
	Call                    // Text: the function; Args
	Predicate               // Args[0]: a body that may read the pointers
	Label                   // Text: what stands between the quotes
	Pair                    // Args: operand and two or three indices, as in M[i, j]; any index may be a Range
	Range                   // Args: from, to; an open end is nil
	Tilde                   // Args: the two sides of a ~ statement
)

// Node is one piece of a formula.
type Node struct {
	Kind  Kind
	Text  string
	Value float64
	Args  []*Node
	Links []string
	At    int // offset in the typed text, in runes
}

// Start is the offset of the node's leftmost operand.
func (n *Node) Start() int {
	for n.Kind == Binary || n.Kind == Chain || n.Kind == Conditional || n.Kind == Index || n.Kind == Slice || n.Kind == Pair || n.Kind == Tilde {
		n = n.Args[0]
	}
	return n.At
}

// Error is a fault at one place in the typed text.
type Error struct {
	At      int // in runes
	Message string
}

func (e *Error) Error() string { return e.Message }

// Errorf makes an Error at a rune offset.
func Errorf(at int, format string, args ...any) error {
	return &Error{At: at, Message: fmt.Sprintf(format, args...)}
}
